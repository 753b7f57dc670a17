"""Runs dbt and its peers in fresh processes, and measures their time and memory.

A benchmark is a module with `run(scratch)`, which yields (label, value) lines.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from statistics import median
from typing import Any

import duckdb
import yaml

PACKAGE = Path(__file__).parent.parent
DBT = [str(Path(sys.executable).with_name("dbt"))]
LOADED_DBT = [sys.executable, "-P", str(PACKAGE / "benchmarks" / "loaded_dbt.py")]
# A child's peak memory starts at its parent's, so a small process stands between.
_LAUNCHER = """
import os, sys
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
with open(sys.argv[1], "w") as file:
    print(usage.ru_maxrss, usage.ru_utime + usage.ru_stime, file=file)
sys.exit(bool(status))
"""
Lines = Iterator[tuple[str, str]]


class Skipped(Exception):
    """The benchmark needs something that this machine lacks."""


@dataclass(frozen=True)
class Process:
    seconds: float
    peak_gb: float
    cpu_seconds: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.cpu_seconds:.1f} s of CPU, {self.peak_gb:.2f} GB"


@dataclass(frozen=True)
class Build:
    process: Process
    seconds: float  # from the first model's start to the last model's end
    by_model: dict[str, float]


def data_folder() -> Path:
    folder = Path(os.environ.get("POPSMITH_DATA", PACKAGE.parent / "shared" / "data"))
    if not folder.is_dir():
        raise Skipped("set POPSMITH_DATA to the folder of public data")
    return folder.resolve()


def run_process(command: Sequence[str | Path], folder: Path, **environment: str) -> Process:
    log, peak = folder / "process.log", folder / "process.peak"
    started = time.perf_counter()
    with log.open("w") as output:
        ended = subprocess.run(
            [sys.executable, "-S", "-c", _LAUNCHER, peak, *command],
            cwd=folder,
            stdout=output,
            stderr=output,
            env=os.environ | environment,
        )
    if ended.returncode:
        raise RuntimeError(f"{command[0]} failed:\n{log.read_text()[-3000:]}")
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    memory, cpu_seconds = map(float, peak.read_text().split())
    return Process(time.perf_counter() - started, memory * bytes_per_unit / 1e9, cpu_seconds)


class Project:
    """A user's project with popsmith installed."""

    def __init__(
        self, folder: Path, variables: dict[str, Any], duckdb_settings: dict[str, str] | None = None
    ) -> None:
        self.folder, self.database = folder, folder / "bench.duckdb"
        (folder / "models").mkdir(parents=True)
        (folder / "dbt_packages").mkdir()
        (folder / "dbt_packages" / "popsmith").symlink_to(PACKAGE)
        output = {
            "type": "duckdb",
            "path": str(self.database),
            "threads": 2,
            "settings": duckdb_settings or {},
            "plugins": [{"module": "popsmith.plugin"}],
        }
        flags = {"send_anonymous_usage_stats": False}
        files = {
            "dbt_project.yml": {
                "name": "bench",
                "profile": "bench",
                "flags": flags,
                "vars": variables,
            },
            "profiles.yml": {"bench": {"target": "local", "outputs": {"local": output}}},
        }
        for name, content in files.items():
            (folder / name).write_text(yaml.safe_dump(content, sort_keys=False))

    def add_model(self, name: str, sql: str) -> None:
        config = "{{ config(materialized='table') }}\n"
        (self.folder / "models" / f"{name}.sql").write_text(config + sql)

    def run(self, *arguments: str, **environment: str) -> Build:
        """`dbt run`: the models, without their data tests."""
        return self._run([*DBT, "run"], arguments, environment)

    def build(self, **environment: str) -> Build:
        """The whole `dbt build`, with its data tests, in a new warehouse."""
        self.database.unlink(missing_ok=True)
        return self._run([*DBT, "build"], (), environment)

    def run_route(self, *arguments: str, loaded: bool = False, repeats: int = 1) -> Build:
        """The median build of the route's models, each in a new warehouse and process.

        `loaded` loads the Python libraries before the first model, not in the one that needs them.
        """
        builds = []
        for _ in range(repeats):
            self.database.unlink(missing_ok=True)
            selection = (*arguments, "--exclude", "popsmith.warehouse")
            builds.append(self._run([*(LOADED_DBT if loaded else DBT), "run"], selection, {}))
        return sorted(builds, key=lambda build: build.seconds)[repeats // 2]

    def _run(self, dbt: list[str], arguments: Sequence[str], environment: dict[str, str]) -> Build:
        process = run_process([*dbt, *arguments], self.folder, **environment)
        results = json.loads((self.folder / "target" / "run_results.json").read_text())["results"]
        models = [result for result in results if result["unique_id"].startswith("model.")]
        steps = [step for model in models for step in model["timing"]]
        first = min(datetime.fromisoformat(step["started_at"]) for step in steps)
        last = max(datetime.fromisoformat(step["completed_at"]) for step in steps)
        by_model = {model["unique_id"].split(".")[-1]: model["execution_time"] for model in models}
        return Build(process, (last - first).total_seconds(), by_model)

    def value(self, sql: str) -> Any:
        with duckdb.connect(self.database, read_only=True) as connection:
            return connection.sql(sql).fetchall()[0][0]

    def copy_seconds(self, *relations: str, repeats: int = 3) -> float:
        """The yardstick: the median time that DuckDB takes just to write the same tables."""
        seconds = []
        with duckdb.connect(self.database) as connection:
            for _ in range(repeats):
                started = time.perf_counter()
                for relation in relations:
                    connection.execute(f"create or replace table plain_copy as from {relation}")
                seconds.append(time.perf_counter() - started)
                connection.execute("drop table plain_copy")
        return median(seconds)
