"""The simulate route on EU-SILC with weights x 100, beside a plain copy of its result."""

from pathlib import Path
from typing import Any

import yaml

from benchmarks.harness import PACKAGE, Lines, Project, data_folder

CASE = PACKAGE / "examples" / "public_data" / "cases" / "eusilc_simulated.yml"
MARTS = ("main_popsmith.simulated_persons", "main_popsmith.simulated_households")


def scaled_case(factor: int) -> dict[str, Any]:
    variables = yaml.safe_load(CASE.read_text())
    variables["popsmith"]["simulate"]["structure"]["size_factor"] = factor
    return variables | {"popsmith_data_folder": str(data_folder())}


def measure(scratch: Path, factor: int, duckdb_settings: dict[str, str] | None = None) -> Lines:
    project = Project(scratch / "popsmith", scaled_case(factor), duckdb_settings)
    build = project.run()
    copy = project.copy_seconds(*MARTS)
    yield "persons", f"{project.value(f'select count(*) from {MARTS[0]}'):,}"
    yield "DuckDB, copying the two tables", f"{copy:.1f} s"
    yield "popsmith, all models", f"{build.seconds:.1f} s, {build.seconds / copy:.1f} times as long"
    for model, seconds in sorted(build.by_model.items(), key=lambda item: -item[1])[:6]:
        yield f"  {model}", f"{seconds:.1f} s"
    yield (
        "popsmith, whole process",
        f"{build.process.seconds:.1f} s, {build.process.peak_gb:.2f} GB",
    )


def run(scratch: Path) -> Lines:
    yield from measure(scratch, 100)
