"""Runs a reweighting job: real weights, then whole ones, for every partition."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from popsmith.core.arrays import Floats, Ints
from popsmith.core.errors import PopsmithError
from popsmith.core.parallel import Workers
from popsmith.weights import feasibility
from popsmith.weights.calibration import newton, proportional
from popsmith.weights.calibration.convergence import Iteration
from popsmith.weights.cell_sums import cell_totals, zone_totals
from popsmith.weights.iterating import IterationOptions, Report, iteration_for, report_on
from popsmith.weights.job import Job, Partition
from popsmith.weights.optimal import optimal_weights
from popsmith.weights.problem import Pool, Problem, RealWeights
from popsmith.weights.rounding.class_counts import (
    Rounding,
    as_unknowns,
    class_counts,
    least_whole_error,
)
from popsmith.weights.rounding.unit_counts import UnitCounts, unit_counts

METHODS: dict[str, Callable[[Problem, Iteration], RealWeights]] = {
    "optimal": lambda problem, _: newton.exact_weights(problem) or optimal_weights(problem),
    "linear": newton.linear_weights,
    "truncated": newton.truncated_weights,
    "raking": newton.raking_weights,
    "logit": newton.logit_weights,
    "ipu": proportional.ipu_weights,
    "ipu2": proportional.ipu2_weights,
}


@dataclass(frozen=True)
class Options:
    method: str
    integerise: str
    seed: int
    max_persons: int
    weight_source: str  # for messages, like the next
    strata_source: str
    iteration: IterationOptions


@dataclass(frozen=True)
class Note:
    """A warning for the diagnostics mart."""

    code: str
    zone: str
    amount: float
    message: str


@dataclass(frozen=True)
class ZoneWeights:
    """real weight = survey weight x the class's factor; initial weight = survey weight x scale."""

    zone_id: int
    scale: float
    first_class_id: int
    factors: Floats  # for that class and the rest of its stratum
    unit_ids: Ints
    counts: Ints
    unit_factors: Floats  # of the same units
    achieved_real: Floats  # by control
    real_distance: float  # chi-square, from the initial weights, like the next
    integer_distance: float
    notes: list[Note]
    convergence: list[Report]  # of the zone's partition; empty for the optimal method


def solve(job: Job, options: Options, workers: Workers) -> list[ZoneWeights]:
    whole = options.integerise != "none"
    feasibility.check_limits(job)
    feasibility.check_strata(job, options.strata_source)
    if whole:
        feasibility.check_size(job, options.max_persons, options.weight_source)
    partitions = job.partition_zones()
    feasibility.check_bounds(job, partitions, whole)

    # Threads that no partition would occupy work inside the partitions.
    inner_threads = max(1, workers.threads // max(len(partitions), 1))
    solved = workers.distribute(
        _solve_zones,
        (job, options, inner_threads),
        partitions,
        "Reweighting groups of zones",
    )
    return [zone for zones in solved for zone in zones]


def _solve_zones(task: tuple[Job, Options, int], own: slice) -> list[ZoneWeights]:
    job, options, threads = task
    partition = job.partition(own, threads)
    problem = partition.problem
    real, reports, notes = _real_weights(job, partition, options)
    weights = real.weights
    totals = zone_totals(problem, weights)
    feasibility.check_hard_totals(job, partition, problem.sum_by_cell(totals), "real")

    nobody = UnitCounts(*np.empty((3, 0), np.int64))
    drawn = [nobody] * problem.n_zones
    if options.integerise != "none":
        drawn, rounding_notes = _integerise(job, partition, real, options)
        notes += rounding_notes

    zones: list[ZoneWeights] = []
    for block in problem.blocks:
        factors = np.divide(block.of(weights).T, block.pool.class_weights, order="C")
        for zone, row in enumerate(factors, block.zones.start):
            if job.zones.is_selected[partition.zones.start + zone]:
                scale = float(problem.zone_scale[zone])
                zones.append(
                    ZoneWeights(
                        zone_id=int(job.zones.zone_id[partition.zones.start + zone]),
                        scale=scale,
                        first_class_id=int(block.pool.class_ids[0]),
                        factors=row if scale else row[:0],
                        unit_ids=drawn[zone].unit_ids,
                        counts=drawn[zone].counts,
                        unit_factors=row[drawn[zone].classes],
                        achieved_real=totals[zone],
                        real_distance=_real_distance(block.pool, scale, row),
                        integer_distance=_integer_distance(job, block.pool, scale, drawn[zone]),
                        notes=[] if zones else notes,
                        convergence=reports,
                    )
                )
    return zones


def _real_weights(
    job: Job, partition: Partition, options: Options
) -> tuple[RealWeights, list[Report], list[Note]]:
    method, iteration = options.method, iteration_for(job, partition, options.iteration)
    result = METHODS[method](partition.problem, iteration)
    if result.convergence is None:
        return result, [], []

    report, notes = report_on(job, partition, result.convergence, options.iteration), []
    if not report.converged:
        if options.iteration.if_not_converged == "fail":
            raise PopsmithError(
                f"{report.failure(method)} Check that the targets agree and that the survey has "
                "rows for them, widen the bounds, or raise `max_iterations`. `method: optimal` "
                "finds the least error, and `if_not_converged: warn` keeps these weights."
            )
        miss = report.achieved - report.target
        notes.append(Note("not_converged", partition.key, miss, report.failure(method)))
    if result.weights.min() < 0:
        message = f"In zone {partition.key}, method '{method}' gives some negative weights."
        if options.integerise != "none":
            raise PopsmithError(
                f"{message} They cannot be drawn: use `method: truncated`, or `integerise: none`."
            )
        negative = float(result.weights[result.weights < 0].sum())
        notes.append(Note("negative_weights", partition.key, negative, message))
    return result, [report], notes


def _real_distance(pool: Pool, scale: float, factors: Floats) -> float:
    return float(np.sum(pool.class_weights * (factors - scale) ** 2) / scale) if scale else 0.0


def _integer_distance(job: Job, pool: Pool, scale: float, drawn: UnitCounts) -> float:
    """A unit that is not drawn is at the distance of its own initial weight."""
    initial = scale * job.weight_by_unit_id[drawn.unit_ids]
    undrawn = max(scale * pool.class_weights.sum() - initial.sum(), 0.0)
    return float(np.sum((drawn.counts - initial) ** 2 / initial) + undrawn)


def _integerise(
    job: Job, partition: Partition, real: RealWeights, options: Options
) -> tuple[list[UnitCounts], list[Note]]:
    problem = partition.problem
    real = _within_whole_bounds(job, partition, real, options)
    weights = real.weights
    rounding = Rounding(
        options.integerise == "unbiased", options.seed, partition.key, len(job.zones.zone_id)
    )
    counts = class_counts(problem, weights, rounding, prices=real.prices)
    achieved = cell_totals(problem, as_unknowns(counts))
    feasibility.check_hard_totals(job, partition, achieved, "whole")

    error, least = (
        problem.error(achieved),
        least_whole_error(problem, cell_totals(problem, weights)),
    )
    notes = []
    if error >= least + 1:
        message = (
            f"In zone {partition.key}, whole weights leave a total error of {error:g} where real "
            f"weights would leave {least:g}."
        )
        notes.append(Note("rounding_error", partition.key, error - least, message))
    return unit_counts(problem, weights, counts, rounding), notes


def _within_whole_bounds(
    job: Job, partition: Partition, real: RealWeights, options: Options
) -> RealWeights:
    """Fractional bounds are tighter for whole weights; if that matters, solve within those."""
    problem = partition.problem
    if not problem.bounds.binds:
        return real
    tighter = replace(problem, whole_bounds=True)
    lower, upper = tighter.weight_limits()
    if np.allclose(real.weights, np.clip(real.weights, lower, upper), rtol=1e-9, atol=1e-9):
        return real
    # The real weights' verdict stands. Any target that these miss shows in the fit.
    iteration = iteration_for(job, partition, options.iteration)
    return METHODS[options.method](tighter, iteration)
