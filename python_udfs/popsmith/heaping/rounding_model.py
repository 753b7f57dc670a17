"""The `smooth` method for one level on any scale, assuming that people round to the nearest heap.

Rounding leaves the total of each heap's catchment unchanged. A smooth curve through those totals
therefore estimates the true distribution without using any depleted count. How far a catchment's
other values fall below the curve is its rounding rate. Rates are pooled across heaps as far as they
differ only by chance, so that real bumps in the distribution survive.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.ndimage import convolve1d, gaussian_filter1d, maximum_filter

from popsmith.core.arrays import Floats, Ints, sums_by
from popsmith.heaping.histogram import Histogram

# Standard errors from which rounding counts as present.
EVIDENCE = 2.0
LEAST_HEAPS_TO_POOL = 3
LEAST_HEAPS_FOR_A_HABIT = 4
# Rounding changes with age, so a rate is pooled with those within about this many heaps.
POOLING_REACH = 2.0
# Rates differ between heaps by at least this share, as 50 attracts more than 45, even where a
# sample is too small to show it.
LEAST_VARIATION = 0.06
# A corrected heap stays within this many standard deviations of the curve, and within this share.
HEAP_DEVIATIONS = 1.5
DEEPEST_TROUGH = 0.15
# A heap this many times what the heaps beside it explain is a true spike, such as a minimum wage.
SPIKE = 1.3
SPIKE_DEVIATIONS = 3.0
# How far the share that rounds strays from the model at single values, as a part of that share.
MISFIT = 0.03
MISFIT_UNDER_DRIFT = 0.25
PLAIN_SHORTFALL = 0.15
OFFSET_CLASSES = 20
HEAVY_ROUNDING = 0.6  # the share kept, below which preferences outweigh real cohorts
DRIFT_REACH = 1.2  # in values with the same last digit


@dataclass(frozen=True)
class _Neighbours:
    """Every position that can round to a heap, once for each such heap."""

    heap: Ints  # index into the heaps
    position: Ints
    offset: Ints  # positions with the same one lose alike
    observed: Floats
    expected: Floats

    def by_heap(self, values: Floats) -> Floats:
        return sums_by(self.heap, values)


def unrounded(
    histogram: Histogram, counts: Floats, spare: Floats, rng: np.random.Generator | None
) -> tuple[Floats, Floats]:
    """`counts` as they were before rounding to the histogram's heaps, and the curve.

    No heap gives more than its `spare`. With `rng`, the rates are drawn from their uncertainty, as
    multiple imputation requires.
    """
    held = _true_spikes(histogram, counts)
    counts = counts - held
    smooth = _smooth_counts(histogram, counts)
    heaps, neighbours = _neighbours(histogram, counts, smooth)
    # Heaps that together hold no more than chance allows show no rounding at all.
    surplus = np.sum(counts[heaps] - smooth[heaps])
    if surplus <= SPIKE_DEVIATIONS * np.sqrt(smooth[heaps].sum() + 1):
        return counts + held, smooth
    observed, expected = map(neighbours.by_heap, (neighbours.observed, neighbours.expected))
    kept = observed / expected
    fitted = neighbours.expected * kept[neighbours.heap]
    fitted *= _offset_pattern(neighbours, fitted, 0.0)
    fitted *= _drift(neighbours, fitted)
    roughness = _roughness(neighbours.observed, fitted, len(heaps))

    # Chance differences between a heap's true count and the curve look like rounding.
    at_heap = smooth[heaps]
    heap_share, sizes = at_heap / (at_heap + expected), np.bincount(neighbours.heap)
    typical = float(np.clip(observed.sum() / expected.sum(), 0.01, 1))
    variance = typical * (1 - typical) / expected + (typical * heap_share) ** 2 * (
        1 / np.maximum(at_heap, 1e-9) + 1 / expected + roughness * (1 + 1 / sizes)
    )
    variance = np.maximum(variance, 1e-12)
    shows_rounding = 1 - kept > EVIDENCE * np.sqrt(variance)
    rates, uncertainty = _pooled(1 - kept, variance)
    if rng is not None:
        rates = rates + np.sqrt(uncertainty) * rng.standard_normal(len(rates))

    kept = 1 - np.clip(rates, 0, 1)[neighbours.heap]
    pattern = _offset_pattern(neighbours, neighbours.expected * kept, roughness)
    drift = _drift(neighbours, neighbours.expected * kept * pattern)
    pattern *= drift
    misfit = MISFIT_UNDER_DRIFT if (drift != 1).any() else MISFIT
    is_rounded, ceiling = kept < 1, np.ones(len(kept))
    if histogram.lesser_heaps is not None and len(histogram.lesser_heaps):
        # Heaps on 8 and 12 can hide, in the total, what 9 and 11 have lost.
        is_plain = ~np.isin(neighbours.position, histogram.lesser_heaps)
        plain = neighbours.by_heap(neighbours.expected * is_plain)
        lacking = plain - neighbours.by_heap(neighbours.observed * is_plain)
        is_rounded |= (lacking > PLAIN_SHORTFALL * plain + EVIDENCE * np.sqrt(plain))[
            neighbours.heap
        ]
        ceiling[~is_plain] = np.inf
    kept = np.where(is_rounded, np.minimum(kept * pattern, ceiling), 1)
    # A gamma-Poisson estimate: a value that is more common than the curve says also lost more.
    # Where few are kept, a small error in their share would pass for a large cohort.
    trust = roughness * kept / (kept + (misfit * (1 - kept)) ** 2 * neighbours.expected + 1e-12)
    level = (1 + trust * neighbours.observed) / (1 + trust * kept * neighbours.expected)
    lost = (1 - kept) * neighbours.expected * level
    shed = np.clip(-lost, 0, np.maximum(neighbours.observed - neighbours.expected, 0))
    lost = np.maximum(lost, 0)

    # Whatever the heaps around it say, a heap ends near the curve, and below it only on evidence.
    leeway = HEAP_DEVIATIONS * np.sqrt(at_heap + roughness * (at_heap * observed / expected) ** 2)
    needed, from_lesser = neighbours.by_heap(lost), neighbours.by_heap(shed)
    excess = counts[heaps] - at_heap
    most = excess + shows_rounding * np.minimum(leeway, DEEPEST_TROUGH * at_heap)
    least = excess - np.minimum(leeway, DEEPEST_TROUGH * at_heap + np.sqrt(at_heap))
    given = np.clip(np.clip(needed - from_lesser, least, most), 0, spare[heaps])
    given, shed = given * (needed > 0), shed * (needed > 0)[neighbours.heap]
    lost *= ((given + neighbours.by_heap(shed)) / np.maximum(needed, 1e-300))[neighbours.heap]

    counts = counts + held + np.bincount(neighbours.position, lost - shed, len(counts))
    counts[heaps] -= given
    return counts, smooth


def _true_spikes(histogram: Histogram, counts: Floats) -> Floats:
    """The part of each heap that neither the totals nor the rounding on either side can explain."""
    held, heaps, catchments = np.zeros(len(counts)), histogram.heaps, histogram.catchments
    if len(heaps) < LEAST_HEAPS_TO_POOL or np.diff(heaps, 2).any():
        return held
    widths = catchments.totals(histogram.sizes)
    totals, own = catchments.totals(counts), counts[heaps]
    others = totals - own

    def beside(values: Floats, reach: int) -> Floats:
        """The largest of the others within `reach` heaps. Two, as 30 is like 40 and unlike 35."""
        others = np.arange(-reach, reach + 1) != 0
        return np.asarray(maximum_filter(values, footprint=others, mode="constant"))

    by_total = beside(totals / widths, 1) * widths - others
    typical = (
        (others + 1) / np.maximum(widths - histogram.sizes[heaps], 0.5) * histogram.sizes[heaps]
    )
    explained = np.maximum(by_total, beside(own / typical, 2) * typical)
    is_spike = own > SPIKE * explained + SPIKE_DEVIATIONS * np.sqrt(own)
    held[heaps[is_spike]] = (own - explained)[is_spike]
    return held


def _smooth_counts(histogram: Histogram, counts: Floats) -> Floats:
    """A monotone cubic through the cumulative counts, at points that no rounding crosses."""
    size, width = len(counts), histogram.before + histogram.after + 1
    catchments = histogram.catchments
    firsts = np.flatnonzero(np.diff(catchments.heap, prepend=-1))
    lasts = np.append(firsts[1:], len(catchments.heap)) - 1
    lows = catchments.position[firsts] + 1 - catchments.share[firsts]
    highs = catchments.position[lasts] + catchments.share[lasts]
    edges, reached = [0.0], 0.0
    for low, high in zip(lows, highs, strict=True):
        edges += [*np.arange(low, reached + width / 2, -width), low, high]
        reached = high
    edges += [*np.arange(reached, size - width / 2, width), size]
    along, cumulative = (np.append(0, np.cumsum(values)) for values in (histogram.sizes, counts))
    knots = np.interp(np.unique(edges), np.arange(size + 1), along)
    curve = PchipInterpolator(knots, np.interp(knots, along, cumulative))
    return np.maximum(np.diff(curve(along)), 0)


def _neighbours(histogram: Histogram, counts: Floats, smooth: Floats) -> tuple[Ints, _Neighbours]:
    """Leaves out heaps with nobody near them."""
    catchments, heaps = histogram.catchments, histogram.heaps
    is_near = catchments.totals(smooth) - smooth[heaps] > 1e-6
    offsets = catchments.position - heaps[catchments.heap]
    used = is_near[catchments.heap] & (offsets != 0)
    position, share = catchments.position[used], catchments.share[used]
    owner = (np.cumsum(is_near) - 1)[catchments.heap[used]]
    width = histogram.before + histogram.after + 1
    offsets = offsets[used] // -(-width // OFFSET_CLASSES)
    if histogram.period:
        # 32 loses less than 37 does, though each is two from a multiple of five.
        offsets = position % histogram.period
    return heaps[is_near], _Neighbours(
        owner, position, offsets, share * counts[position], share * smooth[position]
    )


def _offset_pattern(neighbours: _Neighbours, fitted: Floats, roughness: float) -> Floats:
    """How much more or less is kept at each distance from a heap: 31 loses more than 32 does."""
    _, offset = np.unique(neighbours.offset, return_inverse=True)
    observed, expected = np.bincount(offset, neighbours.observed), np.bincount(offset, fitted)
    if neighbours.heap[-1] + 1 < LEAST_HEAPS_TO_POOL or not expected.all():
        return np.ones(len(offset))
    variance = np.bincount(offset, fitted + roughness * fitted**2) / expected**2
    ratios = _shrunk(observed / expected, variance)[0]
    return np.asarray(ratios * expected.sum() / max(np.sum(ratios * expected), 1e-300))[offset]


def _drift(neighbours: _Neighbours, fitted: Floats) -> Floats:
    """How each digit's own attraction changes with age, as far as other ages with it foretell.

    A value's own count is left out, so a real cohort is not taken for a preference.
    """
    kept = neighbours.by_heap(neighbours.observed) / neighbours.by_heap(neighbours.expected)
    if np.median(kept) > HEAVY_ROUNDING:
        return np.ones(len(fitted))
    foretold = np.zeros(len(fitted))
    noise = np.sqrt(fitted + 1)
    residuals = (neighbours.observed - fitted) / (fitted + noise)
    kernel = np.exp(-0.5 * (np.arange(-4, 5) / DRIFT_REACH) ** 2) * (np.arange(-4, 5) != 0)
    for offset in np.unique(neighbours.offset):
        own = neighbours.offset == offset
        _, first, place = np.unique(
            neighbours.position[own], return_index=True, return_inverse=True
        )
        near = convolve1d(residuals[own][first], kernel, mode="constant")
        foretold[own] = (near / kernel.sum())[place]
    spread = np.sum(foretold**2)
    if not spread:
        return np.ones(len(fitted))
    slope = np.sum(foretold * residuals) / spread
    is_evident = slope > EVIDENCE * np.sqrt(2 * np.mean(residuals**2) / spread)
    return np.asarray(np.maximum(1 + is_evident * min(slope, 1.5) * foretold, 0.1))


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
    # A heap or two beside a small cohort are no habit of rounding.
    is_evident &= is_evident.sum() >= min(LEAST_HEAPS_FOR_A_HABIT, len(rates) / 3)
    # Once most heaps show rounding, a weak signal at another is more likely true than not.
    is_evident |= np.average(is_evident, weights=1 / variance) > 0.5
    # But a heap that shows none, and clearly less than those around it, borrows none.
    margin = EVIDENCE * np.sqrt(variance)
    around = _local_mean(rates, 1 / (variance + np.median(variance)))
    is_evident &= (rates > margin) | (rates > np.maximum(around - margin, 0))
    return shrunk * is_evident, uncertainty * is_evident


def _local_mean(values: Floats, weights: Floats) -> Floats:
    totals = (gaussian_filter1d(own, POOLING_REACH) for own in (values * weights, weights))
    return np.asarray(np.divide(*totals))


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
