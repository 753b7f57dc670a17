"""The `smooth` method: estimates the counts before rounding, and turns that into moves.

Only the net change is moved, so a row moves at most once.
"""

from dataclasses import replace

import numpy as np

from popsmith.core.arrays import Floats
from popsmith.heaping import mixed_model, nesting
from popsmith.heaping.histogram import Histogram, Level, Outflow

EVIDENCE = 3.0  # standard deviations, of what the heaps give up together
# How far true counts may vary about the curve: if heaps stand out one after another, and if not.
LEAST_SPREAD, COHORT_SPREAD = 0.05, 0.15
LEAST_SPIKE = 0.005  # of everyone


def smooth_outflows(
    histogram: Histogram, levels: list[Level], found: list[Level], rng: np.random.Generator | None
) -> list[Outflow]:
    """`histogram` has the heaps of `levels`, and the widest window. `found` are those that show."""
    if not levels:
        return _outflows(histogram, *nesting.unrounded(histogram, levels, rng))
    # If thousands stand out only as hundreds do, they go back only as far as hundreds would.
    finer = [] if levels[0] in found else filter(levels[0].lies_on, found)
    modelled = sorted({*levels, *finer})
    steps = histogram.first + np.arange(len(histogram.counts))
    whole = replace(histogram, heaps=np.flatnonzero(sum(own.holds(steps) for own in modelled)))
    wanted, curve = nesting.unrounded(whole, modelled, rng)
    # The mixed model takes heaps of a level that it lacks for cohorts, and spreads a true spike.
    if found and set(found) <= set(modelled) and not _has_spike(wanted, curve):
        refined = mixed_model.unrounded(whole, modelled, rng)
        # A spike that only the mixed model leaves is a heap that it took for a cohort.
        if refined and not _has_spike(*refined):
            wanted, curve = refined
    has_pattern = any(one.lies_on(other) for one in found for other in modelled)
    if _could_be_chance(whole, wanted, curve, LEAST_SPREAD if has_pattern else COHORT_SPREAD):
        wanted = whole.counts
    asked = set(histogram.heaps)
    return [outflow for outflow in _outflows(whole, wanted, curve) if outflow.heap in asked]


def _has_spike(wanted: Floats, curve: Floats) -> bool:
    """Whether a value that matters stays at over twice the curve once the rounding is undone."""
    excess = wanted - curve
    least = np.maximum(curve + EVIDENCE * np.sqrt(curve), LEAST_SPIKE * wanted.sum())
    return bool((excess > least).any())


def _could_be_chance(histogram: Histogram, wanted: Floats, curve: Floats, spread: float) -> bool:
    """Whether sampling and a few large or small cohorts would make the heaps give up as much."""
    given = np.maximum(histogram.counts - wanted, 0).sum()
    usual = curve[histogram.heaps]
    return bool(given < EVIDENCE * np.sqrt(np.sum(usual + (spread * usual) ** 2)))


def _outflows(histogram: Histogram, wanted: Floats, curve: Floats) -> list[Outflow]:
    """Pairs excess with shortfall in order, which moves people the least distance."""
    change = wanted - histogram.counts
    sinks = np.flatnonzero(change > 0)
    filled = np.append(0, np.cumsum(change[sinks]))
    emptied = np.append(0, np.cumsum(np.maximum(-change[histogram.heaps], 0)))
    outflows = []
    for heap, start, end in zip(histogram.heaps, emptied, emptied[1:], strict=False):
        low, high = np.searchsorted(sinks, [heap - histogram.before, heap + histogram.after + 1])
        amounts = np.diff(np.clip(filled[low : high + 1], start, end))
        if histogram.counts[heap] > 0:
            ratio = histogram.counts[heap] / curve[heap] if curve[heap] else np.inf
            is_used = amounts > 1e-9 * histogram.counts[heap]
            outflows.append(Outflow(heap, ratio, sinks[low:high][is_used], amounts[is_used]))
    return outflows
