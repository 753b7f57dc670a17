"""The compiler settings that every inner loop shares, and the cache of compiled loops."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching
from numba.core.runtime import rtsys
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])
# `_QuickCache` leans on numba's internals. Other releases get numba's own cache.
QUICK_CACHE_RELEASES = [(0, 68)]


def compiled(function: Function) -> Function:
    """Compile a loop with numba: cached on disk, and free of the GIL so that threads scale.

    There is no fastmath. Reordered sums would differ between processors and could flip a draw.
    """
    # numba names the cache after the function, and notices changes only in its own file.
    function.__qualname__ += "_" + _digest(Path(function.__code__.co_filename).parent)
    is_quick = numba.version_info.short in QUICK_CACHE_RELEASES
    loop: Any = numba.njit(cache=not is_quick, nogil=True, error_model="numpy")(function)
    if is_quick:
        loop._cache = _QuickCache(function)
    return cast(Function, loop)


def subroutine(function: Function) -> Function:
    """Compile a function into the loops that call it. Called from Python, it runs as Python."""
    return register_jitable(error_model="numpy")(function)


@cache
def _digest(folder: Path) -> str:
    sources = (path.read_bytes() for path in sorted(folder.glob("*.py")))
    loops = b"".join(source for source in sources if __name__.encode() in source)
    return hashlib.md5(loops, usedforsecurity=False).hexdigest()[:8]


class _CodeAlone(caching.CompileResultCacheImpl):
    def reduce(self, result: Any) -> tuple[Any, ...]:
        """Loading an environment imports its module, and one without constants is never read."""
        *code, environments = super().reduce(result)
        return *code, [environment for environment in environments if environment.consts]


class _QuickCache(caching.FunctionCache):
    """Loads machine code without first loading the whole compiler and SciPy, as numba's does."""

    _impl_class = _CodeAlone

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            if (loaded := self._load_overload(signature, context)) is not None:
                return loaded
        return super().load_overload(signature, context)  # which prepares to compile
