"""A user's dbt project with popsmith installed, driven in this process.

Starting dbt takes seconds and parsing a project takes more, so parsed projects are reused. That is
sound while tables are files, which dbt does not track, and the same models are enabled.
"""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir, suppress
from dataclasses import dataclass
from pathlib import Path

import duckdb
import jinja2
import pandas as pd
import yaml
from dbt.adapters.duckdb.connections import DuckDBConnectionManager
from dbt.cli.main import dbtRunner
from dbt_common.tests import enable_test_caching

PACKAGE = Path(__file__).parents[2]
MARTS = "main_popsmith"
_SOURCE = "".join(
    p.read_text() for f in ("macros", "models", "tests") for p in (PACKAGE / f).rglob("*.sql")
)
_READ = re.compile(r"popsmith\.(has_setting|ref_with|setting)\('([\w.]+)'")
_LEAVE_THE_GRAPH_ALONE = {"files", "keep_runs", "seed"}
_PARSE_TIME_READS = sorted(
    {r for r in _READ.findall(_SOURCE) if r[1] not in _LEAVE_THE_GRAPH_ALONE}
)
_SELECT_MACRO = """
{% macro select_into(name, sql) %}
    {% do run_query('create or replace table ' ~ name ~ ' as ' ~ render(sql)) %}
{% endmacro %}

{% macro table(name) %}
    {{ return(api.Relation.create(target.database, 'main', name)) }}
{% endmacro %}
"""
_manifests = {}
# Each macro is then parsed once per process, not once per project.
enable_test_caching()
_compile, _compiled = jinja2.Environment.compile, {}


def _compile_once(environment, source, *arguments, **options):
    """dbt compiles a model's template at every parse and every build."""
    if not isinstance(source, str):
        return _compile(environment, source, *arguments, **options)
    key = (type(environment), *environment.extensions, source, *arguments, *options.items())
    if key not in _compiled:
        _compiled[key] = _compile(environment, source, *arguments, **options)
    return _compiled[key]


jinja2.Environment.compile = _compile_once


class DbtFailed(Exception):
    """Its text is what dbt printed as errors."""


@dataclass
class Outcome:
    log: str
    results: object

    def status(self, name):
        return next(str(r.status) for r in self.results if r.node.name == name)


class Host:
    def __init__(self, folder, duckdb_threads=2, solver_threads=2):
        self.folder = self.working_folder = Path(folder)
        self.project = {}  # more keys for dbt_project.yml
        self.database = self.folder / "warehouse.duckdb"
        self._has_own_nodes = self.installs_functions = self.writes_artifacts = False
        (self.folder / "dbt_packages").mkdir(parents=True)
        (self.folder / "dbt_packages" / "popsmith").symlink_to(PACKAGE)
        (self.folder / "macros").mkdir()
        (self.folder / "macros" / "helpers.sql").write_text(_SELECT_MACRO)
        self.output = {
            "type": "duckdb",
            "path": str(self.database),
            "threads": 1,
            "settings": {"threads": duckdb_threads},
            "plugins": [
                {"module": "popsmith.plugin", "config": {"solver_threads": solver_threads}}
            ],
        }
        self.configure(None)

    def adopt(self, folder, database):
        """Run dbt in a project that something else wrote."""
        self.folder = self.working_folder = Path(folder)
        self.database, self._has_own_nodes = self.folder / database, True

    def configure(self, settings):
        """Write the project's files, with `settings` as the popsmith var."""
        self.settings = settings
        project = {
            "name": "host",
            "profile": "host",
            "flags": {"send_anonymous_usage_stats": False},
        } | self.project
        if settings is not None:
            project["vars"] = project.get("vars", {}) | {"popsmith": settings}
        profiles = {"host": {"target": "test", "outputs": {"test": self.output}}}
        for name, content in (("dbt_project.yml", project), ("profiles.yml", profiles)):
            (self.folder / name).write_text(yaml.safe_dump(content, sort_keys=False))

    def add_node(self, path, text):
        """A model, source or test of the host's own. The project is then parsed afresh."""
        self._has_own_nodes = True
        (self.folder / path).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / path).write_text(text)

    def write(self, **tables):
        """Text becomes <name>.csv, and a DataFrame <name>.parquet."""
        for name, table in tables.items():
            if isinstance(table, str):
                (self.folder / f"{name}.csv").write_text(table, encoding="utf-8")
            else:
                table.to_parquet(self.folder / f"{name}.parquet", index=False)

    def build(self, settings, *arguments, **tables):
        self.write(**tables)
        self.configure(settings)
        # Writing the warehouse functions would take a third of every test's time.
        skipped = [] if self.installs_functions else ["--exclude", "popsmith.warehouse"]
        return self.dbt("build", *arguments, *skipped)

    def select(self, sql, **tables):
        """Render Jinja and run it. Each DataFrame is first stored as `table('<name>')`."""
        with duckdb.connect(self.database) as connection:
            for name, table in tables.items():
                connection.register("frame", table)
                connection.execute(f'create or replace table "{name}" as from frame')
        self.operation("select_into", name="selected", sql=sql)
        return self.query("from selected")

    def operation(self, macro, **arguments):
        return self.dbt("run-operation", macro, "--args", json.dumps(arguments))

    def query(self, sql) -> pd.DataFrame:
        """Read as an analyst would: read-only, without the plugin, with the marts in the path."""
        with duckdb.connect(self.database, read_only=True) as connection:
            if connection.sql(f"from duckdb_schemas() where schema_name = '{MARTS}'").fetchall():
                connection.execute(f"set search_path = '{MARTS},main'")
            return connection.sql(sql).df()

    def value(self, sql):
        return self.query(sql).iloc[0, 0]

    def dbt(self, *arguments):
        if self._has_own_nodes:
            return self._invoke(arguments, None)
        shape = tuple(_parse_time_read(self.settings, *read) for read in _PARSE_TIME_READS)
        key = json.dumps([self.settings is None, shape])
        if key not in _manifests:
            _manifests[key] = self._invoke(["parse"], None).results
        return self._invoke(arguments, _manifests[key])

    def _invoke(self, arguments, manifest):
        printed, errors = [], []

        def collect(event):
            if event.info.level != "debug":
                printed.append(event.info.msg)
            if event.info.level == "error":
                errors.append(event.info.msg)

        quiet = ["--log-level", "none", "--log-level-file", "none", "--no-use-colors"]
        # The manifest takes a fifth of a small build's time to write.
        quiet += [] if self.writes_artifacts else ["--no-write-json"]
        try:
            # dbt inspects its call stack at every start, which is slow under pytest's frames.
            with chdir(self.working_folder), ThreadPoolExecutor(1) as thread:
                runner = dbtRunner(manifest, [collect])
                result = thread.submit(runner.invoke, [*arguments, *quiet]).result()
        finally:
            release_database()
        if not result.success:
            raise DbtFailed("\n".join([*errors, str(result.exception or "")]))
        return Outcome("\n".join(printed), result.result)


def _parse_time_read(settings, macro, path):
    for key in path.split("."):
        settings = settings.get(key) if isinstance(settings, dict) else None
    if path == "reweight.integerise":
        return settings == "none"
    return settings if macro == "setting" else settings is not None


def release_database():
    with suppress(Exception):  # dbt-duckdb raises a plain one where the command opened none
        DuckDBConnectionManager.env().close()
    DuckDBConnectionManager.close_all_connections()
