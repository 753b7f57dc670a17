"""An episode of single swaps in one zone: annealing that ends on the best state it saw."""

from typing import NamedTuple

import numpy as np

from popsmith.arrays import Floats, Ints, compiled
from popsmith.reweight.problem import SparseRows

NOBODY = -1


class Candidates(NamedTuple):
    """One block's choices. Each matrix is zone x class."""

    by_class: SparseRows
    by_control: SparseRows
    survey_shares: Floats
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
    block: Candidates,
    zone: int,
    residuals: Floats,
    real_residuals: Floats,
    costs: Floats,
    unit: float,
    episode: Episode,
    rng: np.random.Generator,
) -> float:
    """Search in one zone, and return how much the error fell."""
    counts = block.counts[zone]
    odds = np.empty(len(counts))
    temperature = episode.temperature * unit
    removed, added = np.empty(episode.steps, np.int64), np.empty(episode.steps, np.int64)
    first = residuals.copy()
    start = error = best = error_of(residuals, costs)
    floor = error_of(real_residuals, costs) + 1e-9 * unit
    n_moves = n_kept = 0
    for _ in range(episode.steps):
        drift = costs * np.minimum(np.maximum(residuals - real_residuals, -1.0), 1.0) / unit
        leaver = _choose_leaver(block, zone, drift, episode, odds, rng)
        apply_move(block.by_class, counts, residuals, leaver, -1)
        joiner = _choose_joiner(
            block, zone, leaver, residuals, costs, temperature, episode, odds, rng
        )
        apply_move(block.by_class, counts, residuals, joiner, 1)
        proposed = error_of(residuals, costs)
        if proposed > error and rng.random() >= np.exp((error - proposed) / temperature):
            apply_move(block.by_class, counts, residuals, joiner, -1)
            apply_move(block.by_class, counts, residuals, leaver, 1)
            continue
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
        apply_move(block.by_class, counts, residuals, added[move], -1)
        apply_move(block.by_class, counts, residuals, removed[move], 1)
    return start - best


@compiled
def error_of(residuals: Floats, costs: Floats) -> float:
    error = 0.0
    for control in range(len(costs)):
        error += costs[control] * abs(residuals[control])
    return error


@compiled
def apply_move(
    by_class: SparseRows, counts: Ints, residuals: Floats, group: int, change: int
) -> None:
    if group != NOBODY:
        counts[group] += change
        for entry in range(by_class.starts[group], by_class.starts[group + 1]):
            residuals[by_class.columns[entry]] += change * by_class.values[entry]


@compiled
def odds_of_leaving(surplus: float, episode: Episode) -> float:
    return min(surplus, 1.0) if surplus > 1e-6 else episode.beyond_rounding


@compiled
def odds_of_joining(count: int, real: float, survey_share: float, episode: Episode) -> float:
    unmet = min(real - count, 1.0) if real - count > 1e-6 else 0.0
    return unmet + episode.beyond_rounding * min(real, 1.0) + episode.beyond_real * survey_share


@compiled
def _choose_leaver(
    block: Candidates,
    zone: int,
    drift: Floats,
    episode: Episode,
    odds: Floats,
    rng: np.random.Generator,
) -> int:
    """Favours classes that were rounded up, and that count toward overfull cells."""
    if rng.random() < 0.1:
        return NOBODY
    starts, controls, values = block.by_class
    counts, real, lower = block.counts[zone], block.real[zone], block.lower[zone]
    total = 0.0
    for group in range(len(counts)):
        if counts[group] > lower[group]:
            surplus = counts[group] - real[group]
            weight = odds_of_leaving(surplus, episode)
            if weight > 0.0:
                overfull = 0.0
                for entry in range(starts[group], starts[group + 1]):
                    overfull += drift[controls[entry]] * min(max(values[entry], -1.0), 1.0)
                total += weight * np.exp(min(max(overfull, -5.0), 5.0))
        odds[group] = total
    return int(np.searchsorted(odds, rng.random() * total, "right")) if total > 0 else NOBODY


@compiled
def _choose_joiner(
    block: Candidates,
    zone: int,
    leaver: int,
    residuals: Floats,
    costs: Floats,
    temperature: float,
    episode: Episode,
    odds: Floats,
    rng: np.random.Generator,
) -> int:
    """Draws in proportion to a class's unmet real weight and to exp(-error / temperature)."""
    starts, groups, values = block.by_control
    counts, real, upper = block.counts[zone], block.real[zone], block.upper[zone]
    change = np.zeros(len(counts))
    for control in range(len(costs)):
        residual, cost = residuals[control], costs[control]
        before = abs(residual)
        for entry in range(starts[control], starts[control + 1]):
            change[groups[entry]] += cost * (abs(residual + values[entry]) - before)

    least = np.inf if leaver == NOBODY else 0.0
    for group in range(len(counts)):
        weight = 0.0
        if group != leaver and counts[group] < upper[group]:
            weight = odds_of_joining(
                counts[group], real[group], block.survey_shares[group], episode
            )
            if weight > 0.0 and change[group] < least:
                least = change[group]
        odds[group] = weight
    if least == np.inf:
        return NOBODY

    total, cutoff = 0.0, least + 12 * temperature
    for group in range(len(counts)):
        if odds[group] > 0.0 and change[group] < cutoff:
            total += odds[group] * np.exp((least - change[group]) / temperature)
        odds[group] = total
    nobody = 0.0 if leaver == NOBODY else np.exp(least / temperature)
    drawn = rng.random() * (total + nobody)
    return int(np.searchsorted(odds, drawn, "right")) if drawn < total else NOBODY
