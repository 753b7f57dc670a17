"""The probability of each outcome in each cell, by any method."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from popsmith.core.arrays import Bools, Floats, Ints, sums_by
from popsmith.simulate.fitting.design import Design
from popsmith.simulate.fitting.donors import Donors
from popsmith.simulate.fitting.groups import GroupedFit
from popsmith.simulate.fitting.index import fit_index
from popsmith.simulate.fitting.limits import check_outcomes
from popsmith.simulate.fitting.regression import Fit, Ridge, fit_multinomial
from popsmith.simulate.fitting.sample import Cells, Sample
from popsmith.simulate.fitting.trees import GroupedTrees, Trees
from popsmith.simulate.notes import Notes

FEW_CLASSES = 4
ROUNDS_OF_SCALING = 30
Classifier = Callable[[Cells, int], Floats]  # cell x outcome, in proportion to the probabilities


@dataclass(frozen=True)
class Method:
    name: str = "multinom"
    ridge: Ridge = field(default_factory=lambda: Ridge(0.1))
    trees: Trees = field(default_factory=Trees)
    seed: int = 1
    optional: int = 0  # `distribution` drops so many of the last variables from an empty cell


def fit_classifier(
    sample: Sample, n_outcomes: int, method: Method, notes: Notes, is_amount: Bools | None = None
) -> Classifier:
    """`is_amount` says which respondents' outcomes are classes of their `value`."""
    check_outcomes(len(sample.weight), n_outcomes)
    classes, column = np.unique(sample.outcome, return_inverse=True)
    if len(classes) == 1:
        only = np.arange(n_outcomes) == classes[0]
        return lambda cells, n_cells: np.tile(only * 1.0, (n_cells, 1))
    if method.name == "distribution":
        donors = Donors(sample, n_outcomes, "min", notes, method.optional)
        return lambda cells, n_cells: donors.weights(cells, n_cells).toarray()
    if method.name != "multinom":
        return GroupedTrees(sample, n_outcomes, method.name, method.trees, method.seed).predict

    def fit(design: Design, rows: Ints, prior: Floats | None, ridge: Ridge) -> Fit:
        counts = np.zeros((len(rows), len(classes)))
        counts[np.arange(len(rows)), column[rows]] = sample.relative_weight[rows]
        return fit_multinomial(design, counts, prior, ridge)

    index, reach = None, np.empty(0, bool)
    if (
        is_amount is not None
        and len(classes) > FEW_CLASSES
        and (index := fit_index(sample, is_amount))
    ):
        reach = index.within_reach(sample, is_amount, n_outcomes)[:, classes]
    fitted = GroupedFit(index.added_to(sample) if index else sample, fit, method.ridge, notes)

    def predict(cells: Cells, n_cells: int) -> Floats:
        cells = index.extended(cells, n_cells) if index else cells
        odds = fitted.scores(cells, n_cells)
        np.exp(odds.clip(-300, 300, out=odds), out=odds)
        if index:
            odds *= reach[cells[-1]]
        if len(classes) == n_outcomes:
            return odds
        widened = np.zeros((n_cells, n_outcomes))
        widened[:, classes] = odds
        return widened

    return predict


def compensated(classify: Classifier, sample: Sample, forbidden: Bools) -> Classifier:
    """Scales each group's outcomes to keep their shares where some respondents may not have them.

    Without it, an outcome that is forbidden to some would be too rare among the others.
    """
    n_rows, n_outcomes = forbidden.shape
    odds = classify(sample.cells, n_rows)
    odds /= odds.sum(axis=1, keepdims=True).clip(1e-300)
    allowed = odds * ~forbidden
    weight = sample.weight * (~forbidden[np.arange(n_rows), sample.outcome] & allowed.any(axis=1))
    # A group's own answers would undo its borrowing, so it keeps the model's part of each total.
    scale = _ratio(sums_by(sample.outcome, weight, n_outcomes), weight @ odds)
    factors = {}
    for group, rows in sample.groups.items():
        wanted, own = scale * (weight[rows] @ odds[rows]), allowed[rows]
        found = np.ones(n_outcomes)
        for _ in range(ROUNDS_OF_SCALING):
            found *= _ratio(wanted, found * ((weight[rows] / (own @ found).clip(1e-300)) @ own))
        factors[group] = found

    def predict(cells: Cells, n_cells: int) -> Floats:
        odds = classify(cells, n_cells)
        for group, own in sample.grouped(cells, n_cells).items():
            odds[own] *= factors.get(group, 1)
        return odds

    return predict


def _ratio(wanted: Floats, expected: Floats) -> Floats:
    return np.divide(wanted, expected, out=np.ones(len(wanted)), where=expected > 0)
