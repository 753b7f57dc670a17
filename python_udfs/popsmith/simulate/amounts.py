"""The second draw of a regression: a prediction for each cell, and the errors around it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from popsmith.core.arrays import Bools, Floats, Ints
from popsmith.simulate.design import Design, designs
from popsmith.simulate.intervals import Intervals, intervals
from popsmith.simulate.probabilities import note_convergence, unseen_levels
from popsmith.simulate.regression import Fit, Ridge, fit_linear, fit_poisson
from popsmith.simulate.sample import Group, Notes, Sample, weighted_quantiles
from popsmith.simulate.step_settings import Continuous

# Makes the median absolute deviation estimate a normal standard deviation.
MAD_TO_SD = 1.4826
# A group with fewer respondents takes the whole survey's residuals.
LEAST_FOR_RESIDUALS = 10
# Counts this far out in a Poisson tail are never drawn.
POISSON_TAIL = 1e-10

Fitter = Callable[[Design, Floats, Floats, Floats | None, Ridge], Fit]


@dataclass(frozen=True)
class Amounts:
    """amount = location + spread x a standard normal + a draw from the cell's set of errors."""

    location: Floats  # by cell, like the next two
    spread: Floats
    error_set: Ints
    errors: Intervals  # by set; each outcome is an error


def linear_amounts(sample: Sample, needed: Bools, options: Continuous, notes: Notes) -> Amounts:
    """On the scale of the fit, which is logarithmic if `options.log`. `needed` is by cell."""
    lower, upper = weighted_quantiles(
        sample.value, sample.weight, [options.trim[0], 1 - options.trim[-1]]
    )
    sample = sample.where((sample.value >= lower) & (sample.value <= upper))
    response = np.log(sample.value + (options.const or 0)) if options.log else sample.value

    location, spread = np.zeros(sample.n_cells), np.zeros(sample.n_cells)
    error_set = np.zeros(sample.n_cells, np.int64)
    sets: list[tuple[Floats, Floats]] = []
    for group, predicted, rows, fitted in _fits(
        sample, response, fit_linear, needed, options, notes
    ):
        residuals, weights = response[rows] - fitted, sample.weight[rows]
        location[group.cells], error_set[group.cells] = predicted, len(sets)
        if options.errors == "normal":
            median = weighted_quantiles(residuals, weights, 0.5)
            location[group.cells] += median
            spread[group.cells] = MAD_TO_SD * weighted_quantiles(
                abs(residuals - median), weights, 0.5
            )
            residuals, weights = np.zeros(1), np.ones(1)
        order = np.argsort(residuals, kind="stable")
        sets.append((residuals[order], weights[order]))
    return Amounts(location, spread, error_set, _as_intervals(sets))


def poisson_amounts(sample: Sample, needed: Bools, options: Continuous, notes: Notes) -> Amounts:
    from scipy.stats import poisson

    means = np.ones(sample.n_cells)
    for group, predicted, _, _ in _fits(sample, sample.value, fit_poisson, needed, options, notes):
        means[group.cells] = np.exp(predicted)
    first = poisson.ppf(POISSON_TAIL, means).astype(np.int64)
    lengths = poisson.isf(POISSON_TAIL, means).astype(np.int64) - first + 1
    cells = np.repeat(np.arange(sample.n_cells), lengths)
    counts = np.arange(len(cells)) - (np.cumsum(lengths) - lengths - first)[cells]
    errors = intervals(cells, counts.astype(float), poisson.pmf(counts, means[cells]))
    return Amounts(np.zeros_like(means), np.zeros_like(means), np.arange(len(means)), errors)


def _fits(
    sample: Sample, response: Floats, fit: Fitter, needed: Bools, options: Continuous, notes: Notes
) -> Iterator[tuple[Group, Floats, Ints, Floats]]:
    """Each group with its cells' predictions, and some survey rows with their fitted values."""
    survey, cells = designs(sample)
    ridge, weights = Ridge(options.penalty, options.max_iterations), sample.relative_weight
    pooled = note_convergence(fit(survey, response, weights, None, ridge), "", notes)
    everyone = np.arange(len(weights))
    for group in sample.groups:
        group = replace(group, cells=group.cells[needed[group.cells]])
        if not len(group.cells):
            continue
        unseen_levels(sample, group, notes)
        rows, coefficients = group.rows, pooled
        if 0 < len(rows) < len(weights):
            own = fit(survey[rows], response[rows], weights[rows], pooled, ridge)
            coefficients = note_convergence(own, group.name, notes)
        predicted = cells[group.cells].matrix @ coefficients
        if sample.rows[rows].sum() < LEAST_FOR_RESIDUALS:
            yield group, predicted, everyone, survey.matrix @ pooled
        else:
            yield group, predicted, rows, survey[rows].matrix @ coefficients


def _as_intervals(sets: list[tuple[Floats, Floats]]) -> Intervals:
    owners = np.repeat(np.arange(len(sets)), [len(errors) for errors, _ in sets])
    errors, weights = (np.concatenate([np.empty(0), *(own[i] for own in sets)]) for i in (0, 1))
    return intervals(owners, errors, weights)
