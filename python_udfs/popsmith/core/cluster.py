"""Connects to an existing Dask cluster."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

import popsmith
from popsmith.core.errors import PopsmithError

SECONDS_TO_CONNECT = 30


class _Parcel:
    """Keeps Dask from searching a large argument for tasks."""

    def __init__(self, content: Any) -> None:
        self.content = content


@contextmanager
def cluster_executor(scheduler: str, shared: Any) -> Iterator[tuple[Executor, Any]]:
    """An executor, and a handle that stands for `shared` among its tasks' arguments."""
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
        # A task, unlike scattered data, is run again if the worker that holds its result dies.
        handle = client.submit(_received, _Parcel(shared), popsmith.__version__, pure=False)
        yield client.get_executor(pure=False), handle


def _received(parcel: _Parcel, version: str) -> Any:
    if version != popsmith.__version__:
        raise PopsmithError(
            f"A Dask worker has dbt-popsmith {popsmith.__version__}, but dbt has {version}. "
            "Install the same version on every worker."
        )
    return parcel.content
