"""The second draw of a regression: a prediction for each cell, and the errors around it."""

import numpy as np
from scipy.special import ndtri

from popsmith.core.arrays import Floats, Ints
from popsmith.simulate.fitting.design import Design
from popsmith.simulate.fitting.groups import GroupedFit
from popsmith.simulate.fitting.regression import Fit, Ridge, fit_linear, fit_poisson
from popsmith.simulate.fitting.sample import Cells, Sample, weighted_quantiles
from popsmith.simulate.notes import Notes
from popsmith.simulate.step_settings import Continuous

# Makes the median absolute deviation estimate a normal standard deviation.
MAD_TO_SD = 1.4826
# A group with fewer respondents takes the whole survey's residuals.
LEAST_FOR_RESIDUALS = 50


class Regression:
    def __init__(self, sample: Sample, options: Continuous, ridge: Ridge, notes: Notes) -> None:
        self._options, response, solve = options, sample.value, fit_poisson
        if options.method == "lm":
            ends = [options.trim[0], 1 - options.trim[-1]]
            lower, upper = weighted_quantiles(sample.value, sample.weight, ends)
            sample = sample.where((sample.value >= lower) & (sample.value <= upper))
            response = np.log(sample.value + (options.const or 0)) if options.log else sample.value
            solve = fit_linear

        def fit(design: Design, rows: Ints, prior: Floats | None, ridge: Ridge) -> Fit:
            return solve(design, response[rows], sample.relative_weight[rows], prior, ridge)

        self._sample, self._fit = sample, GroupedFit(sample, fit, ridge, notes)
        self._residuals = response - self._fit.scores(sample.cells, len(response))

    def draw(self, cells: Cells, draws: Floats) -> Floats:
        """One value for each of `cells`, which may repeat, at those points of (0, 1)."""
        options, values = self._options, self._fit.scores(cells, len(draws))
        if options.method == "poisson":
            from scipy.stats import poisson

            return poisson.ppf(draws, np.exp(values))
        for group, own in self._sample.grouped(cells, len(draws)).items():
            values[own] += self._errors(group, draws[own])
        return np.exp(values) - (options.const or 0) if options.log else values

    def _errors(self, group: tuple[int, ...], draws: Floats) -> Floats:
        rows = self._sample.groups.get(group, np.empty(0, np.int64))
        rows = rows if len(rows) >= LEAST_FOR_RESIDUALS else np.arange(len(self._residuals))
        residuals, weights = self._residuals[rows], self._sample.weight[rows]
        if self._options.errors == "residuals":
            order = np.argsort(residuals, kind="stable")
            ends = np.cumsum(weights[order])
            return residuals[order][np.searchsorted(ends, draws * ends[-1])]
        median = weighted_quantiles(residuals, weights, 0.5)
        spread = MAD_TO_SD * weighted_quantiles(abs(residuals - median), weights, 0.5)
        return median + spread * ndtri(draws)
