"""The Timaru chain at 0.5 M and 5 M people, each step beside a plain copy of its output.

Timaru is repeated as districts, so every district has its own tables and its own solves.
"""

from pathlib import Path

import duckdb
import yaml

from benchmarks.harness import PACKAGE, Lines, Project, data_folder

DISTRICTS = (11, 108)  # of 46,293 people
STEPS = (
    "assemble_people",
    "assemble_couples",
    "assemble_homes",
    "assemble_network",
    "assembled_persons",
    "assembled_households",
    "assembled_contacts",
)


def _project(folder: Path, districts: int) -> Project:
    case = yaml.safe_load((PACKAGE / "examples/public_data/cases/timaru.yml").read_text())
    route = case["popsmith"]["assemble"] | {"by": "district"}
    folder.mkdir()
    for step, rows in (
        ("people", "* exclude (ID), count(*) as persons from tiled group by all"),
        ("schools", '* replace ("School.ID" * 1000 + district as "School.ID") from tiled'),
        ("employers", "* from tiled"),
    ):
        source, target = data_folder() / route[step]["table"], folder / f"{step}.parquet"
        duckdb.execute(
            f"""
            copy (
                with tiled as (from read_csv('{source}'), range({districts}) as copies (district))
                select {rows}
            ) to '{target}'
            """
        )
        route[step]["table"] = str(target)
    route["people"]["count"] = "persons"
    variables = {"popsmith": {"assemble": route}, "popsmith_data_folder": str(data_folder())}
    return Project(folder / "project", variables)


def run(scratch: Path) -> Lines:
    totals: list[tuple[int, float]] = []
    for districts in DISTRICTS:
        project = _project(scratch / str(districts), districts)
        if not totals:
            project.run()  # compiles the solvers
        build = project.run_route("--threads", "1")
        persons = project.value("select count(*) from main_popsmith.assembled_persons")
        totals.append((persons, sum(build.by_model[step] for step in STEPS)))
        yield f"{persons:,} people", f"{build.seconds:.1f} s, {build.process.peak_gb:.2f} GB"
        for step in STEPS:
            schema = "main_popsmith" if step.startswith("assembled") else "main_popsmith_work"
            seconds, copy = build.by_model[step], project.copy_seconds(f"{schema}.{step}")
            yield f"  {step}", f"{seconds:.2f} s, {seconds / copy:.1f} times the copy"
    (few, short), (many, long) = totals
    yield "growth of the steps", f"{long / short:.1f} times, for {many / few:.1f} times the people"
