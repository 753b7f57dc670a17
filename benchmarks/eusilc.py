"""The simulate route on EU-SILC with weights x 100, beside a plain copy of its result."""

from pathlib import Path
from typing import Any

import yaml

from benchmarks.harness import PACKAGE, Build, Lines, Project, data_folder

CASE = PACKAGE / "examples" / "public_data" / "cases" / "eusilc_simulated.yml"
MARTS = ("main_popsmith.simulated_persons", "main_popsmith.simulated_households")


def scaled_case(factor: int) -> dict[str, Any]:
    variables = yaml.safe_load(CASE.read_text())
    variables["popsmith"]["simulate"]["structure"]["size_factor"] = factor
    return variables | {"popsmith_data_folder": str(data_folder())}


def compared(project: Project, builds: dict[str, Build], repeats: int) -> Lines:
    copy = project.copy_seconds(*MARTS, repeats=repeats)
    yield "persons", f"{project.value(f'select count(*) from {MARTS[0]}'):,}"
    yield "DuckDB, copying the two tables", f"{copy:.1f} s"
    for label, build in builds.items():
        yield label, f"{build.seconds:.1f} s, {build.seconds / copy:.2f} times as long"
        yield "  whole process", f"{build.process.seconds:.1f} s, {build.process.peak_gb:.2f} GB"


def run(scratch: Path) -> Lines:
    project = Project(scratch / "popsmith", scaled_case(100))
    builds = {
        "the route's models": project.run_route(repeats=5),
        "the same, with libraries loaded": project.run_route(loaded=True, repeats=5),
    }
    yield from compared(project, builds, repeats=5)
