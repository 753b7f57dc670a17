"""Whole weights for one partition of a job, and the warning when they fit worse than real ones."""

from dataclasses import replace

import numpy as np

from popsmith.core.arrays import Floats, Ints
from popsmith.weights import feasibility
from popsmith.weights.cell_sums import cell_totals
from popsmith.weights.expansion import Expansion
from popsmith.weights.iterating import iteration_for
from popsmith.weights.job import Job, Partition
from popsmith.weights.methods import METHODS, Note, Options
from popsmith.weights.optimal import within_expansions
from popsmith.weights.problem import Problem, RealWeights
from popsmith.weights.rounding.aims import countable_cells, least_steps
from popsmith.weights.rounding.class_counts import Rounding, as_unknowns, class_counts
from popsmith.weights.rounding.unit_counts import UnitCounts, unit_counts

# In standard errors: a miss from rounding that is not worth the bias of swaps.
ALLOWANCE = 0.5


def whole_weights(
    job: Job, partition: Partition, real: RealWeights, options: Options
) -> tuple[list[UnitCounts], list[Note]]:
    problem = partition.problem
    real_achieved = cell_totals(problem, real.weights)
    real = _within_whole_bounds(job, partition, real, options)
    rounding = Rounding(
        options.integerise == "unbiased", options.seed, partition.key, len(job.zones.zone_id)
    )
    if job.strength:
        errors = problem.by_cell(job.standard_errors[partition.zones])
        counts = _penalised_counts(problem, real.weights, errors, rounding)
    else:
        counts = class_counts(problem, real.weights, rounding, prices=real.prices)
    achieved = cell_totals(problem, as_unknowns(counts))
    feasibility.check_hard_totals(job, partition, achieved, "whole")
    notes = (
        [] if job.strength else _rounding_notes(job, partition, real_achieved, achieved, options)
    )
    return unit_counts(problem, real.weights, counts, rounding), notes


def _within_whole_bounds(
    job: Job, partition: Partition, real: RealWeights, options: Options
) -> RealWeights:
    """Fractional bounds are tighter for whole weights; if that matters, solve within those."""
    tighter, bounds = replace(partition.problem, whole_bounds=True), job.bounds
    fits_zones = not bounds.within_zones or np.allclose(
        real.weights, np.clip(real.weights, *tighter.weight_limits()), rtol=1e-9, atol=1e-9
    )
    if fits_zones and not (bounds.across_zones and Expansion(tighter).breaches(real.weights).any()):
        return real
    # The real weights' verdict stands. Any target that these miss shows in the fit.
    if options.method == "optimal" and bounds.across_zones:
        return within_expansions(tighter, real.weights)
    return METHODS[options.method](tighter, iteration_for(job, partition, options.iteration))


def _penalised_counts(
    problem: Problem, weights: Floats, errors: Floats, rounding: Rounding
) -> list[Ints]:
    """The fit has chosen its misses, so rounding aims at what the real weights add up to."""
    is_soft = ~problem.is_hard & (problem.importance > 0)
    errors = np.where(is_soft, errors, 0.0)
    precision = is_soft / np.maximum(errors, 0.1 * problem.unit_sizes)
    fitted = replace(
        problem,
        targets=np.where(problem.is_hard, problem.targets, cell_totals(problem, weights)),
        importance=np.where(problem.is_hard, 1.0, precision),
    )
    return class_counts(fitted, weights, rounding, allowance=ALLOWANCE * errors)


def _rounding_notes(
    job: Job, partition: Partition, real: Floats, whole: Floats, options: Options
) -> list[Note]:
    """In households and persons, whatever the importances. A fraction may round either way."""
    problem, targets = partition.problem, partition.problem.targets
    control_of_cell = problem.by_cell(np.arange(problem.n_controls))
    units = (problem.importance > 0) / job.unit_values[control_of_cell]
    whole_misses, real_misses = np.abs(whole - targets), np.abs(real - targets)
    steps = problem.by_cell(least_steps(problem))
    is_rounded = countable_cells(problem) & (targets % 1 != 0) & (whole_misses < steps)
    added = np.where(
        is_rounded, np.minimum(whole_misses - real_misses, 0), whole_misses - real_misses
    )
    amount = float(np.sum(added * units))
    if amount < 1 - 1e-4 or np.sum(added * problem.importance) <= 1e-6 * problem.importance.max():
        return []
    group, control = options.iteration.control_names[control_of_cell[np.argmax(added * units)]]
    message = (
        f"In zone {partition.key}, whole weights miss the targets by {amount:.4g} households or "
        f"persons more than real weights do, most in '{control}' of group '{group}'."
    )
    return [Note("rounding_error", partition.key, amount, message)]
