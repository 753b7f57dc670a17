"""Spreads independent pieces of work over threads, and reports on those that take long."""

import os
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import TypeVar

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

    def map(
        self, function: Callable[[Item], Result], items: Sequence[Item], activity: str
    ) -> list[Result]:
        """Apply `function` to every item, keeping their order, with progress on long work."""
        started = time.monotonic()
        pool = ThreadPoolExecutor(self.threads)
        try:
            futures = [pool.submit(function, item) for item in items]
            while True:
                done, waiting = wait(futures, self.seconds_between_reports, "FIRST_EXCEPTION")
                if not waiting or any(future.exception() for future in done):
                    # Read in order, so that the error raised is the same on every run.
                    return [future.result() for future in futures]
                elapsed = time.monotonic() - started
                self.report(f"{activity}: {len(done)} of {len(items)} done after {elapsed:.0f} s")
        finally:
            pool.shutdown(cancel_futures=True)


def spread(function: Callable[[Item], Result], items: Iterable[Item], threads: int) -> list[Result]:
    """A plain parallel map, for the inside of one solve."""
    if threads <= 1:
        return [function(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(function, items))
