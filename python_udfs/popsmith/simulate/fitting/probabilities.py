"""The probability of each outcome in each cell, by any method."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from popsmith.core.arrays import Bools, Floats, Ints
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
