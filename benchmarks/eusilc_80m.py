"""The simulate route on EU-SILC with weights x 1000, with DuckDB held to 4 GB."""

from pathlib import Path

from benchmarks.eusilc import measure
from benchmarks.harness import Lines


def run(scratch: Path) -> Lines:
    yield from measure(scratch, 1000, {"memory_limit": "4GB"})
