"""Shares one region's households among its zones, by household size."""

import numpy as np
from scipy.special import softmax

from popsmith.core.arrays import Floats, Ints


def apportion(total: int, weights: Floats) -> Ints:
    """Whole shares of `total`, by largest remainder."""
    if total == 0:
        return np.zeros(len(weights), np.int64)
    exact = np.round(weights * (total / weights.sum()), 7)
    counts = np.floor(exact).astype(np.int64)
    counts[np.argsort(counts - exact, kind="stable")[: total - counts.sum()]] += 1
    return counts


def allocate(sizes: Ints, stock: Ints, households: Ints | None, persons: Ints | None) -> Ints:
    """size x zone. The zones' targets add up to the stock; household targets are met exactly.

    Zones are served in turn from what is left, the hardest first, so the last one's share is what
    it needs.
    """
    n_zones = len(households if households is not None else np.asarray(persons))
    counts, left = np.zeros((len(sizes), n_zones), np.int64), stock.copy()
    order = _hardest_first(sizes @ stock / stock.sum(), households, persons)
    for zone in order[:-1]:
        if not left.any():
            break
        wanted = None if persons is None else int(persons[zone])
        if households is not None:
            number = int(households[zone])
        else:
            number = round((wanted or 0) * left.sum() / max(sizes @ left, 1))
            number = min(max(number, int(bool(wanted))), int(left.sum()))
        counts[:, zone] = _take(sizes, left, number, wanted)
        left -= counts[:, zone]
    counts[:, order[-1]] = left
    return counts


def _hardest_first(mean_size: float, households: Ints | None, persons: Ints | None) -> Ints:
    if households is None or persons is None:
        return np.argsort(np.asarray(persons if households is None else households), kind="stable")
    oddness = np.abs(persons / np.maximum(households, 1) - mean_size)
    return np.argsort(-np.where(households == 0, np.inf, oddness), kind="stable")


def _take(sizes: Ints, left: Ints, number: int, persons: int | None) -> Ints:
    if persons is None or number == 0:
        return apportion(number, left.astype(float))
    # The mix of sizes nearest to the stock's, in relative entropy, that has the wanted mean.
    with np.errstate(divide="ignore"):
        log_stock = np.log(left)
    low, high = -20.0, 20.0
    for _ in range(40):
        tilt = (low + high) / 2
        shares = softmax(log_stock + tilt * sizes)
        low, high = (tilt, high) if shares @ sizes < persons / number else (low, tilt)
    taken = np.minimum(apportion(number, shares), left)
    taken += apportion(number - int(taken.sum()), (left - taken).astype(float))
    return _mend(sizes, left, taken, persons)


def _mend(sizes: Ints, left: Ints, taken: Ints, persons: int) -> Ints:
    """Exchanges households for larger or smaller ones while that brings the persons nearer."""
    gains = sizes[None, :] - sizes[:, None]
    while gap := persons - int(sizes @ taken):
        available = np.minimum(taken[:, None], (left - taken)[None, :])
        helps = (available > 0) & (np.abs(gap - gains) < abs(gap))
        if not helps.any():
            break
        # The smallest change of size that helps, between the sizes with most to spare.
        cost = np.where(helps, np.abs(gains) + 1 / (1 + available), np.inf)
        out, into = np.unravel_index(np.argmin(cost), cost.shape)
        times = min(max(gap // gains[out, into], 1), available[out, into])
        taken[out] -= times
        taken[into] += times
    return taken
