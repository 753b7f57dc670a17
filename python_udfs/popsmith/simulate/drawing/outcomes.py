"""A step's first draw: a category, or a class of values, for one member after the other."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from popsmith.core.arrays import Bools, Floats, Ints
from popsmith.core.errors import PopsmithError, listing
from popsmith.core.names import HOUSEHOLD
from popsmith.core.settings import Plan
from popsmith.simulate.drawing.certainty import NONE, find_absences, find_absent_ends
from popsmith.simulate.drawing.features import View
from popsmith.simulate.drawing.knowledge import Knowledge
from popsmith.simulate.drawing.predictors import Predictors, choose
from popsmith.simulate.drawing.strata import Allotment, allot
from popsmith.simulate.fitting.probabilities import Classifier, Method, compensated, fit_classifier
from popsmith.simulate.fitting.sample import EMPTY, Cells, Sample, Variable, number_variable
from popsmith.simulate.fitting.selection import Sought
from popsmith.simulate.notes import Notes

# First, second and later members have a model each, if each has so many respondents.
LEAST_FOR_OWN_MODEL, LEAVES_FOR_OWN_MODEL = 50, 10
MOST_PROBABILITIES_AT_ONCE = 250_000
RESPONDENTS_ALIKE = 10


@dataclass(frozen=True)
class Answers:
    """The survey's, by row of the step's level."""

    outcome: Ints
    coarse: Ints  # in few classes, for choosing predictors
    value: Floats
    weight: Floats
    is_blank: Bools  # by outcome: NULL, 0 or a special code
    is_modelled: Bools
    kinds: Ints  # by outcome: itself for a category, and its sign for a class of amounts
    regressed: int = NONE  # the outcome whose values need the predictors even where it is certain


@dataclass(frozen=True)
class Bans:
    """What the rules forbid: each row has one of a few patterns."""

    pattern: Ints
    forbidden: Bools  # pattern x outcome
    describe: Callable[[int], str]  # a row


@dataclass(frozen=True)
class Model:
    predictors: Predictors
    sample: Sample
    classify: Classifier
    allowed: dict[int, Bools]  # by variable: level x outcome that may occur


@dataclass(frozen=True)
class Drawn:
    """Rows that drew from one model, in an order of its own."""

    model: Model
    rows: Ints
    outcome: Ints
    cells: Cells
    runs: Allotment


class Outcomes:
    def __init__(
        self,
        survey: View,
        step: Plan,
        answers: Answers,
        method: Method,
        bans: Bans | None,
        notes: Notes,
        rng: np.random.Generator,
    ) -> None:
        self._step, self._answers, self._notes = step, answers, notes
        self._n_outcomes = len(answers.is_blank)
        self._impute = bool(step["options"].get("impute"))
        self._overall = np.bincount(answers.outcome, answers.weight, self._n_outcomes)
        everyone = np.arange(len(answers.outcome))
        self.known = Knowledge(survey, step, answers.outcome, answers.is_blank)
        is_open = np.isin(self.known.settled(survey, everyone), (NONE, answers.regressed))
        # Somebody has to inform the rows that no respondent is like, or that a rule unsettles.
        rows = next(
            np.flatnonzero(some)
            for some in (is_open & answers.is_modelled, is_open, np.ones(len(everyone), bool))
            if some.any()
        )
        self._modelled = rows
        self.models = [
            self._fit(survey, own, method, bans, rng)
            for own in self._by_place(survey, rows, method)
        ]

    def draw(
        self, view: View, place: int, chosen: Ints, bans: Bans | None, rng: np.random.Generator
    ) -> Iterator[Drawn]:
        """For the rows in `chosen`, which `bans` are about."""
        model = self.models[min(place, len(self.models) - 1)]
        extra = [bans.pattern] if bans else []
        strata, cells = model.predictors.stratified(view, chosen, extra, rng, self._impute)
        self.known.note_unseen(model.predictors, cells, self._notes)
        examples = strata.examples
        size = max(MOST_PROBABILITIES_AT_ONCE // self._n_outcomes, 1)
        for first, last in pairwise([*range(0, len(examples), size), len(examples)]):
            own = [codes[first:last] for codes in cells]
            odds = self._probabilities(model, own, examples[first:last], bans)
            runs = allot(odds, strata.starts[first : last + 1], rng)
            rows, outcome = chosen[strata.order[runs.places]], np.repeat(runs.outcomes, runs.sizes)
            yield Drawn(model, rows, outcome, own, runs)

    def _probabilities(
        self, model: Model, cells: Cells, examples: Ints, bans: Bans | None
    ) -> Floats:
        odds = model.classify(cells, len(examples))
        for index, allowed in model.allowed.items():
            rows = np.flatnonzero(np.sum(~allowed, axis=1)[cells[index]])
            own = allowed[cells[index][rows]]
            kept = odds[rows] * own
            odds[rows] = np.where(kept.any(axis=1, keepdims=True), kept, self._overall * own)
        if bans:
            forbidden = bans.forbidden[bans.pattern[examples]]
            odds *= ~forbidden
            if (is_stuck := odds.sum(axis=1) == 0).any():
                odds[is_stuck] = self._overall * ~forbidden[is_stuck]
                self._note_stuck(bans, examples, is_stuck, odds)
        odds /= (odds @ np.ones(self._n_outcomes))[:, None]
        if eps := self._step["options"]["eps"]:
            # The likeliest outcome survives any `eps`.
            odds[odds < np.minimum(eps, odds.max(axis=1, keepdims=True))] = 0
        return odds

    def _note_stuck(self, bans: Bans, examples: Ints, is_stuck: Bools, odds: Floats) -> None:
        if len(impossible := examples[~odds.any(axis=1)]):
            raise PopsmithError(
                "`limit` and `censor` rule out every outcome that the survey has, where "
                f"{listing(dict.fromkeys(map(bans.describe, impossible)))}. Relax a rule."
            )
        finding = (
            "the rules forbid all that the model expects in some cells, which draw from the "
            "whole survey's allowed outcomes"
        )
        for row in examples[is_stuck]:
            self._notes.add("rules_override_model", finding, bans.describe(row))

    def _by_place(self, survey: View, rows: Ints, method: Method) -> list[Ints]:
        """The respondents of the first members' model, the second members' and the others'."""
        if (
            survey.level == HOUSEHOLD
            or not self._step["is_linked"]
            or method.name == "distribution"
        ):
            return [rows]
        least = LEAST_FOR_OWN_MODEL
        if method.name != "multinom":
            least = LEAVES_FOR_OWN_MODEL * method.trees.min_leaf
        for last in (2, 1):
            place = survey.place[rows].clip(max=last)
            if np.bincount(place, minlength=last + 1).min() >= (
                1 if self._step["inherits"] and last == 1 else least
            ):
                return [rows[place == own] for own in range(last + 1)]
        return [rows]

    def _fit(
        self,
        survey: View,
        rows: Ints,
        method: Method,
        bans: Bans | None,
        rng: np.random.Generator,
    ) -> Model:
        answers = self._answers
        is_amount = self._is_amount(rows)
        sought = Sought(answers.coarse[rows], np.where(is_amount, answers.value[rows], np.nan))
        chosen = choose(survey, self._step, rows, answers.weight[rows], sought, self.known.nests)
        variables = chosen.variables
        if self._impute:
            alike = number_variable(
                "", answers.value[rows], True, len(rows) // RESPONDENTS_ALIKE + 1
            )
            filled = chosen.imputed([variable.survey for variable in variables], rng, alike.survey)
            variables = [replace(v, survey=own) for v, own in zip(variables, filled, strict=True)]
        sample = Sample(
            variables,
            chosen.by,
            chosen.terms,
            answers.outcome[rows],
            answers.value[rows],
            chosen.weight,
        )
        method = replace(method, optional=chosen.optional)
        classify = fit_classifier(sample, self._n_outcomes, method, self._notes, is_amount)
        allowed = self.known.allowed(survey, chosen)
        for index, (feature, variable) in enumerate(zip(chosen.features, variables, strict=True)):
            # What a member's own column rules out, it rules out for members in any place.
            witnesses = self._modelled if feature.kind == "own" else rows
            codes = variable.code(survey.values(feature, witnesses))
            if (absent := self._absences(variable, codes, witnesses)).any():
                allowed[index] = allowed.get(index, True) & ~absent
        forbidden = [~own[sample.cells[index]] for index, own in allowed.items()]
        forbidden += [bans.forbidden[bans.pattern[rows]]] if bans else []
        if forbidden:
            classify = compensated(classify, sample, np.logical_or.reduce(forbidden))
        return Model(chosen, sample, classify, allowed)

    def _is_amount(self, rows: Ints) -> Bools:
        is_blank = self._answers.is_blank[self._answers.outcome[rows]]
        return ~is_blank & (self._step["kind"] == "continuous")

    def _absences(self, variable: Variable, codes: Ints, rows: Ints) -> Bools:
        """level x outcome: what the respondents in `rows` show not to occur."""
        outcome, kinds = self._answers.outcome[rows], self._answers.kinds
        if variable.is_quantity:
            has = codes != EMPTY
            ends = find_absent_ends(
                codes[has], variable.n_levels, kinds[outcome[has]], kinds.max() + 1
            )
            ends[EMPTY] = False
            return ends[:, kinds]
        absent = find_absences(codes, variable.n_levels, kinds[outcome], kinds.max() + 1)[:, kinds]
        is_amount = self._is_amount(rows)
        greatest = np.full(self._n_outcomes, -np.inf)
        np.fmax.at(greatest, self._answers.outcome, self._answers.value)
        rank = np.argsort(np.argsort(greatest, kind="stable"))
        ends = find_absent_ends(
            rank[outcome[is_amount]], self._n_outcomes, codes[is_amount], variable.n_levels
        )
        return absent | (ends[rank].T & ~self._answers.is_blank)
