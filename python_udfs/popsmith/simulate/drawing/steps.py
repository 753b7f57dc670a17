"""The steps that draw from a model: categories, and amounts."""

import numpy as np

from popsmith.core.arrays import Bools, Floats, Ints
from popsmith.core.draws import generator
from popsmith.core.settings import Plan
from popsmith.simulate.drawing.certainty import NONE
from popsmith.simulate.drawing.features import Feature, View
from popsmith.simulate.drawing.outcomes import Answers, Bans, Outcomes
from popsmith.simulate.drawing.rules import Rules, distinct_rows
from popsmith.simulate.fitting.probabilities import Method
from popsmith.simulate.fitting.regression import Ridge
from popsmith.simulate.fitting.trees import Trees
from popsmith.simulate.notes import Notes

HEAD, DIRECT = 0, 1  # in a column of roles
# A gain in log likelihood that no draw would show.
TOLERANCE = 0.01


class ModelStep:
    """What both kinds share. Each sets `outcomes` from the survey, and says what they mean."""

    outcomes: Outcomes

    def __init__(self, step: Plan, rules: Rules, notes: Notes) -> None:
        self.step, self.rules, self.notes = step, rules, notes
        options = step["options"]
        self.ridge = Ridge(options["penalty"], options["max_iterations"], TOLERANCE)
        self.fitting_rng = generator(step["seed"], "simulate/fit", step["columns"])

    def conditions(self, view: View, chosen: Ints) -> dict[str, Floats]:
        return {name: view.values(Feature("own", name), chosen) for name in self.rules.conditions}

    def bans(self, view: View, chosen: Ints) -> Bans | None:
        if not self.rules:
            return None
        conditions = self.conditions(view, chosen)
        first, kind = distinct_rows(list(conditions.values()), len(chosen))
        forbidden = self.forbidden({n: own[first] for n, own in conditions.items()}, len(first))
        packed = np.ascontiguousarray(np.packbits(forbidden, axis=1))
        keys = packed.view(f"V{packed.shape[1]}").ravel()
        _, examples, pattern = np.unique(keys, return_index=True, return_inverse=True)
        return Bans(
            pattern[kind], forbidden[examples], lambda row: self.rules.describe(conditions, row)
        )

    def forbidden(self, conditions: dict[str, Floats], n_rows: int) -> Bools:
        """row x outcome."""
        raise NotImplementedError

    def split(self, view: View, chosen: Ints, settled: Ints) -> tuple[Bools, Bans | None]:
        """Which rows keep their settled outcome, and the bans on the others."""
        is_settled, bans = settled != NONE, self.bans(view, chosen)
        if not bans:
            return is_settled, None
        is_settled &= ~bans.forbidden[bans.pattern, settled]
        rest = np.flatnonzero(~is_settled)
        return is_settled, Bans(
            bans.pattern[rest], bans.forbidden, lambda row: bans.describe(rest[row])
        )


class Categorical(ModelStep):
    def __init__(
        self, survey: View, weight: Floats, step: Plan, rules: Rules, notes: Notes
    ) -> None:
        super().__init__(step, rules, notes)
        answers = [survey.rows.columns[name] for name in step["columns"]]
        self.examples, outcome = distinct_rows(answers, len(weight))
        self._values = {
            n: own[self.examples] for n, own in zip(step["columns"], answers, strict=True)
        }
        self._is_blank = np.asarray(np.isnan(list(self._values.values())).all(axis=0))
        everyone, options = np.arange(len(weight)), step["options"]
        is_modelled = np.ones(len(weight), bool)
        if step["inherits"]:
            is_modelled = survey.rows.columns[step["inherits"]] != DIRECT
        trees = Trees(**{name: options[name] for name in Trees.__annotations__})
        method = Method(options["method"], self.ridge, trees, int(self.fitting_rng.integers(2**31)))
        given = Answers(
            outcome,
            outcome,
            np.zeros(len(weight)),
            weight,
            self._is_blank,
            is_modelled,
            np.arange(len(self.examples)),
        )
        self.outcomes = Outcomes(
            survey, step, given, method, self.bans(survey, everyone), notes, self.fitting_rng
        )

    def forbidden(self, conditions: dict[str, Floats], n_rows: int) -> Bools:
        return self.rules.broken_by(conditions, n_rows, self._values)

    def draw(self, view: View, rng: np.random.Generator) -> Ints:
        """Adds the columns, and gives a respondent who has each row's values."""
        rows = view.rows
        outcome = np.full(rows.count(view.level), NONE)
        rows.columns |= {name: np.full(len(outcome), np.nan) for name in self._values}
        of_head = np.full(len(rows.sizes), NONE)
        for place, chosen in enumerate(view.turns()):
            settled = self.outcomes.known.settled(view, chosen)
            if self.step["inherits"] and place:
                role = view.values(Feature("own", self.step["inherits"]), chosen)
                applies = (settled == NONE) | ~self._is_blank[settled]
                settled = np.where(
                    (role == DIRECT) & applies, of_head[rows.household[chosen]], settled
                )
            is_settled, bans = self.split(view, chosen, settled)
            outcome[chosen] = settled
            rest = chosen[~is_settled]
            for drawn in self.outcomes.draw(view, place, rest, bans, rng):
                outcome[drawn.rows] = drawn.outcome
            implied = self.outcomes.known.implied(view, rest)
            applies = (implied != NONE) & ~self._is_blank[outcome[rest]]
            if bans:
                applies &= ~bans.forbidden[bans.pattern, implied]
            outcome[rest[applies]] = implied[applies]
            own = outcome[chosen]
            for name, values in self._values.items():
                rows.columns[name][chosen] = values[own]
            if self.step["inherits"] and not place:
                of_head[rows.household[chosen]] = own
        return self.examples[outcome]
