"""Runs a reweighting job: real weights, then whole ones, for every partition."""

from dataclasses import dataclass, replace

import numpy as np

from popsmith.core.arrays import Floats, Ints
from popsmith.core.parallel import Workers
from popsmith.weights import feasibility
from popsmith.weights.diversity import Diversity, diversity
from popsmith.weights.iterating import Report
from popsmith.weights.job import Job
from popsmith.weights.memory import solves_at_once
from popsmith.weights.methods import Note, Options, fit
from popsmith.weights.problem import Pool
from popsmith.weights.rounding.unit_counts import UnitCounts
from popsmith.weights.whole_weights import whole_weights

# Of the initial weight. Solvers only approach 0.
NEGLIGIBLE_RATIO = 1e-6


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
    standard_errors: Floats  # the same, but empty unless the fit is penalised
    diversity: Diversity
    real_distance: float  # chi-square, from the initial weights, like the next
    integer_distance: float
    notes: list[Note]
    convergence: list[Report]  # of the zone's partition; only for a calibration method


def solve(job: Job, options: Options, workers: Workers) -> list[ZoneWeights]:
    whole = options.integerise != "none"
    at_once = solves_at_once(job, options.method, is_local=workers.dask_scheduler is None)
    feasibility.check_strata(job, options.strata_source)
    if whole:
        feasibility.check_size(job, options.max_persons, options.weight_source)
    partitions = job.partition_zones()
    feasibility.check_bounds(job, partitions, whole)

    # Threads that no partition would occupy work inside the partitions.
    inner_threads = max(1, workers.threads // max(min(len(partitions), at_once), 1))
    solved = replace(workers, threads=min(workers.threads, at_once)).distribute(
        _solve_zones,
        (job, options, inner_threads),
        partitions,
        "Reweighting groups of zones",
    )
    return [zone for zones in solved for zone in zones]


def unused_classes(job: Job, zones: list[ZoneWeights]) -> Ints:
    """The classes without a real weight in any zone, among the strata that have some."""
    is_offered, is_used = np.zeros((2, job.units.class_id.max() + 1), bool)
    for zone in zones:
        classes = slice(zone.first_class_id, zone.first_class_id + len(zone.factors))
        is_offered[classes] = True
        is_used[classes] |= np.abs(zone.factors) > NEGLIGIBLE_RATIO * zone.scale
    return np.flatnonzero(is_offered & ~is_used)


def _solve_zones(task: tuple[Job, Options, int], own: slice) -> list[ZoneWeights]:
    job, options, threads = task
    partition = job.partition(own, threads)
    problem = partition.problem
    fitted = fit(job, partition, options)
    weights, notes = fitted.real.weights, list(fitted.notes)

    nobody = UnitCounts(*np.empty((3, 0), np.int64))
    drawn = [nobody] * problem.n_zones
    if options.integerise != "none":
        drawn, rounding_notes = whole_weights(job, partition, fitted.real, options)
        notes += rounding_notes

    errors = job.standard_errors[own] if job.strength else np.empty((problem.n_zones, 0))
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
                        achieved_real=fitted.totals[zone],
                        standard_errors=errors[zone],
                        diversity=diversity(block.pool, row, drawn[zone], job.weight_by_unit_id),
                        real_distance=_real_distance(block.pool, scale, row),
                        integer_distance=_integer_distance(job, block.pool, scale, drawn[zone]),
                        notes=[] if zones else notes,
                        convergence=fitted.reports,
                    )
                )
    return zones


def _real_distance(pool: Pool, scale: float, factors: Floats) -> float:
    return float(np.sum(pool.class_weights * (factors - scale) ** 2) / scale) if scale else 0.0


def _integer_distance(job: Job, pool: Pool, scale: float, drawn: UnitCounts) -> float:
    """A unit that is not drawn is at the distance of its own initial weight."""
    initial = scale * job.weight_by_unit_id[drawn.unit_ids]
    undrawn = max(scale * pool.class_weights.sum() - initial.sum(), 0.0)
    return float(np.sum((drawn.counts - initial) ** 2 / initial) + undrawn)
