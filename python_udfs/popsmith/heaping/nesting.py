"""Undoes rounding to several spacings at once, on a long scale such as incomes.

Whoever rounds to ten leaves one five-year group for another. So the totals of the finer level's
catchments are themselves a heaped histogram, which is corrected first. Levels that do not nest,
such as 2 beside 5, follow one another.
"""

import math
from dataclasses import replace

import numpy as np

from popsmith.core.arrays import Floats, Ints
from popsmith.heaping import rounding_model
from popsmith.heaping.histogram import Histogram, Level


def unrounded(
    histogram: Histogram, levels: list[Level], rng: np.random.Generator | None
) -> tuple[Floats, Floats]:
    """The counts before rounding, and the curve. `histogram` has the heaps of every level."""
    counts, first = histogram.counts, histogram.first
    if len(levels) < 2:
        return rounding_model.unrounded(histogram, counts, counts, rng)
    curves, steps = [], first + np.arange(len(counts))

    def excess(chain: list[Level]) -> float:
        return float(counts[chain[0].holds(steps)].sum() - counts.sum() / chain[0].spacing)

    for finest, *coarser in sorted(_chains(levels), key=excess, reverse=True):
        heaps = np.intersect1d(finest.between(first, first + len(counts)) - first, histogram.heaps)
        if len(heaps):
            period = math.lcm(*(level.spacing for level in levels))
            own = replace(
                histogram,
                heaps=heaps,
                lesser_heaps=np.setdiff1d(histogram.heaps, heaps),
                before=min(finest.spacing // 2, histogram.before),
                after=min(finest.spacing // 2, histogram.after),
                period=period if period <= rounding_model.OFFSET_CLASSES else None,
            )
            counts, curve = _unnested(own, steps, finest, coarser, counts, counts, rng)
            curves.append(curve)
    return counts, curves[0]


def _chains(levels: list[Level]) -> list[list[Level]]:
    """Each from fine to coarse, every level's heaps being among those of the one before."""
    chains: list[list[Level]] = []
    for level in sorted(levels, reverse=True):
        if chain := next((chain for chain in chains if chain[0].lies_on(level)), None):
            chain.insert(0, level)
        else:
            chains.append([level])
    return chains


def _unnested(
    histogram: Histogram,
    steps: Ints,
    level: Level,
    coarser: list[Level],
    counts: Floats,
    spare: Floats,
    rng: np.random.Generator | None,
) -> tuple[Floats, Floats]:
    heaps = histogram.heaps
    if coarser and (among := np.flatnonzero(coarser[0].holds(steps[heaps]))).size:
        totals, widths = map(histogram.catchments.totals, (counts, histogram.sizes))
        reach = coarser[0].spacing // level.spacing // 2
        groups = Histogram(0, 1, totals, among, reach, reach, widths)
        # Only those on the heap itself, beyond as many as its neighbours have, came from afar.
        own = histogram.sizes[heaps]
        usual = own * (totals - counts[heaps]) / np.maximum(widths - own, 1e-9)
        from_afar = np.clip(counts[heaps] - usual, 0, spare[heaps])
        regrouped, _ = _unnested(
            groups, steps[heaps], coarser[0], coarser[1:], totals, from_afar, rng
        )
        change = np.bincount(heaps, regrouped - totals, len(counts))
        counts, spare = np.maximum(counts + change, 0), np.maximum(spare + change, 0)
    return rounding_model.unrounded(histogram, counts, spare, rng)
