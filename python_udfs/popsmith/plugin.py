"""The dbt-duckdb plugin, which registers the SQL functions. No other module knows dbt."""

import gc
import inspect
from functools import cache, partial
from importlib.metadata import version
from typing import Any

import duckdb
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt.adapters.events.logging import AdapterLogger
from dbt_common.clients import jinja as dbt_jinja
from duckdb.func import FunctionNullHandling, PythonUDFType
from pydantic import PositiveInt

from popsmith import __version__
from popsmith.errors import PopsmithError
from popsmith.parallel import Workers
from popsmith.settings.base import Settings, check
from popsmith.templates import kept_template
from popsmith.udfs import all_udfs
from popsmith.udfs.definition import Context

OBJECTS_PER_COLLECTION = 500_000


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
        _spare_the_collector()
        _keep_compiled_macros()

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        context = Context(self._workers, partial(_query, conn))
        for udf in all_udfs():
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


@cache
def _spare_the_collector() -> None:
    """Loading a library sets off hundreds of collections, and a full one walks dbt's project.

    Only once: a process that runs dbt repeatedly must be able to free its later projects.
    """
    gc.freeze()
    young, *older = gc.get_threshold()
    if 0 < young < OBJECTS_PER_COLLECTION:
        gc.set_threshold(OBJECTS_PER_COLLECTION, *older)


@cache
def _keep_compiled_macros() -> None:
    """dbt compiles each macro afresh in every process. Those of other packages are left to it."""
    templates = getattr(dbt_jinja, "template_cache", None)
    if templates is None or not hasattr(templates, "file_cache"):
        return
    as_dbt_does, dialect = templates.get_node_template, version("dbt-common")

    def get_node_template(macro: Any) -> Any:
        source = macro.macro_sql
        if source not in templates.file_cache and getattr(macro, "package_name", "") == "popsmith":
            with dbt_jinja.catch_jinja(macro):
                environment = dbt_jinja.get_environment(macro)
                templates.file_cache[source] = kept_template(source, environment, dialect)
        return as_dbt_does(macro)

    templates.get_node_template = get_node_template


def _query(conn: duckdb.DuckDBPyConnection, sql: str) -> list[tuple[Any, ...]]:
    with conn.cursor() as cursor:
        try:
            return cursor.execute(sql).fetchall()
        except duckdb.Error as error:
            raise PopsmithError(f"A table could not be read. DuckDB says: {error}") from None
