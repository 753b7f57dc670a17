"""The dbt-duckdb plugin, which registers the SQL functions. No other module knows dbt."""

import inspect
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import duckdb
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt.adapters.events.logging import AdapterLogger
from duckdb.func import FunctionNullHandling, PythonUDFType
from pydantic import PositiveInt

from popsmith import __version__, calls
from popsmith.assemble import udfs as assemble
from popsmith.core import scratch
from popsmith.core.cluster import SECONDS_WITHOUT_WORKERS
from popsmith.core.errors import PopsmithError
from popsmith.core.parallel import Workers
from popsmith.core.progress import Interrupts
from popsmith.core.settings import Positive, Settings, check
from popsmith.core.sql_text import literal
from popsmith.core.udf import Context
from popsmith.heaping import udfs as heaping
from popsmith.inputs import udfs as inputs
from popsmith.inputs.files import udfs as files
from popsmith.reweight import udfs as reweight
from popsmith.simulate.udfs import households, quality, steps
from popsmith.weights import udfs as weights

_UDFS = [
    udf
    for module in (
        calls,
        files,
        inputs,
        weights,
        reweight,
        steps,
        households,
        quality,
        assemble,
        heaping,
    )
    for udf in module.UDFS
]


class _PluginSettings(Settings):
    solver_threads: PositiveInt | None = None
    dask_scheduler: str | None = None
    dask_wait_seconds: Positive = SECONDS_WITHOUT_WORKERS


class _InterruptibleCursor:
    """dbt interrupts its cursors on Ctrl-C, but DuckDB cannot end a function that is running."""

    def __init__(self, cursor: duckdb.DuckDBPyConnection, interrupts: Interrupts) -> None:
        self._cursor, self._interrupts = cursor, interrupts

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cursor, name)

    def interrupt(self) -> None:
        self._cursor.interrupt()
        self._interrupts.interrupt()


class Plugin(BasePlugin):
    def initialize(self, plugin_config: dict[str, Any]) -> None:
        # dbt-duckdb mixes the profile's DuckDB settings into each plugin's own.
        inherited = (self.creds and self.creds.settings) or {}
        own = {name: value for name, value in plugin_config.items() if name not in inherited}
        try:
            settings, self._fault = check(_PluginSettings, own, "profile: plugins.config"), None
        except PopsmithError as error:
            # Raised here, it would stop the project's own models too.
            settings, self._fault = _PluginSettings(), str(error)
        self._profile_settings = [f"set {k} = {literal(str(v))}" for k, v in inherited.items()]
        scratch.remove_abandoned_folders()
        threads = settings.solver_threads or Workers().threads
        self._workers = Workers(
            threads,
            AdapterLogger("popsmith").info,
            dask_scheduler=settings.dask_scheduler,
            dask_wait_seconds=settings.dask_wait_seconds,
        )

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        bound = (conn, self._profile_settings)
        context = Context(self._workers, partial(_query, *bound), partial(_evaluate, *bound))
        for udf in _UDFS:
            function = partial(udf.run, context)
            # DuckDB counts the parameters in the signature.
            function.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
                [
                    inspect.Parameter(f"argument_{index}", inspect.Parameter.POSITIONAL_ONLY)
                    for index in range(len(udf.parameters))
                ]
            )
            conn.create_function(
                udf.name,
                function,
                [conn.sqltype(parameter) for parameter in udf.parameters],
                conn.sqltype(udf.returns),
                type=PythonUDFType.ARROW,
                null_handling=FunctionNullHandling.SPECIAL,
                # Or the optimiser may run a solve while it plans, and again for each use.
                side_effects=True,
            )

    def configure_cursor(self, cursor: duckdb.DuckDBPyConnection) -> None:
        """Lets the macros see that the plugin is loaded, and whether they can use it."""
        cursor.execute(f"set variable popsmith_version = '{__version__}'")
        if self._fault:
            cursor.execute(f"set variable popsmith_fault = {literal(self._fault)}")

    def modify_cursor(self, cursor: duckdb.DuckDBPyConnection) -> _InterruptibleCursor:
        # After an interrupt, only the hooks and later commands open cursors.
        self._workers.interrupts.renew()
        return _InterruptibleCursor(cursor, self._workers.interrupts)


@contextmanager
def _cursor(
    conn: duckdb.DuckDBPyConnection, settings: list[str], failure: str
) -> Iterator[duckdb.DuckDBPyConnection]:
    with conn.cursor() as cursor:
        try:
            for statement in settings:
                cursor.execute(statement)
            yield cursor
        except duckdb.Error as error:
            raise PopsmithError(f"{failure} DuckDB says: {error}") from None


def _query(conn: duckdb.DuckDBPyConnection, settings: list[str], sql: str) -> list[tuple[Any, ...]]:
    with _cursor(conn, settings, "A table could not be read.") as cursor:
        return cursor.execute(sql).fetchall()


def _evaluate(
    conn: duckdb.DuckDBPyConnection, settings: list[str], sql: str, given: Any
) -> dict[str, Any]:
    with _cursor(conn, settings, "A rule could not be applied.") as cursor:
        return dict(cursor.register("given", given).execute(sql).fetchnumpy())
