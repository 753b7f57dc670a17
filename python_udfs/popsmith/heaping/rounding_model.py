"""The `smooth` method: estimates who rounded, assuming that people round to the nearest heap.

Rounding leaves the total of each heap's catchment unchanged. A smooth curve through those totals
therefore estimates the true distribution without using any depleted count. How far a catchment's
other values fall below the curve is its rounding rate. Rates are pooled across heaps as far as they
differ only by chance, so that real bumps in the distribution survive.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.ndimage import gaussian_filter1d

from popsmith.core.arrays import Floats, Ints
from popsmith.heaping.histogram import Histogram, Outflow

# Standard errors from which rounding counts as present.
EVIDENCE = 2.0
LEAST_HEAPS_TO_POOL = 3
# Rounding changes with age, so a rate is pooled with those within about this many heaps.
POOLING_REACH = 2.0
# Rates differ between heaps by at least this share, as 50 attracts more than 45, even where a
# sample is too small to show it.
LEAST_VARIATION = 0.06


@dataclass(frozen=True)
class _Neighbours:
    """Every position that can round to a heap, once for each such heap."""

    heap: Ints  # index into the heaps
    position: Ints
    observed: Floats
    expected: Floats

    def by_heap(self, values: Floats) -> Floats:
        return np.bincount(self.heap, values).astype(float)


def smooth_outflows(histogram: Histogram, rng: np.random.Generator | None) -> list[Outflow]:
    """With `rng`, the rates are drawn from their uncertainty, as multiple imputation requires."""
    smooth = _smooth_counts(histogram)
    heaps, neighbours = _neighbours(histogram, smooth)
    if not len(heaps):
        return []
    observed, expected = map(neighbours.by_heap, (neighbours.observed, neighbours.expected))
    kept = observed / expected
    fitted = neighbours.expected * kept[neighbours.heap]
    fitted *= _offset_pattern(neighbours, heaps, fitted, 0.0)
    roughness = _roughness(neighbours.observed, fitted, len(heaps))

    # Chance differences between a heap's true count and the curve look like rounding.
    at_heap = smooth[heaps]
    heap_share, sizes = at_heap / (at_heap + expected), np.bincount(neighbours.heap)
    typical = float(np.clip(observed.sum() / expected.sum(), 0.01, 1))
    variance = typical * (1 - typical) / expected + (typical * heap_share) ** 2 * (
        1 / np.maximum(at_heap, 1e-9) + 1 / expected + roughness * (1 + 1 / sizes)
    )
    rates, uncertainty = _pooled(1 - kept, variance)
    if rng is not None:
        rates = rates + np.sqrt(uncertainty) * rng.standard_normal(len(rates))

    kept = 1 - np.clip(rates, 0, 1)[neighbours.heap]
    pattern = _offset_pattern(neighbours, heaps, neighbours.expected * kept, roughness)
    kept = np.where(kept < 1, np.minimum(kept * pattern, 1), 1)
    # A gamma-Poisson estimate: a value that is more common than the curve says also lost more.
    level = (1 + roughness * neighbours.observed) / (1 + roughness * kept * neighbours.expected)
    lost = (1 - kept) * neighbours.expected * level

    outflows = []
    for heap, own in zip(heaps, np.split(np.arange(len(lost)), np.cumsum(sizes)[:-1]), strict=True):
        ratio = histogram.counts[heap] / smooth[heap] if smooth[heap] else np.inf
        outflows.append(Outflow(heap, ratio, neighbours.position[own], lost[own]))
    return outflows


def _smooth_counts(histogram: Histogram) -> Floats:
    """A monotone cubic through the cumulative counts, at points that no rounding crosses."""
    size, width = len(histogram.counts), histogram.before + histogram.after + 1
    edges, reached = [0.0], 0.0
    for index in range(len(histogram.heaps)):
        positions, shares = histogram.catchment(index)
        low, high = positions[0] + 1 - shares[0], positions[-1] + shares[-1]
        edges += [*np.arange(low, reached + width / 2, -width), low, high]
        reached = high
    edges += [*np.arange(reached, size - width / 2, width), size]
    knots, grid = np.unique(edges), np.arange(size + 1)
    cumulative = np.interp(knots, grid, np.concatenate(([0], np.cumsum(histogram.counts))))
    return np.maximum(np.diff(PchipInterpolator(knots, cumulative)(grid)), 0)


def _neighbours(histogram: Histogram, smooth: Floats) -> tuple[Ints, _Neighbours]:
    """Leaves out heaps with nobody near them."""
    heaps: list[int] = []
    parts = [(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))]
    for index, heap in enumerate(histogram.heaps):
        positions, shares = histogram.catchment(index)
        others = positions != heap
        if smooth[positions[others]].sum() > 1e-6:
            parts.append((np.full(others.sum(), len(heaps)), positions[others], shares[others]))
            heaps.append(heap)
    owner, position, share = (np.concatenate(column) for column in zip(*parts, strict=True))
    neighbours = _Neighbours(
        owner, position, share * histogram.counts[position], share * smooth[position]
    )
    return np.array(heaps, np.int64), neighbours


def _offset_pattern(
    neighbours: _Neighbours, heaps: Ints, fitted: Floats, roughness: float
) -> Floats:
    """How much more or less is kept at each distance from a heap: 31 loses more than 32 does."""
    _, offset = np.unique(neighbours.position - heaps[neighbours.heap], return_inverse=True)
    observed, expected = np.bincount(offset, neighbours.observed), np.bincount(offset, fitted)
    if len(heaps) < LEAST_HEAPS_TO_POOL or not expected.all():
        return np.ones(len(offset))
    variance = np.bincount(offset, fitted + roughness * fitted**2) / expected**2
    ratios = _shrunk(observed / expected, variance)[0]
    return np.asarray(ratios * expected.sum() / max(np.sum(ratios * expected), 1e-300))[offset]


def _roughness(observed: Floats, fitted: Floats, n_fitted: int) -> float:
    """The squared coefficient of variation of true counts about the curve, net of sampling."""
    free = 1 - n_fitted / len(observed)
    if free <= 0 or not fitted.any():
        return 0.0
    return float(max(0, np.sum((observed - fitted) ** 2 / free - fitted) / np.sum(fitted**2)))


def _pooled(rates: Floats, variance: Floats) -> tuple[Floats, Floats]:
    """Each heap's rounding rate and its variance. Rates that chance explains are 0."""
    if len(rates) < LEAST_HEAPS_TO_POOL:
        return rates, variance
    shrunk, uncertainty = _shrunk(rates, variance, POOLING_REACH)
    is_evident = shrunk > EVIDENCE * np.sqrt(uncertainty)
    # Once most heaps show rounding, a weak signal at another is more likely true than not.
    is_evident |= np.average(is_evident, weights=1 / variance) > 0.5
    return shrunk * is_evident, uncertainty * is_evident


def _shrunk(
    estimates: Floats, variance: Floats, reach: float | None = None
) -> tuple[Floats, Floats]:
    """Random-effects estimates and their variances, after DerSimonian and Laird.

    With `reach`, each is drawn toward the mean of those near it, and not the overall mean.
    """
    precision = 1 / variance
    total = precision.sum()
    spread = np.sum(precision * (estimates - np.average(estimates, weights=precision)) ** 2)
    scale = total - np.sum(precision**2) / total
    between = max(0.0, (spread - len(estimates) + 1) / scale) if scale > 0 else 0.0
    if reach is not None:
        between = max(between, (LEAST_VARIATION * np.average(estimates, weights=precision)) ** 2)
    weights = 1 / (variance + between)
    own = between * weights

    def total_near(values: Floats) -> Floats:
        if reach is None:
            return np.full(len(values), values.sum())
        return gaussian_filter1d(values, reach, mode="constant") * reach * np.sqrt(2 * np.pi)

    shrunk = own * estimates + (1 - own) * total_near(weights * estimates) / total_near(weights)
    return shrunk, own * variance + (1 - own) ** 2 / total_near(weights)
