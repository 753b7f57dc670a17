"""The probability of each outcome in each cell, by any method."""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import softmax

from popsmith.core.arrays import Bools, Floats, Ints
from popsmith.simulate.applicability import certain_levels
from popsmith.simulate.design import designs
from popsmith.simulate.donors import donor_weights
from popsmith.simulate.regression import Fit, Ridge, fit_multinomial
from popsmith.simulate.sample import Group, Notes, Sample
from popsmith.simulate.trees import Trees, tree_features, tree_probabilities


@dataclass(frozen=True)
class Method:
    name: str = "multinom"
    ridge: Ridge = field(default_factory=lambda: Ridge(0.1))
    trees: Trees = field(default_factory=Trees)
    seed: int = 1


def class_probabilities(sample: Sample, n_outcomes: int, method: Method, notes: Notes) -> Floats:
    """cell x outcome."""
    if method.name == "distribution":
        weights = donor_weights(sample, n_outcomes, "min", notes).toarray()
        return weights / weights.sum(axis=1, keepdims=True)
    probabilities = np.zeros((sample.n_cells, n_outcomes))
    if len(np.unique(sample.outcome)) == 1:
        probabilities[:, sample.outcome[0]] = 1
        return probabilities
    modelled = []
    for group in sample.groups:
        classes = np.unique(sample.outcome[group.rows])
        is_new = unseen_levels(sample, group, notes)
        if len(classes) == 1:
            probabilities[group.cells, classes[0]] = 1
            finding = "some groups have one outcome in the survey, which all their rows take"
            notes.add("single_class", finding, group.name)
        else:
            modelled.append((group, is_new))

    if method.name == "multinom":
        model = _Multinomial(sample, method, notes)
        for group, _ in modelled:
            model.predict(group, probabilities)
    elif modelled:
        # Trees have no prior to fall back on, so the whole survey predicts the unseen levels.
        new_cells = np.concatenate([group.cells[is_new] for group, is_new in modelled])
        parts = [(group.rows, group.cells[~is_new]) for group, is_new in modelled]
        parts.append((np.arange(len(sample.weight)), new_cells))
        _from_trees(sample, parts, method, probabilities)
    return probabilities


def unseen_levels(sample: Sample, group: Group, notes: Notes) -> Bools:
    """For each of the group's cells: whether it has a level that the group's respondents lack."""
    if not len(group.rows):
        finding = "some groups have no respondents, and take the whole survey's model"
        notes.add("unseen_group", finding, group.name)
        return np.ones(len(group.cells), bool)
    is_new = np.zeros(len(group.cells), bool)
    for variable in (sample.variables[index] for index in sample.predictors):
        codes = variable.cells[group.cells]
        unseen = ~np.isin(codes, variable.survey[group.rows]) & ~(
            variable.is_quantity & (codes > 0)
        )
        is_new |= unseen
        for code in np.unique(codes[unseen]):
            notes.add(
                "unseen_level",
                "some levels have no respondents in their group, and follow the whole survey",
                variable.describe(code) + (f" in {group.name}" if sample.by else ""),
            )
    return is_new


def note_convergence(fit: Fit, place: str, notes: Notes) -> Floats:
    if not fit.converged:
        finding = "some fits did not converge; raise `max_iterations` or `penalty`"
        notes.add("not_converged", finding, place or "the whole survey")
    return fit.coefficients


class _Multinomial:
    def __init__(self, sample: Sample, method: Method, notes: Notes) -> None:
        self._sample, self._ridge, self._notes = sample, method.ridge, notes
        self._survey, self._cells = designs(sample)
        self._combination, _ = sample.combinations(sample.predictors)
        self._classes = np.unique(sample.outcome)
        self._pooled = self._fit(np.arange(len(sample.weight)), self._classes, None, "")
        self._note_separation()

    def predict(self, group: Group, probabilities: Floats) -> None:
        classes, coefficients = self._classes, self._pooled
        if 0 < len(group.rows) < len(self._sample.weight):
            classes = np.unique(self._sample.outcome[group.rows])
            prior = self._pooled[:, np.searchsorted(self._classes, classes)]
            coefficients = self._fit(group.rows, classes, prior, group.name)
        scores = self._cells[group.cells].matrix @ coefficients
        probabilities[np.ix_(group.cells, classes)] = softmax(scores, axis=1)

    def _fit(self, rows: Ints, classes: Ints, prior: Floats | None, place: str) -> Floats:
        sample = self._sample
        _, first, merged = np.unique(
            self._combination[rows], return_index=True, return_inverse=True
        )
        counts = np.zeros((len(first), len(classes)))
        columns = np.searchsorted(classes, sample.outcome[rows])
        np.add.at(counts, (merged, columns), sample.relative_weight[rows])
        fit = fit_multinomial(self._survey[rows[first]], counts, prior, self._ridge)
        return note_convergence(fit, place, self._notes)

    def _note_separation(self) -> None:
        sample = self._sample
        for variable in (sample.variables[index] for index in sample.predictors):
            if any(
                certain_levels(variable, sample.outcome == c, sample).any() for c in self._classes
            ):
                self._notes.add(
                    "separation",
                    "some values of a predictor always have the same outcome in the survey. The "
                    "penalty leaves other outcomes a small chance, which `limit` or `eps` removes",
                    variable.name,
                )


def _from_trees(
    sample: Sample, parts: list[tuple[Ints, Ints]], method: Method, probabilities: Floats
) -> None:
    """Each part is some survey rows, and the cells that they predict."""
    survey, wanted = tree_features(sample)
    for rows, cells in parts:
        if len(cells):
            classes, predicted = tree_probabilities(
                method.name, sample, survey, rows, wanted[cells], method.trees, method.seed
            )
            probabilities[np.ix_(cells, classes)] = predicted
