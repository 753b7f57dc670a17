"""Fits a regression to the whole survey, and then to each group of `by`, starting from that."""

from collections.abc import Callable

import numpy as np

from popsmith.core.arrays import Floats, Ints
from popsmith.simulate.fitting.design import Design, Layout
from popsmith.simulate.fitting.regression import Fit, Ridge
from popsmith.simulate.fitting.sample import Cells, Sample
from popsmith.simulate.notes import Notes

# Takes some respondents' design, their places in the sample, and a prior.
Fitter = Callable[[Design, Ints, Floats | None, Ridge], Fit]


class GroupedFit:
    def __init__(self, sample: Sample, fit: Fitter, ridge: Ridge, notes: Notes) -> None:
        self._sample, self._layout = sample, Layout(sample)
        survey, everyone = self._layout.survey, np.arange(len(sample.weight))
        self._pooled = _noted(fit(survey, everyone, None, ridge), "the whole survey", notes)
        self._own = {}
        for group, rows in sample.groups.items() if len(sample.groups) > 1 else ():
            design, used = survey[rows].compact()
            self._own[group] = self._pooled.copy()
            own = fit(design, rows, self._pooled[used], ridge)
            self._own[group][used] = _noted(own, sample.group_name(group), notes)

    def scores(self, cells: Cells, n_cells: int) -> Floats:
        """The linear predictor of each cell."""
        design = self._layout.design(cells, n_cells)
        groups = self._sample.grouped(cells, n_cells)
        if len(groups) == 1:
            return design.matrix @ self._own.get(next(iter(groups)), self._pooled)
        scores = np.empty((n_cells, *self._pooled.shape[1:]))
        for group, own in groups.items():
            scores[own] = design[own].matrix @ self._own.get(group, self._pooled)
        return scores


def _noted(fit: Fit, place: str, notes: Notes) -> Floats:
    if not fit.converged:
        finding = "some fits did not converge; raise `max_iterations` or `penalty`"
        notes.add("not_converged", finding, place)
    return fit.coefficients
