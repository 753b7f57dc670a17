"""The compiler settings that every inner loop shares."""

import hashlib
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile a loop with numba: cached on disk, and free of the GIL so that threads scale.

    There is no fastmath. Reordered sums would differ between processors and could flip a draw.
    """
    # numba names the cache after the function, and notices changes only in its own file.
    function.__qualname__ += "_" + _digest(Path(function.__code__.co_filename).parent)
    jit = partial(numba.njit, function, nogil=True, error_model="numpy")
    try:
        return cast(Function, jit(cache=True))
    except RuntimeError:  # numba found no folder that it may write to
        return cast(Function, jit(cache=False))


def subroutine(function: Function) -> Function:
    """Compile a function into the loops that call it. Called from Python, it runs as Python."""
    return register_jitable(error_model="numpy")(function)


@cache
def _digest(folder: Path) -> str:
    sources = (path.read_bytes() for path in sorted(folder.glob("*.py")))
    loops = b"".join(source for source in sources if __name__.encode() in source)
    return hashlib.md5(loops, usedforsecurity=False).hexdigest()[:8]
