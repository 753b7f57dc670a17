"""Refuses a job that cannot succeed, before any long work where that is possible."""

from dataclasses import replace

import numpy as np

from popsmith.core.arrays import Floats
from popsmith.core.errors import PopsmithError, listing
from popsmith.weights.cell_sums import cell_totals
from popsmith.weights.expansion import Expansion
from popsmith.weights.job import Job, Partition

# Relative; real weights meet a hard total to about 1e-12.
HARD_TOTAL_TOLERANCE = 1e-7


def check_strata(job: Job, strata: str) -> None:
    """Every zone that should have people has survey rows to draw on."""
    if not job.pools:
        raise PopsmithError("The survey has no row with a positive weight, so nobody can be drawn.")
    finest = job.attribute("depth") == job.zones.nodes.shape[1] - 1
    hard = finest & job.attribute("is_hard")
    is_wanted = np.nansum(job.targets[:, hard if hard.any() else finest], axis=1) > 0
    bare = np.flatnonzero(is_wanted & ~np.isin(job.zones.stratum_id, list(job.pools)))
    if len(bare):
        paths = (" > ".join(job.zones.codes[zone][1:]) for zone in bare)
        raise PopsmithError(
            f"These zones have positive targets, but {strata} has no row with a positive weight "
            f"in their stratum: {listing(paths)}. Merge the stratum with a neighbour, or remove "
            "the `strata` setting so that zones draw on the whole survey."
        )


def check_size(job: Job, max_persons: int, weight: str) -> None:
    persons = {
        stratum: np.sum(pool.unit_weights * np.maximum(pool.unit_persons, 1))
        for stratum, pool in job.pools.items()
    }
    by_zone = job.zone_scale * [persons.get(stratum, 0.0) for stratum in job.zones.stratum_id]
    expected = by_zone[job.zones.is_selected].sum()
    # Without zones the weights are not scaled, so only the targets say how large the result is.
    if job.zones.nodes.shape[1] == 1:
        counted = ~job.attribute("is_sum") & (job.survey_totals[0] > 0)
        if counted.any():
            expected *= np.nansum(job.targets[0, counted]) / job.survey_totals[0, counted].sum()
    if expected > max_persons * 1.5:
        raise PopsmithError(
            f"The population would have about {expected:,.0f} persons, and `max_persons` is "
            f"{max_persons:,}. Check {job.controls[0].source} and {weight} for implied decimals, "
            "or raise `max_persons`."
        )


def check_bounds(job: Job, partitions: list[slice], whole: bool) -> None:
    """The bounds leave each unit a weight, and let each hard total be reached."""
    if job.bounds.across_zones:
        _check_expansions(job, partitions, whole)
    if not job.bounds.within_zones:
        return
    crossed: list[str] = []
    unreachable: dict[int, list[str]] = {}
    for partition in map(job.partition, partitions):
        problem = replace(partition.problem, whole_bounds=whole)
        for block in problem.blocks:
            initial = np.outer(block.pool.unit_weights, problem.zone_scale[block.zones])
            lower, upper = job.bounds.whole(initial) if whole else job.bounds.real(initial)
            first = partition.zones.start + block.zones.start
            crossed += [
                job.zones.codes[first + z][-1] for z in np.flatnonzero((lower > upper).any(0))
            ]
        least, most = (cell_totals(problem, limit) for limit in problem.weight_limits())
        miss = np.fmax(least - problem.targets, problem.targets - most)
        _collect_misses(job, partition, miss, unreachable)

    kind = "whole " if whole else ""
    advice = "Widen `bounds`" + (", or set `integerise: none` for real weights." if whole else ".")
    if crossed:
        raise PopsmithError(
            f"`bounds` leave some survey rows no possible {kind}weight in zones "
            f"{listing(crossed)}. {advice}"
        )
    for control, zones in unreachable.items():
        raise PopsmithError(
            f"No {kind}weights within `bounds` can reach the hard total in "
            f"{job.controls[control].source} for zones {listing(zones)}. {advice}"
        )


def _check_expansions(job: Job, partitions: list[slice], whole: bool) -> None:
    first, bounds = job.controls[0], job.bounds
    for partition in map(job.partition, partitions):
        problem = replace(partition.problem, whole_bounds=whole)
        if first.is_hard:
            wanted = np.unique(problem.cell_of[:, 0])
            _, leaders = np.unique(problem.pool_of_zone, return_index=True)
            supplied = job.survey_totals[partition.zones][leaders, 0].sum()
            needed = problem.targets[wanted].sum() / (supplied or np.inf)
            slack = 1 + HARD_TOTAL_TOLERANCE
            if (
                needed
                and not bounds.min_expansion / slack <= needed <= bounds.max_expansion * slack
            ):
                raise PopsmithError(
                    f"In zone '{partition.key}', the hard totals in {first.source} add up to "
                    f"{needed:.4g} times the survey's weights, which is outside `min_expansion` "
                    f"and `max_expansion` ({bounds.min_expansion:g} to {bounds.max_expansion:g}). "
                    "Widen them, or scale the weights to the population."
                )
        expansion = Expansion(problem)
        lower, upper = problem.weight_limits()
        if expansion.breaches(upper)[0].any() or expansion.breaches(lower)[1].any():
            raise PopsmithError(
                f"In zone '{partition.key}', no weights within the `bounds` by zone add up to one "
                "between `min_expansion` and `max_expansion`. Widen either."
            )


def check_hard_totals(job: Job, partition: Partition, achieved: Floats, kind: str) -> None:
    missed: dict[int, list[str]] = {}
    _collect_misses(job, partition, np.abs(achieved - partition.problem.targets), missed)
    for control, zones in missed.items():
        raise PopsmithError(
            f"No {kind} weights were found that meet the hard total in "
            f"{job.controls[control].source} for zones {listing(zones)}: the survey's household "
            "sizes, another hard total or `bounds` rule it out. List the column under `columns` "
            "instead of `total`, to make it a soft control."
        )


def _collect_misses(
    job: Job, partition: Partition, miss: Floats, by_control: dict[int, list[str]]
) -> None:
    problem = partition.problem
    allowed = np.minimum(HARD_TOTAL_TOLERANCE * (1 + problem.targets), 0.5)
    for cell in np.flatnonzero(problem.is_hard & (miss > allowed)):
        zone, control = np.argwhere(problem.cell_of == cell)[0]
        code = job.zones.codes[partition.zones.start + zone][job.controls[control].depth]
        by_control.setdefault(int(control), []).append(f"{code}: {problem.targets[cell]:g}")
