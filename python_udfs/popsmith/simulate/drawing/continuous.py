"""The step that draws an amount: first its class, then a value that the rules allow."""

import numpy as np

from popsmith.core.arrays import Bools, Floats, Ints, run_starts
from popsmith.core.draws import uniform
from popsmith.core.settings import Plan
from popsmith.simulate.drawing.certainty import NONE, find_function
from popsmith.simulate.drawing.features import View
from popsmith.simulate.drawing.outcomes import Answers, Drawn, Outcomes
from popsmith.simulate.drawing.predictors import CLASSES_FOR_CHOOSING, named_features
from popsmith.simulate.drawing.rows import Rows
from popsmith.simulate.drawing.rules import Rules, distinct_rows
from popsmith.simulate.drawing.steps import ModelStep
from popsmith.simulate.drawing.strata import even_draws
from popsmith.simulate.drawing.values import Values
from popsmith.simulate.fitting.amounts import Regression
from popsmith.simulate.fitting.probabilities import Method
from popsmith.simulate.fitting.sample import number_variable
from popsmith.simulate.fitting.value_classes import class_of, value_classes
from popsmith.simulate.notes import Notes
from popsmith.simulate.step_settings import Continuous

# How often a value that breaks a rule is drawn again, before the nearest allowed one is taken.
REDRAWS = 20
# Rules are tried on all of a class's values, or on some if there would be more tries than this.
MOST_TRIES = 4_000_000


class Amounts(ModelStep):
    def __init__(
        self, survey: View, weight: Floats, step: Plan, rules: Rules, notes: Notes
    ) -> None:
        super().__init__(step, rules, notes)
        breaks = step["options"]["breaks"] and [float(text) for text in step["options"]["breaks"]]
        self._options = options = Continuous.model_construct(**step["options"] | {"breaks": breaks})
        [self._name] = step["columns"]
        answers = survey.rows.columns[self._name]
        is_known = ~np.isnan(answers)
        self.classes = value_classes(answers[is_known], weight[is_known], options, notes)
        outcome = class_of(answers, self.classes)
        kind = survey.codings[self._name].type
        self._values = Values(answers, outcome, weight, self.classes, options, kind)

        is_blank = [
            own.low == own.high and (own.low <= 0 or own.low in options.codes)
            for own in self.classes
        ]
        is_blank += [True] * (not is_known.all())
        coarse = number_variable("", answers, True, CLASSES_FOR_CHOOSING).survey
        kinds = [own.kind for own in self.classes]
        self._regressed = kinds.index("regression") if "regression" in kinds else NONE
        signs = np.array([1 + int(np.sign(own.greatest)) for own in self.classes] + [3])[
            : len(is_blank)
        ]
        given = Answers(
            outcome,
            coarse,
            answers,
            weight,
            np.array(is_blank),
            np.ones(len(weight), bool),
            signs,
            self._regressed,
        )
        bans = self.bans(survey, np.arange(len(weight)))
        self.outcomes = Outcomes(
            survey, step, given, Method(ridge=self.ridge), bans, notes, self.fitting_rng
        )
        self._distinct, rank = np.unique(answers, return_inverse=True)
        functions = (
            (feature, find_function(survey.values(feature, np.arange(len(rank))), rank))
            for feature in named_features(survey, step)
        )
        self._function = next(((feature, own) for feature, own in functions if own), None)
        self._regressions = {
            id(model): Regression(model.sample.where(used), options, self.ridge, notes)
            for model in self.outcomes.models
            if (used := model.sample.outcome == self._regressed).any()
        }

    def forbidden(self, conditions: dict[str, Floats], n_rows: int) -> Bools:
        """A class is allowed if any of its values is."""
        tried = self._tried(n_rows)
        broken = self.rules.broken_by(conditions, n_rows, {self._name: self._values.donors[tried]})
        forbidden = np.logical_and.reduceat(broken, run_starts(self._values.outcome[tried])[:-1], 1)
        # A bound such as the gross income may lie beyond all that the survey has.
        if (is_stuck := forbidden.all(axis=1)).any():
            stuck = {name: values[is_stuck] for name, values in conditions.items()}
            forbidden[is_stuck] = np.isnan(self._bounds(stuck, int(is_stuck.sum())))[:, None]
        return forbidden

    def draw(self, view: View, rng: np.random.Generator) -> tuple[Floats, Ints]:
        """Adds the column, and gives it with each row's class."""
        values = view.rows.columns[self._name] = np.full(view.rows.count(view.level), np.nan)
        outcome = np.empty(len(values), np.int64)
        for place, chosen in enumerate(view.turns()):
            settled = self.outcomes.known.settled(view, chosen)
            is_regressed = np.zeros(len(values), bool)
            is_regressed[chosen] = (settled == self._regressed) & (settled != NONE)
            settled[is_regressed[chosen]] = NONE
            is_settled, bans = self.split(view, chosen, settled)
            rows, own = chosen[is_settled], settled[is_settled]
            outcome[rows], values[rows] = own, self._values.draw(own, rng.random(len(rows)))
            draws = list(self.outcomes.draw(view, place, chosen[~is_settled], bans, rng))
            for drawn in draws:
                if id(drawn.model) in self._regressions:
                    drawn.outcome[is_regressed[drawn.rows]] = self._regressed
                outcome[drawn.rows] = drawn.outcome
                within = even_draws(drawn.runs.sizes, rng)
                values[drawn.rows] = self._in_class(drawn, slice(None), within)
            if self._function:
                rank = view.mapped(self._function[0], chosen, self._function[1].settled)
                rows = chosen[rank != NONE]
                values[rows] = self._distinct[rank[rank != NONE]]
                outcome[rows] = class_of(values[rows], self.classes)
            if self.rules:
                self._obey(view, chosen, values, outcome, draws, rng)
        return self.pooled(view.rows, int(rng.integers(2**31))), outcome

    def pooled(self, rows: Rows, seed: int) -> Floats:
        """The column, after `by_household` has given all members one value."""
        values, rule = rows.columns[self._name], self._options.by_household
        if not rule:
            return values
        is_known = ~np.isnan(values)
        known, households = values[is_known], rows.household[is_known]
        counts = np.bincount(households, minlength=len(rows.sizes))
        pooled = np.full(len(counts), np.nan)
        if rule == "random":
            lots = uniform(seed, "simulate/member", np.arange(len(counts)))
            chosen = np.cumsum(counts) - counts + (lots * counts).astype(np.int64)
            pooled[counts > 0] = known[chosen[counts > 0]]
        else:
            sums = np.round(np.bincount(households, known, len(counts)), 9)
            np.divide(sums, counts if rule == "mean" else 1, out=pooled, where=counts > 0)
        rows.columns[self._name] = pooled[rows.household]
        return rows.columns[self._name]

    def _in_class(self, drawn: Drawn, some: Ints | slice, draws: Floats) -> Floats:
        outcome = drawn.outcome[some]
        values = self._values.draw(outcome, draws)
        regression = self._regressions.get(id(drawn.model))
        if regression and (rows := outcome == self._regressed).any():
            cell = np.repeat(drawn.runs.cells, drawn.runs.sizes)[some][rows]
            cells = [codes[cell] for codes in drawn.cells]
            values[rows] = self._values.finished(regression.draw(cells, draws[rows]))
        return values

    def _obey(
        self,
        view: View,
        chosen: Ints,
        values: Floats,
        outcome: Ints,
        draws: list[Drawn],
        rng: np.random.Generator,
    ) -> None:
        """A value that breaks a rule is drawn again within its class, whose share is thus kept."""
        is_broken = np.zeros(len(values), bool)
        for attempt in range(REDRAWS + 1):
            is_broken[chosen] = self.rules.broken(
                self.conditions(view, chosen) | {self._name: values[chosen]}
            )
            chosen = chosen[is_broken[chosen]]
            if not len(chosen):
                return
            if attempt < REDRAWS:
                values[chosen] = self._values.draw(outcome[chosen], rng.random(len(chosen)))
                for drawn in draws if self._regressions else ():
                    some = np.flatnonzero(is_broken[drawn.rows])
                    values[drawn.rows[some]] = self._in_class(drawn, some, rng.random(len(some)))
        values[chosen] = self._nearest_allowed(self.conditions(view, chosen), values[chosen])
        outcome[chosen] = class_of(values[chosen], self.classes)

    def _nearest_allowed(self, conditions: dict[str, Floats], values: Floats) -> Floats:
        first, kind = distinct_rows([*conditions.values(), values], len(values))
        conditions, values = {name: own[first] for name, own in conditions.items()}, values[first]
        found, donors = self._bounds(conditions, len(first)), self._values.donors
        size = max(MOST_TRIES // len(donors), 1)
        for start in range(0, len(first), size):
            rows = np.arange(start, min(start + size, len(first)))
            own = {name: column[rows] for name, column in conditions.items()}
            # NULL is the last resort.
            gaps = np.nan_to_num(np.abs(donors - values[rows, None]), nan=np.finfo(float).max)
            gaps[self.rules.broken_by(own, len(rows), {self._name: donors})] = np.inf
            is_nearer = np.isfinite(gaps.min(axis=1)) & ~(
                np.abs(found - values)[rows] < gaps.min(axis=1)
            )
            found[rows[is_nearer]] = donors[gaps.argmin(axis=1)[is_nearer]]
        return found[kind]

    def _bounds(self, conditions: dict[str, Floats], n_rows: int) -> Floats:
        """For each row an allowed value from among its rules' other columns, or NaN."""
        found = np.full(n_rows, np.nan)
        for name in self.rules.quantities:
            tried = self._values.finished(conditions[name])
            is_allowed = ~self.rules.broken(conditions | {self._name: tried})
            found = np.where(np.isnan(found) & is_allowed, tried, found)
        return found

    def _tried(self, n_rows: int) -> Ints:
        """Evenly spaced donors of each class, with its first and its last."""
        starts = run_starts(self._values.outcome)
        most = max(MOST_TRIES // (max(n_rows, 1) * len(starts)), 2)
        spaced = np.linspace(starts[:-1], starts[1:] - 1, min(most, np.diff(starts).max()))
        return np.unique(np.round(spaced).astype(np.int64))
