"""An episode of single swaps in one zone: annealing that ends on the best state it saw."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from popsmith.core.arrays import Floats, Ints
from popsmith.core.compiling import compiled, subroutine
from popsmith.weights.problem import Pool, SparseRows

NOBODY = -1
# A control that at least this share of the classes add to is faster to scan in full.
DENSE_SHARE = 0.08
# Temperatures above the best move, from which a move is not worth drawing.
NEGLIGIBLE = 10
Singles = NDArray[np.float32]


class Incidence(NamedTuple):
    """A pool's incidence, by class for making a swap and by control for choosing one."""

    by_class: SparseRows
    dense_controls: Ints
    dense: Singles  # single precision only guides the choice; a swap is judged in double
    sparse: SparseRows  # the other controls
    survey_shares: Floats

    @staticmethod
    def of(pool: Pool, n_controls: int) -> "Incidence":
        classes, (_, controls, values) = pool.incidence.entry_rows(), pool.incidence
        common = np.flatnonzero(np.bincount(controls) >= DENSE_SHARE * pool.n_classes)
        is_dense = np.isin(controls, common)
        dense = np.zeros((len(common), pool.n_classes), np.float32)
        dense[np.searchsorted(common, controls[is_dense]), classes[is_dense]] = values[is_dense]
        rest = SparseRows.from_entries(
            controls[~is_dense], classes[~is_dense], values[~is_dense], n_controls
        )
        return Incidence(
            pool.incidence, common, dense, rest, pool.class_weights / pool.class_weights.sum()
        )


class Zone(NamedTuple):
    """By class."""

    real: Floats
    lower: Floats
    upper: Floats
    counts: Ints  # improved in place


class Episode(NamedTuple):
    steps: int
    beyond_rounding: float  # odds of a move past the real weight's floor or ceiling
    beyond_real: float  # odds of a class whose real weight is 0
    temperature: float  # in units of one control's cost


@compiled
def run_episode(
    incidence: Incidence,
    zone: Zone,
    residuals: Floats,
    real_residuals: Floats,
    costs: Floats,
    slopes: Floats,
    unit: float,
    episode: Episode,
    rng: np.random.Generator,
) -> float:
    """Search in one zone. Returns the fall in the sum of cost x |residual| + slope x residual."""
    by_class, counts = incidence.by_class, zone.counts
    leaving, joining = all_odds(incidence, zone, episode)
    temperature = episode.temperature * unit
    removed, added = np.empty(episode.steps, np.int64), np.empty(episode.steps, np.int64)
    first, drift = residuals.copy(), np.empty(len(costs))
    start = error = best = _sloped_error(residuals, costs, slopes)
    floor = _sloped_error(real_residuals, costs, slopes) + 1e-9 * unit
    n_moves = n_kept = 0
    scaled, tilts = costs / temperature, _tilts(incidence, slopes / temperature)
    for _ in range(episode.steps):
        for control in range(len(costs)):
            excess = residuals[control] - real_residuals[control]
            drift[control] = costs[control] * min(max(excess, -1.0), 1.0) / unit
        leaver = _choose_leaver(by_class, leaving, drift, rng)
        apply_move(by_class, counts, residuals, leaver, -1)
        joiner = _choose_joiner(incidence, joining, leaver, residuals, scaled, tilts, rng)
        apply_move(by_class, counts, residuals, joiner, 1)
        proposed = _sloped_error(residuals, costs, slopes)
        if proposed > error and rng.random() >= np.exp((error - proposed) / temperature):
            apply_move(by_class, counts, residuals, joiner, -1)
            apply_move(by_class, counts, residuals, leaver, 1)
            continue
        for group in (leaver, joiner):
            if group != NOBODY:
                leaving[group], joining[group] = _odds(incidence, zone, group, episode)
        error = proposed
        removed[n_moves], added[n_moves] = leaver, joiner
        n_moves += 1
        # A tie is kept once, if it passes the error on to where another zone might mend it.
        if error < best - 1e-9 * unit or (
            n_kept == 0 and error <= best and (residuals != first).any()
        ):
            best, n_kept = error, n_moves
            if best <= floor and best < start:
                break

    for move in range(n_moves - 1, n_kept - 1, -1):
        apply_move(by_class, counts, residuals, added[move], -1)
        apply_move(by_class, counts, residuals, removed[move], 1)
    return start - best


@subroutine
def error_of(residuals: Floats, costs: Floats) -> float:
    error = 0.0
    for control in range(len(costs)):
        error += costs[control] * abs(residuals[control])
    return error


@subroutine
def _sloped_error(residuals: Floats, costs: Floats, slopes: Floats) -> float:
    error = error_of(residuals, costs)
    for control in range(len(slopes)):
        error += slopes[control] * residuals[control]
    return error


@subroutine
def _tilts(incidence: Incidence, slopes: Floats) -> Singles:
    """By class: what one more unit adds through the slopes."""
    starts, controls, values = incidence.by_class
    tilts = np.zeros(len(starts) - 1, np.float32)
    for group in range(len(tilts) if slopes.any() else 0):
        for entry in range(np.uint64(starts[group]), np.uint64(starts[group + 1])):
            tilts[group] += slopes[np.uint64(controls[entry])] * values[entry]
    return tilts


@subroutine
def apply_move(
    by_class: SparseRows, counts: Ints, residuals: Floats, group: int, change: int
) -> None:
    if group != NOBODY:
        counts[group] += change
        for entry in range(by_class.starts[group], by_class.starts[group + 1]):
            residuals[by_class.columns[entry]] += change * by_class.values[entry]


@subroutine
def all_odds(incidence: Incidence, zone: Zone, episode: Episode) -> tuple[Floats, Floats]:
    """Each class's odds of losing a unit, and of gaining one."""
    leaving, joining = np.empty(len(zone.counts)), np.empty(len(zone.counts))
    shares, (real, lower, upper, counts) = incidence.survey_shares, zone
    for group in range(len(counts)):
        leaving[group], joining[group] = _odds_of(
            counts[group], real[group], lower[group], upper[group], shares[group], episode
        )
    return leaving, joining


@subroutine
def _odds(incidence: Incidence, zone: Zone, group: int, episode: Episode) -> tuple[float, float]:
    real, lower, upper, counts = zone
    share = incidence.survey_shares[group]
    return _odds_of(counts[group], real[group], lower[group], upper[group], share, episode)


@subroutine
def _odds_of(
    count: int, real: float, lower: float, upper: float, survey_share: float, episode: Episode
) -> tuple[float, float]:
    """Classes that were rounded up tend to leave, and those that were rounded down to join."""
    surplus = count - real
    leaving = min(surplus, 1.0) if surplus > 1e-6 else episode.beyond_rounding
    joining = min(-surplus, 1.0) if surplus < -1e-6 else 0.0
    joining += episode.beyond_rounding * min(real, 1.0) + episode.beyond_real * survey_share
    return leaving if count > lower else 0.0, joining if count < upper else 0.0


@subroutine
def _choose_leaver(
    by_class: SparseRows, odds: Floats, drift: Floats, rng: np.random.Generator
) -> int:
    """Favours classes that count toward overfull cells."""
    if rng.random() < 0.1:
        return NOBODY
    starts, controls, values = by_class
    groups, found = np.empty(len(odds), np.uint32), 0
    for group in range(len(odds)):
        groups[np.uint64(found)] = group  # without a branch, which could not be predicted
        found += odds[group] > 0.0
    if not found:
        return NOBODY
    total, cumulative = 0.0, np.empty(found)
    for place, group in enumerate(groups[:found]):
        overfull = 0.0
        for entry in range(np.uint64(starts[group]), np.uint64(starts[group + 1])):
            overfull += drift[np.uint64(controls[entry])] * min(max(values[entry], -1.0), 1.0)
        total += odds[group] * np.exp(min(max(overfull, -5.0), 5.0))
        cumulative[place] = total
    point, place = rng.random() * total, 0
    while cumulative[place] < point:
        place += 1
    return int(groups[place])


@subroutine
def _choose_joiner(
    incidence: Incidence,
    odds: Floats,
    leaver: int,
    residuals: Floats,
    costs: Floats,
    tilts: Singles,
    rng: np.random.Generator,
) -> int:
    """Draws in proportion to the odds and to exp(-error), with `costs` in units of temperature."""
    change = _error_changes(incidence, residuals, costs, tilts)
    least = np.inf if leaver == NOBODY else 0.0
    groups, found = np.empty(len(odds), np.uint32), 0
    for group in range(len(odds)):
        if change[group] < least + NEGLIGIBLE and odds[group] > 0.0 and group != leaver:
            least = min(least, change[group])
            groups[np.uint64(found)] = group
            found += 1
    if least == np.inf:
        return NOBODY

    chosen, total = NOBODY, 0.0 if leaver == NOBODY else np.exp(least)
    for group in groups[:found]:
        if change[group] < least + NEGLIGIBLE:
            weight = odds[group] * np.exp(least - change[group])
            total += weight
            if rng.random() * total < weight:
                chosen = int(group)
    return chosen


@subroutine
def _error_changes(
    incidence: Incidence, residuals: Floats, costs: Floats, tilts: Singles
) -> Singles:
    """By class: how the error would change with one more unit."""
    dense, (starts, groups, values) = incidence.dense, incidence.sparse
    change = tilts.copy()
    for row, control in enumerate(incidence.dense_controls):
        residual, cost = np.float32(residuals[control]), np.float32(costs[control])
        for group in range(len(change) if cost else 0):
            change[group] += cost * (abs(residual + dense[row, group]) - abs(residual))
    for control in range(len(costs)):
        before = abs(residuals[control])
        for entry in range(starts[control], starts[control + 1]):
            change[groups[entry]] += costs[control] * (
                abs(residuals[control] + values[entry]) - before
            )
    return change
