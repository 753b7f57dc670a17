"""Connects to an existing Dask cluster."""

import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import popsmith
from popsmith.core.errors import PopsmithError

SECONDS_TO_CONNECT = 30
SECONDS_WITHOUT_WORKERS = 60.0


class _Parcel:
    """Keeps Dask from searching a large argument for tasks."""

    def __init__(self, content: Any) -> None:
        self.content = content


@dataclass
class Cluster:
    client: Any
    scheduler: str
    wait_seconds: float
    workers_seen: float = field(default_factory=time.monotonic)

    def submit(
        self, function: Callable[[Any, Any], Any], shared: Any, items: Iterable[Any]
    ) -> list[Future[Any]]:
        # A task, unlike scattered data, is run again if the worker that holds its result dies.
        handle = self.client.submit(_received, _Parcel(shared), popsmith.__version__, pure=False)
        executor = self.client.get_executor(pure=False)
        return [executor.submit(function, handle, item) for item in items]

    def stage(self) -> str:
        """Raises once there has been no worker for too long, at the start or later."""
        if workers := len(self.client.nthreads()):
            self.workers_seen = time.monotonic()
            return f"on {workers} Dask workers"
        if time.monotonic() - self.workers_seen > self.wait_seconds:
            raise PopsmithError(
                f"The Dask scheduler at {self.scheduler} has had no workers for "
                f"{self.wait_seconds:g} s. Start some, raise the plugin's `dask_wait_seconds`, or "
                "remove its `dask_scheduler`."
            )
        return f"waiting up to {self.wait_seconds:g} s for a Dask worker"


@contextmanager
def connect(scheduler: str, wait_seconds: float) -> Iterator[Cluster]:
    """Leaving it cancels the tasks that have not ended."""
    try:
        from distributed import Client
    except ImportError:
        raise PopsmithError("`dask_scheduler` needs Dask: install dbt-popsmith[dask].") from None
    try:
        client = Client(scheduler, timeout=SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise PopsmithError(
            f"The Dask scheduler at {scheduler} cannot be reached: {error}"
        ) from None
    with client:
        yield Cluster(client, scheduler, wait_seconds)


def _received(parcel: _Parcel, version: str) -> Any:
    if version != popsmith.__version__:
        raise PopsmithError(
            f"A Dask worker has dbt-popsmith {popsmith.__version__}, but dbt has {version}. "
            "Install the same version on every worker."
        )
    return parcel.content
