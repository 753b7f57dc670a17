"""Finds two swaps that together remove a zone's error exactly.

Households of several persons change many cells at once, so often no single swap helps. Each swap
gets a hash that is linear in its effect. A pair with the wanted effect is then a table look-up,
and n sampled swaps try n^2 pairs.
"""

import numpy as np

from popsmith.core.arrays import Floats, Ints
from popsmith.core.compiling import compiled, subroutine
from popsmith.weights.rounding.single_swaps import (
    Episode,
    Incidence,
    Zone,
    all_odds,
    apply_move,
    error_of,
)

TABLE_BITS = 14
SWAPS_SAMPLED = 2 ** (TABLE_BITS - 2)
# Incidence is hashed in these steps, which is exact for counts.
STEPS_PER_UNIT = 16


@compiled
def mend_with_two_swaps(
    incidence: Incidence,
    zone: Zone,
    residuals: Floats,
    wanted_changes: Floats,
    is_matched: Floats,
    costs: Floats,
    episode: Episode,
    rng: np.random.Generator,
) -> float:
    """Try for any row of `wanted_changes` in the matched controls. Returns the fall in error."""
    counts = zone.counts
    leaving, joining = all_odds(incidence, zone, episode)
    if leaving.sum() == 0 or joining.sum() == 0:
        return 0.0
    leavers, joiners = _sample(leaving, rng), _sample(joining, rng)

    keys = np.empty(len(costs), np.int64)
    for control in range(len(keys)):
        keys[control] = int(rng.random() * 2.0**53) * 1021 if is_matched[control] else 0
    starts, controls, values = incidence.by_class
    hashes = np.zeros(len(counts), np.int64)
    for group in range(len(counts)):
        for entry in range(starts[group], starts[group + 1]):
            hashes[group] += keys[controls[entry]] * round(values[entry] * STEPS_PER_UNIT)

    effects = hashes[joiners] - hashes[leavers]
    table = np.full(2**TABLE_BITS, -1, np.int32)
    for swap in range(SWAPS_SAMPLED):
        table[_slot(effects[swap])] = swap

    before = error_of(residuals, costs)
    for change in wanted_changes:
        wanted = 0
        for control in range(len(keys)):
            wanted += keys[control] * round(change[control] * STEPS_PER_UNIT)
        if wanted == 0:
            continue
        for first in range(SWAPS_SAMPLED):
            second = table[_slot(wanted - effects[first])]
            if second < 0 or effects[first] + effects[second] != wanted:
                continue
            moved = np.array([leavers[first], leavers[second], joiners[first], joiners[second]])
            _move(incidence, zone, residuals, moved, 1)
            gain = before - error_of(residuals, costs)
            if gain > 1e-9 * before and _within_bounds(zone, moved):
                return gain
            _move(incidence, zone, residuals, moved, -1)
    return 0.0


@subroutine
def _slot(effect: int) -> int:
    return (effect >> (64 - TABLE_BITS)) & (2**TABLE_BITS - 1)


@subroutine
def _sample(odds: Floats, rng: np.random.Generator) -> Ints:
    """A systematic sample of classes in proportion to their odds, in random order."""
    drawn = np.empty(SWAPS_SAMPLED, np.int64)
    cumulative = np.cumsum(odds)
    spacing, start, group = cumulative[-1] / SWAPS_SAMPLED, rng.random(), 0
    for index in range(SWAPS_SAMPLED):
        while group < len(odds) - 1 and cumulative[group] <= (start + index) * spacing:
            group += 1
        place = int(rng.random() * (index + 1))
        drawn[index] = drawn[place]
        drawn[place] = group
    return drawn


@subroutine
def _move(incidence: Incidence, zone: Zone, residuals: Floats, moved: Ints, direction: int) -> None:
    for index in range(4):
        change = -direction if index < 2 else direction
        apply_move(incidence.by_class, zone.counts, residuals, moved[index], change)


@subroutine
def _within_bounds(zone: Zone, groups: Ints) -> bool:
    counts = zone.counts[groups]
    return bool(((counts >= zone.lower[groups]) & (counts <= zone.upper[groups])).all())
