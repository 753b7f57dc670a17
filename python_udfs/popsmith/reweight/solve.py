"""Runs a reweighting job: real weights, then whole ones, for every partition."""

from dataclasses import dataclass, replace

import numpy as np

from popsmith.arrays import Floats, Ints
from popsmith.integerise.class_counts import (
    Rounding,
    as_unknowns,
    class_counts,
    least_whole_error,
)
from popsmith.integerise.unit_counts import UnitCounts, unit_counts
from popsmith.parallel import Workers
from popsmith.reweight import feasibility
from popsmith.reweight.cell_sums import cell_totals, zone_totals
from popsmith.reweight.job import Job, Partition
from popsmith.reweight.optimal import optimal_weights
from popsmith.reweight.problem import Problem

METHODS = {"optimal": optimal_weights}


@dataclass(frozen=True)
class Options:
    method: str
    integerise: str
    seed: int
    max_persons: int
    weight_source: str  # for messages, like the next
    strata_source: str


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
    class_ids: Ints
    factors: Floats
    unit_ids: Ints
    counts: Ints
    achieved_real: Floats  # by control
    notes: list[Note]


def solve(job: Job, options: Options, workers: Workers) -> list[ZoneWeights]:
    whole = options.integerise != "none"
    feasibility.check_strata(job, options.strata_source)
    if whole:
        feasibility.check_size(job, options.max_persons, options.weight_source)
    partitions = job.partitions()
    feasibility.check_bounds(job, partitions, whole)

    # Threads that no partition would occupy work inside the partitions.
    inner_threads = max(1, workers.threads // max(len(partitions), 1))

    def run(partition: Partition) -> list[ZoneWeights]:
        problem = replace(partition.problem, threads=inner_threads)
        return _solve_partition(job, replace(partition, problem=problem), options)

    solved = workers.map(run, partitions, "Reweighting groups of zones")
    return [zone for zones in solved for zone in zones]


def _solve_partition(job: Job, partition: Partition, options: Options) -> list[ZoneWeights]:
    problem = partition.problem
    weights = METHODS[options.method](problem).weights
    totals = zone_totals(problem, weights)
    feasibility.check_hard_totals(job, partition, problem.sum_by_cell(totals), "real")

    nobody = UnitCounts(np.empty(0, np.int64), np.empty(0, np.int64))
    drawn = [nobody] * problem.n_zones
    notes: list[Note] = []
    if options.integerise != "none":
        drawn, notes = _integerise(job, partition, weights, options)

    zones: list[ZoneWeights] = []
    for block in problem.blocks:
        factors = block.of(weights).T / block.pool.class_weights
        for zone, row in enumerate(factors, block.zones.start):
            if job.zones.is_selected[partition.zones.start + zone]:
                used = np.flatnonzero(row)
                zones.append(
                    ZoneWeights(
                        zone_id=int(job.zones.zone_id[partition.zones.start + zone]),
                        scale=float(problem.zone_scale[zone]),
                        class_ids=block.pool.class_ids[used].astype(np.int32),
                        factors=row[used],
                        unit_ids=drawn[zone].unit_ids,
                        counts=drawn[zone].counts,
                        achieved_real=totals[zone],
                        notes=[] if zones else notes,
                    )
                )
    return zones


def _integerise(
    job: Job, partition: Partition, weights: Floats, options: Options
) -> tuple[list[UnitCounts], list[Note]]:
    problem = partition.problem
    weights = _within_whole_bounds(problem, weights)
    rounding = Rounding(
        options.integerise == "unbiased", options.seed, partition.key, len(job.zones.zone_id)
    )
    counts = class_counts(problem, weights, rounding)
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


def _within_whole_bounds(problem: Problem, weights: Floats) -> Floats:
    """Fractional bounds are tighter for whole weights; if that matters, solve within those."""
    if not problem.bounds.binds:
        return weights
    tighter = replace(problem, whole_bounds=True)
    lower, upper = tighter.weight_limits()
    if np.allclose(weights, np.clip(weights, lower, upper), rtol=1e-9, atol=1e-9):
        return weights
    return optimal_weights(tighter).weights
