"""The dbt-duckdb plugin, which registers the SQL functions. No other module knows dbt."""

import inspect
from functools import partial
from typing import Any

import duckdb
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt.adapters.events.logging import AdapterLogger
from duckdb.func import FunctionNullHandling, PythonUDFType
from pydantic import PositiveInt

from popsmith import __version__, calls
from popsmith.assemble import udfs as assemble
from popsmith.core.errors import PopsmithError
from popsmith.core.parallel import Workers
from popsmith.core.settings import Settings, check
from popsmith.core.udf import Context
from popsmith.heaping import udfs as heaping
from popsmith.inputs import udfs as inputs
from popsmith.inputs.files import udfs as files
from popsmith.reweight import udfs as reweight
from popsmith.simulate.udfs import households, steps
from popsmith.weights import udfs as weights

_UDFS = [
    udf
    for module in (calls, files, inputs, weights, reweight, steps, households, assemble, heaping)
    for udf in module.UDFS
]


class _PluginSettings(Settings):
    solver_threads: PositiveInt | None = None
    dask_scheduler: str | None = None


class Plugin(BasePlugin):
    def initialize(self, plugin_config: dict[str, Any]) -> None:
        # dbt-duckdb mixes the profile's DuckDB settings into each plugin's own.
        inherited = (self.creds and self.creds.settings) or {}
        own = {name: value for name, value in plugin_config.items() if name not in inherited}
        settings = check(_PluginSettings, own, "profile: plugins.config")
        threads = settings.solver_threads or Workers().threads
        self._workers = Workers(
            threads, AdapterLogger("popsmith").info, dask_scheduler=settings.dask_scheduler
        )

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        context = Context(self._workers, partial(_query, conn))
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
        """Lets the macros see that the plugin is loaded, and which version it is."""
        cursor.execute(f"set variable popsmith_version = '{__version__}'")


def _query(conn: duckdb.DuckDBPyConnection, sql: str) -> list[tuple[Any, ...]]:
    with conn.cursor() as cursor:
        try:
            return cursor.execute(sql).fetchall()
        except duckdb.Error as error:
            raise PopsmithError(f"A table could not be read. DuckDB says: {error}") from None
