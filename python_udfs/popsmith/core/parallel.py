"""Spreads independent pieces of work over threads or a cluster, and reports on long work."""

import importlib
import os
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from functools import cache, partial
from threading import Thread
from typing import Any, TypeVar

from popsmith.core.cluster import cluster_executor

Item = TypeVar("Item")
Result = TypeVar("Result")


def _available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Workers:
    """Where solves run. Results never depend on it."""

    threads: int = field(default_factory=_available_cores)
    report: Callable[[str], None] = lambda message: None
    seconds_between_reports: float = 10.0
    dask_scheduler: str | None = None

    def map(
        self, function: Callable[[Item], Result], items: Sequence[Item], activity: str
    ) -> list[Result]:
        """Apply `function` to every item on this machine's threads, keeping their order."""
        pool = ThreadPoolExecutor(self.threads)
        try:
            return self._gather([pool.submit(function, item) for item in items], activity)
        finally:
            pool.shutdown(cancel_futures=True)

    def distribute(
        self,
        function: Callable[[Any, Item], Result],
        shared: Any,
        items: Sequence[Item],
        activity: str,
    ) -> list[Result]:
        """`map` of `function(shared, item)`, on the cluster if there is one."""
        if self.dask_scheduler is None:
            return self.map(partial(function, shared), items, activity)
        with cluster_executor(self.dask_scheduler, shared) as (executor, handle):
            return self._gather([executor.submit(function, handle, i) for i in items], activity)

    def _gather(self, futures: list[Future[Result]], activity: str) -> list[Result]:
        started = time.monotonic()
        while True:
            done, waiting = wait(futures, self.seconds_between_reports, "FIRST_EXCEPTION")
            if not waiting or any(future.exception() for future in done):
                # Read in order, so that the error raised is the same on every run.
                return [future.result() for future in futures]
            elapsed = time.monotonic() - started
            self.report(f"{activity}: {len(done)} of {len(futures)} done after {elapsed:.0f} s")


@cache
def import_in_background(*modules: str) -> None:
    """In order, once. A later `import` of one of them waits until it is loaded."""
    Thread(target=lambda: list(map(importlib.import_module, modules))).start()


def spread(function: Callable[[Item], Result], items: Iterable[Item], threads: int) -> list[Result]:
    """A plain parallel map, for the inside of one solve."""
    if threads <= 1:
        return [function(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(function, items))
