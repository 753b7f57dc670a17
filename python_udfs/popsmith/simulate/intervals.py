"""Distributions as SQL draws from them: each outcome owns an interval of (0, 1)."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from popsmith.core.arrays import Floats, Ints, run_starts

# Draws have 32 bits. Ends on that grid lose nothing, and ignore the last bits of a fit.
GRID = 2.0**32


class Intervals(NamedTuple):
    owner: Ints
    outcome: NDArray[Any]
    lower: Floats
    upper: Floats


def intervals(owners: Ints, outcomes: NDArray[Any], weights: Floats) -> Intervals:
    """`owners` is sorted. Each owner's intervals cover (0, 1) without gap or overlap."""
    if not len(owners):
        return Intervals(owners, outcomes, weights, weights)
    starts = run_starts(owners)
    lengths = np.diff(starts)
    shares = weights / np.repeat(np.add.reduceat(weights, starts[:-1]), lengths)
    # Whole numbers add up exactly, however many owners come before.
    ticks = np.cumsum(np.round(shares * 2.0**40).astype(np.uint64))
    ticks -= np.repeat(np.append(np.uint64(0), ticks[starts[1:-1] - 1]), lengths)
    upper = np.round(ticks / np.repeat(ticks[starts[1:] - 1], lengths) * GRID) / GRID
    lower = np.append(0.0, upper[:-1])
    lower[starts[:-1]] = 0.0
    kept = upper > lower
    return Intervals(owners[kept], outcomes[kept], lower[kept], upper[kept])
