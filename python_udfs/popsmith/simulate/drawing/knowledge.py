"""What the survey says before any model: certain outcomes, nested codes, known labels."""

import numpy as np

from popsmith.core.arrays import Bools, Ints
from popsmith.core.names import HOUSEHOLD
from popsmith.core.settings import Plan
from popsmith.simulate.drawing.certainty import NONE, Certainty, find_certainty, find_nesting
from popsmith.simulate.drawing.features import Feature, View
from popsmith.simulate.drawing.predictors import (
    Predictors,
    household_features,
    named_features,
    variable_of,
)
from popsmith.simulate.fitting.sample import EMPTY, Cells
from popsmith.simulate.notes import Notes

_UNSEEN = {
    "unseen_group": "some groups have no respondents, and take the whole survey's model",
    "unseen_level": "some labels have no respondents, and say nothing about the outcome",
}


class Knowledge:
    def __init__(self, survey: View, step: Plan, outcome: Ints, is_blank: Bools) -> None:
        self._outcome, self._is_blank = outcome, is_blank
        self._certain: dict[Feature, Certainty] = {}
        self._certain_if_answered: dict[Feature, Certainty] = {}
        self._seen: dict[Feature, Bools] = {}
        self.nests: list[Feature] = []  # the predictors that the outcomes subdivide

        features, everyone = named_features(survey, step), np.arange(len(outcome))
        if survey.level == HOUSEHOLD:
            features += [f for f in household_features(survey, step) if f not in features]
        is_category, answered = step["kind"] == "categorical", ~is_blank[outcome]
        for feature in features:
            variable, values = (
                variable_of(survey, feature, everyone),
                survey.values(feature, everyone),
            )
            evidence = np.ones(len(everyone))
            if survey.level != HOUSEHOLD and survey.codings[feature.column].level == HOUSEHOLD:
                # Members are often alike, so a household counts once.
                evidence /= survey.values(Feature("size"), everyone)
            searches = [(self._certain, everyone)]
            if is_category and answered.any() and not answered.all():
                searches.append((self._certain_if_answered, everyone[answered]))
            for found, rows in searches:
                if own := find_certainty(
                    values[rows], variable.is_quantity, outcome[rows], evidence[rows], is_blank
                ):
                    found[feature] = own
            if variable.numbers is None and feature.kind == "own":
                self._seen[feature] = np.bincount(variable.survey, minlength=variable.n_levels) > 0
                self._seen[feature][EMPTY] |= bool(step["options"].get("impute"))
            is_coarser = is_category and variable.n_levels <= len(is_blank)
            if is_coarser and self._nesting(variable.survey, variable.n_levels) is not None:
                self.nests.append(feature)

    def settled(self, view: View, chosen: Ints) -> Ints:
        """The outcome of each row for which the survey leaves no doubt, or NONE."""
        return self._look_up(self._certain, view, chosen)

    def implied(self, view: View, chosen: Ints) -> Ints:
        """The same for a row that has an answer: an age group can be missing, but not wrong."""
        return self._look_up(self._certain_if_answered, view, chosen)

    def allowed(self, survey: View, predictors: Predictors) -> dict[int, Bools]:
        """By the place of each of the `nests`: level x outcome that may occur."""
        found = {}
        for index in map(predictors.features.index, self.nests):
            variable = predictors.variables[index]
            values = survey.values(predictors.features[index], np.arange(len(self._outcome)))
            if (allowed := self._nesting(variable.code(values), variable.n_levels)) is not None:
                found[index] = allowed
        return found

    def note_unseen(self, predictors: Predictors, cells: Cells, notes: Notes) -> None:
        for index, feature in enumerate(predictors.features):
            if (seen := self._seen.get(feature)) is not None:
                code = "unseen_group" if index in predictors.by else "unseen_level"
                for level in np.flatnonzero(np.bincount(cells[index], minlength=len(seen)) * ~seen):
                    notes.add(code, _UNSEEN[code], predictors.variables[index].describe(level))

    def _look_up(self, certainties: dict[Feature, Certainty], view: View, chosen: Ints) -> Ints:
        found = np.full(len(chosen), NONE)
        for feature, certainty in certainties.items():
            own = view.mapped(feature, chosen, certainty.settled)
            rows = np.flatnonzero(own != NONE)
            own, before = own[rows], found[rows]
            # Where two predictors disagree, the question does not apply.
            is_stronger = (before == NONE) | (self._is_blank[own] & ~self._is_blank[before])
            found[rows] = np.where(is_stronger, own, before)
        return found

    def _nesting(self, codes: Ints, n_levels: int) -> Bools | None:
        # A missing answer can occur in any group.
        rows = ~self._is_blank[self._outcome] & (codes != EMPTY)
        if not rows.any():
            return None
        allowed = find_nesting(codes[rows], n_levels, self._outcome[rows], len(self._is_blank))
        return None if allowed is None else allowed | self._is_blank
