"""The methods of the R package heaping: cut a heap to the mean of its two neighbours, and draw the
excess anew from a distribution truncated to the window."""

from collections.abc import Callable

import numpy as np
from scipy import ndimage, stats

from popsmith.core.arrays import Floats, Ints
from popsmith.heaping.histogram import Histogram, Outflow

LogDensity = Callable[[Ints], Floats]


def neighbour_outflows(
    histogram: Histogram, method: str, sd: float | None, two_widths: bool
) -> list[Outflow]:
    """With `two_widths`, as for ten-year heaps, half the draws use a window narrower by one."""
    counts, log_density = histogram.counts, _log_density(histogram, method, sd)
    outflows = []
    for heap in histogram.heaps[counts[histogram.heaps] > 0]:
        neighbours = [p for p in (heap - 1, heap + 1) if 0 <= p < len(counts)]
        expected = float(counts[neighbours].mean()) if neighbours else float(counts[heap])
        positions = histogram.window(heap)
        shares = np.zeros(len(positions))
        for narrowed_by in range(1 + two_widths):
            window = histogram.window(heap, narrowed_by)
            density = log_density(window)
            mass = np.exp(density - density.max())
            if method != "unif":
                # A continuous draw from the range is rounded, so each end has half a step.
                mass[[0, -1]] /= 2
            shares[window - positions[0]] += mass / mass.sum() / (1 + two_widths)
        ratio = counts[heap] / expected if expected else np.inf
        outflows.append(Outflow(heap, ratio, positions, max(counts[heap] - expected, 0) * shares))
    return outflows


def _log_density(histogram: Histogram, method: str, sd: float | None) -> LogDensity:
    values, counts, step = histogram.values, histogram.counts, histogram.resolution
    if method == "lnorm" and counts[values > 0].any():
        mean, spread = _moments(np.log(values[values > 0]), counts[values > 0])
        fitted = stats.lognorm(max(spread, 1e-3), scale=np.exp(mean))
        return lambda positions: fitted.logpdf(np.maximum(values[positions], step / 4))
    if method == "norm":
        unheaped = counts.copy()
        unheaped[histogram.heaps] = 0
        spread = sd or _robust_sd(values, unheaped if unheaped.any() else counts) or step
        fitted = stats.norm(_moments(values, counts)[0], spread)
        return lambda positions: fitted.logpdf(values[positions])
    if method == "kernel":
        # Silverman's rule, and at least the window, within which the heap itself would dominate.
        width = 0.9 * _moments(values, counts)[1] * counts.sum() ** -0.2 / step
        smoothed = ndimage.gaussian_filter1d(counts, max(width, histogram.before, histogram.after))
        return lambda positions: np.log(smoothed[positions] + 1e-300)
    return lambda positions: np.zeros(len(positions))


def _moments(values: Floats, weights: Floats) -> tuple[float, float]:
    mean = np.average(values, weights=weights)
    return float(mean), float(np.sqrt(np.average((values - mean) ** 2, weights=weights)))


def _robust_sd(values: Floats, weights: Floats) -> float:
    """The median absolute deviation, scaled to equal a normal distribution's sd."""
    median = np.quantile(values, 0.5, weights=weights, method="inverted_cdf")
    deviation = np.quantile(np.abs(values - median), 0.5, weights=weights, method="inverted_cdf")
    return float(deviation / stats.norm.ppf(0.75))
