"""Shares each class's whole weight among its units, in proportion to their survey weights."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from popsmith.core.arrays import Floats, Ints
from popsmith.core.compiling import compiled, subroutine
from popsmith.weights.expansion import Expansion
from popsmith.weights.problem import Problem
from popsmith.weights.rounding.class_counts import Rounding
from popsmith.weights.rounding.single_swaps import Zone
from popsmith.weights.rounding.whole_expansion import move_within_totals

GOLDEN_RATIO = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class UnitCounts:
    """One zone's units with a positive whole weight."""

    unit_ids: Ints
    counts: Ints
    classes: Ints  # within the pool


def unit_counts(
    problem: Problem, weights: Floats, class_counts: list[Ints], rounding: Rounding
) -> list[UnitCounts]:
    """By zone. A pool's units are in random order within each class, so no order shows."""
    rng = rounding.draws("units")
    carried = {
        id(pool): (rng.random(pool.n_classes), np.zeros(len(pool.unit_ids)))
        for pool in problem.pools
    }
    by_zone = []
    for block, counts in zip(problem.blocks, class_counts, strict=True):
        pool = block.pool
        scales = problem.zone_scale[block.zones] if problem.bounds.within_zones else np.ones(1)
        draws, owed = carried[id(pool)]
        drawn = np.empty((3, np.minimum(counts, np.diff(pool.class_starts)).sum()), np.int64)
        ends = _share_out(
            pool.class_starts,
            pool.unit_weights,
            problem.bounds.whole(np.outer(scales, pool.unit_weights)),
            np.ascontiguousarray(block.of(weights).T),
            counts,
            draws,
            None if rounding.unbiased else owed,
            rng,
            drawn,
        )
        units, shares, classes = drawn[:, : ends[-1]]
        unit_ids, shares = pool.unit_ids[units], shares.copy()
        by_zone += [
            UnitCounts(unit_ids[start:end], shares[start:end], classes[start:end])
            for start, end in pairwise([0, *ends.tolist()])
        ]
    if problem.bounds.across_zones:
        for pool_index in range(len(problem.pools)):
            _hold_expansions(problem, pool_index, by_zone)
    return by_zone


def _hold_expansions(problem: Problem, pool_index: int, by_zone: list[UnitCounts]) -> None:
    """Each class is within its bounds, so its units can be, by passing copies to each other."""
    pool, zones = problem.pools[pool_index], np.flatnonzero(problem.pool_of_zone == pool_index)
    bounds, initial = Expansion(problem).unit_bounds(pool_index)
    limits, order = np.array(bounds.whole(initial)), np.argsort(pool.unit_ids)
    counts = np.zeros((len(zones), len(order)), np.int64)
    for row, zone in zip(counts, zones, strict=True):
        drawn = by_zone[zone]
        row[order[np.searchsorted(pool.unit_ids, drawn.unit_ids, sorter=order)]] = drawn.counts

    totals = counts.sum(axis=0)
    class_of_unit = np.repeat(np.arange(pool.n_classes), np.diff(pool.class_starts))
    for group in np.unique(class_of_unit[totals != np.clip(totals, *limits)]):
        units = slice(*pool.class_starts[group : group + 2])
        weights, own = pool.unit_weights[units], counts[:, units]
        shares = np.outer(own.sum(axis=1), weights / weights.sum())
        in_zones = problem.bounds.whole(np.outer(problem.zone_scale[zones], weights))
        move_within_totals(Zone(shares, *in_zones, own), limits[:, units])
    for row, zone in zip(counts, zones, strict=True):
        used = np.flatnonzero(row)
        by_zone[zone] = UnitCounts(pool.unit_ids[used], row[used], class_of_unit[used])


@compiled
def _share_out(
    class_starts: Ints,
    survey_weights: Floats,
    limits: tuple[Floats, Floats],
    real: Floats,
    counts: Ints,
    draws: Floats,
    owed: Floats | None,
    rng: np.random.Generator,
    drawn: Ints,
) -> Ints:
    """Lists each drawn unit, its share and its class in `drawn`. Returns where each zone ends.

    `limits` are zone x unit, or have one row for all zones. Without `owed` the shares are unbiased,
    and numba leaves the sort of largest remainders uncompiled.
    """
    ends, found = np.empty(len(counts), np.int64), 0
    for zone in range(len(counts)):
        lower, upper = limits[0][zone % len(limits[0])], limits[1][zone % len(limits[1])]
        for group, count in enumerate(counts[zone]):
            if count == 0:
                continue
            first, last = class_starts[group], class_starts[group + 1]
            units = slice(first, last)
            shares = np.full(last - first, count)
            if len(shares) > 1:
                # While the class was merely rounded, each unit is rounded from its own real weight.
                is_rounded = abs(count - real[zone, group]) < 1 - 1e-6
                total = real[zone, group] if is_rounded else float(count)
                wanted = survey_weights[units] * (total / survey_weights[units].sum())
                _keep_within(wanted, lower[units], upper[units], count)
                if owed is None:
                    # Uniform in each zone, but spread evenly over them, so more units are used.
                    draws[group] = (draws[group] + GOLDEN_RATIO) % 1
                    _round_systematically(wanted, count, draws[group], shares)
                else:
                    _round_largest_first(wanted, count, owed[units], rng, shares)
                _mend_limits(shares, lower[units], upper[units])
            for unit, share in enumerate(shares):
                if share:
                    drawn[0, found], drawn[1, found], drawn[2, found] = first + unit, share, group
                    found += 1
        ends[zone] = found
    return ends


@subroutine
def _keep_within(wanted: Floats, lower: Floats, upper: Floats, count: int) -> None:
    """If a share is out of bounds, clip, then move all toward a bound until they sum to count."""
    is_within = True
    for unit in range(len(wanted)):
        is_within &= lower[unit] <= wanted[unit] <= upper[unit]
    if is_within:
        return
    for unit in range(len(wanted)):
        wanted[unit] = min(max(wanted[unit], lower[unit]), upper[unit], float(count))
    missing, room = count - wanted.sum(), np.empty(len(wanted))
    for unit, share in enumerate(wanted):
        room[unit] = min(upper[unit], float(count)) - share if missing > 0 else share - lower[unit]
    all_room = room.sum()
    for unit in range(len(wanted) if all_room > 0 else 0):
        wanted[unit] += room[unit] * (missing / all_room)


@subroutine
def _round_systematically(wanted: Floats, count: int, draw: float, out: Ints) -> None:
    """Systematic sampling, from a start drawn among those that give exactly `count`."""
    surplus = count - wanted.sum()
    first, last = max(surplus, 0.0), min(surplus + 1, 1.0)
    position, given = first + draw * (last - first), 0
    for unit in range(len(out) - 1):
        position += wanted[unit]
        out[unit] = min(int(position), count) - given
        given += out[unit]
    out[-1] = count - given


@subroutine
def _round_largest_first(
    wanted: Floats, count: int, owed: Floats, rng: np.random.Generator, out: Ints
) -> None:
    """Largest remainders, carried over from earlier zones so that one unit does not always win."""
    places = np.empty(len(out))
    for unit, share in enumerate(wanted):
        out[unit] = int(share)
        # Ties are broken afresh in every zone, by draws that do not depend on the seed.
        claim = share - out[unit] + owed[unit] + 1e-9 * rng.random()
        places[unit] = -claim if share - out[unit] > 1e-9 else np.inf
    for unit in np.argsort(places, kind="mergesort")[: count - out.sum()]:
        out[unit] += 1
    for unit, share in enumerate(wanted):
        owed[unit] += share - out[unit]


@subroutine
def _mend_limits(out: Ints, lower: Floats, upper: Floats) -> None:
    """Rounding error in a running sum can put a share that sits on its bound one past it."""
    for unit in range(len(out)):
        if out[unit] > upper[unit]:
            out[_roomiest(out, upper, 1.0)] += 1
            out[unit] -= 1
        elif out[unit] < lower[unit]:
            out[_roomiest(out, lower, -1.0)] -= 1
            out[unit] += 1


@subroutine
def _roomiest(shares: Ints, limits: Floats, direction: float) -> int:
    best = 0
    for unit in range(len(shares)):
        if direction * (limits[unit] - shares[unit]) > direction * (limits[best] - shares[best]):
            best = unit
    return best
