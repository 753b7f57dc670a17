"""Spreads independent pieces of work over threads or a cluster, and watches over long work."""

import importlib
import os
import time
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial
from threading import Event, Thread
from typing import Any, TypeVar

from popsmith.core.cluster import SECONDS_WITHOUT_WORKERS, connect
from popsmith.core.progress import Interrupts, Task, current_task

Item = TypeVar("Item")
Result = TypeVar("Result")

SECONDS_BETWEEN_CHECKS = 0.2
# After that, a thread that is still inside a compiled loop is left to end by itself.
SECONDS_TO_STOP = 2.0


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
    dask_wait_seconds: float = SECONDS_WITHOUT_WORKERS
    interrupts: Interrupts = field(default_factory=Interrupts)

    def map(
        self, function: Callable[[Item], Result], items: Sequence[Item], activity: str
    ) -> list[Result]:
        """Apply `function` to every item on this machine's threads, keeping their order."""
        stop = Event()
        tasks = [Task(stop) for _ in items]
        futures: list[Future[Result]] = [Future() for _ in items]
        queue = deque(zip(items, tasks, futures, strict=True))
        # Daemons, unlike an executor's threads, do not keep an interrupted dbt alive.
        threads = [
            Thread(target=_work, args=(function, queue), daemon=True)
            for _ in range(min(self.threads, len(items)))
        ]
        try:
            for thread in threads:
                thread.start()
            return self._gather(futures, activity, partial(_stage, tasks))
        finally:
            queue.clear()
            stop.set()
            deadline = time.monotonic() + SECONDS_TO_STOP
            for thread in filter(Thread.is_alive, threads):
                thread.join(deadline - time.monotonic())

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
        with connect(self.dask_scheduler, self.dask_wait_seconds) as cluster:
            return self._gather(cluster.submit(function, shared, items), activity, cluster.stage)

    def _gather(
        self, futures: list[Future[Result]], activity: str, stage: Callable[[], str | None]
    ) -> list[Result]:
        """Within another `map`, the progress becomes that task's stage, so one line is printed."""
        outer = current_task.get()
        task = outer or Task(self.interrupts.current)
        started = checked = reported = time.monotonic()
        pause = min(SECONDS_BETWEEN_CHECKS, self.seconds_between_reports)
        # Read in order, so that the error raised is the same on every run.
        results: list[Result] = []
        while len(results) < len(futures):
            task.check()
            if wait([futures[len(results)]], pause).done:
                results.append(futures[len(results)].result())
            if (now := time.monotonic()) - checked < pause or len(results) == len(futures):
                continue
            checked = now
            if len(futures) > 1:
                done = f"{activity}: {sum(map(Future.done, futures))} of {len(futures)} done"
                task.stage = "; ".join(filter(None, (done, stage())))
            else:
                own = stage()
                task.stage = f"{activity}: {own}" if outer and own else own or activity
            if not outer and now - reported >= self.seconds_between_reports:
                self.report(f"{task.stage} ({now - started:.0f} s)")
                reported = now
        return results


def _work(
    function: Callable[[Item], Result], queue: deque[tuple[Item, Task, Future[Result]]]
) -> None:
    with suppress(IndexError):  # the queue is empty
        while True:
            item, task, future = queue.popleft()
            current_task.set(task)
            try:
                future.set_result(function(item))
            except BaseException as error:
                future.set_exception(error)
            task.stage = None


def _stage(tasks: list[Task]) -> str | None:
    """That of the earliest task that is running."""
    return next(filter(None, (task.stage for task in tasks)), None)


@cache
def import_in_background(*modules: str) -> None:
    """In order, once. A later `import` of one of them waits until it is loaded."""
    Thread(target=lambda: list(map(importlib.import_module, modules))).start()


def spread(function: Callable[[Item], Result], items: Iterable[Item], threads: int) -> list[Result]:
    """A plain parallel map, for the inside of one solve."""
    task = current_task.get()

    def unless_stopped(item: Item) -> Result:
        if task:
            task.check()
        return function(item)

    if threads <= 1:
        return [unless_stopped(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(unless_stopped, items))
