"""The simulate route at 80 M persons, with DuckDB limited to 4 GB."""

from pathlib import Path

from benchmarks.eusilc import compared, scaled_case
from benchmarks.harness import Lines, Project


def run(scratch: Path) -> Lines:
    project = Project(scratch / "popsmith", scaled_case(1000), {"memory_limit": "4GB"})
    yield from compared(project, {"the route's models": project.run_route()}, repeats=1)
