"""Array types and the compiler settings that every inner loop shares."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Keys = NDArray[np.uint64]

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile a loop with numba: cached on disk, and free of the GIL so that threads scale.

    There is no fastmath. Reordered sums would differ between processors and could flip a draw.
    """
    import numba

    # numba names the cache after the function, and notices changes only in its own file.
    function.__qualname__ += "_" + _digest(Path(function.__code__.co_filename).parent)
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


@cache
def _digest(folder: Path) -> str:
    sources = (path.read_bytes() for path in sorted(folder.glob("*.py")))
    loops = b"".join(source for source in sources if b"@compiled" in source)
    return hashlib.md5(loops, usedforsecurity=False).hexdigest()[:8]


def run_starts(sorted_values: NDArray[Any]) -> Ints:
    """Where each run of equal values starts, followed by the array's length."""
    if len(sorted_values) == 0:
        return np.zeros(1, np.int64)
    changes = np.flatnonzero(sorted_values[1:] != sorted_values[:-1]) + 1
    return np.concatenate(([0], changes, [len(sorted_values)]))
