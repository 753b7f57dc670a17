"""Array types, and the runs of a sorted array."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Keys = NDArray[np.uint64]


def run_starts(sorted_values: NDArray[Any]) -> Ints:
    """Where each run of equal values starts, followed by the array's length."""
    if len(sorted_values) == 0:
        return np.zeros(1, np.int64)
    changes = np.flatnonzero(sorted_values[1:] != sorted_values[:-1]) + 1
    return np.concatenate(([0], changes, [len(sorted_values)]))


def sums_by(groups: NDArray[Any], weights: NDArray[Any], n_groups: int = 0) -> Floats:
    return np.asarray(np.bincount(groups, weights, n_groups), np.float64)
