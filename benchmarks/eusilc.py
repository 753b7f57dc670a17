"""The simulate route on EU-SILC with weights x 100, beside a plain copy of its result."""

from pathlib import Path
from typing import Any

import yaml

from benchmarks.harness import PACKAGE, Build, Lines, Project, data_folder
from popsmith.core.sql_text import literal

CASE = PACKAGE / "examples" / "public_data" / "cases" / "eusilc_simulated.yml"
MARTS = ("main_popsmith.simulated_persons", "main_popsmith.simulated_households")


def scaled_case(factor: int) -> dict[str, Any]:
    variables = yaml.safe_load(CASE.read_text())
    variables["popsmith"]["simulate"]["structure"]["size_factor"] = factor
    return variables | {"popsmith_data_folder": str(data_folder())}


def _same_shape(project: Project, mart: str) -> str:
    """A query with the mart's size and column types, and values that cost little to make."""
    values = []
    for name, kind in project.value(
        f"select list([column_name, column_type]) from (describe {mart})"
    ):
        if kind == "VARCHAR":
            found = project.value(f'select list(distinct "{name}") from {mart}')
            labels = [literal(label) for label in found if label is not None]
            values.append(f"[{', '.join(labels)}][i % {len(labels)} + 1]")
        else:
            values.append("random()" if kind == "DOUBLE" else "i" if "_id" in name else "i % 97")
    columns = ", ".join(f"{value} as column_{place}" for place, value in enumerate(values))
    # A scan runs on every thread, which `range` does not.
    return f"(select {columns} from (select #1 as i from {mart}))"


def compared(project: Project, builds: dict[str, Build], repeats: int) -> Lines:
    copy = project.copy_seconds(*MARTS, repeats=repeats)
    shaped = project.copy_seconds(*(_same_shape(project, mart) for mart in MARTS), repeats=repeats)
    yield "persons", f"{project.value(f'select count(*) from {MARTS[0]}'):,}"
    yield "DuckDB, copying the two tables", f"{copy:.1f} s"
    yield "DuckDB, creating two tables of their shape", f"{shaped:.1f} s"
    for label, build in builds.items():
        ratios = f"{build.seconds / copy:.2f} and {build.seconds / shaped:.2f} times as long"
        yield label, f"{build.seconds:.1f} s, {ratios}"
        yield "  whole process", f"{build.process.seconds:.1f} s, {build.process.peak_gb:.2f} GB"


def run(scratch: Path) -> Lines:
    project = Project(scratch / "popsmith", scaled_case(100))
    builds = {
        "the route's models": project.run_route(repeats=3),
        "the same, with libraries loaded": project.run_route(loaded=True, repeats=3),
    }
    yield from compared(project, builds, repeats=3)
