"""`calibrate` beside R's sampling and survey packages: raking a million rows."""

import shutil
import subprocess
from pathlib import Path

import duckdb

from benchmarks.harness import Lines, Project, Skipped, run_process

ROWS = 1_000_000
PEER = Path(__file__).with_name("calibration_peer.R")
# Region x sex, and the total of age, as in the reference values; then age bands in place of age.
CASES = {
    "19 totals": (["region", "sex"], True),
    "54 totals": (["region", "sex", "band"], False),
}
SURVEY = f"""
    select
        i as id,
        i % 9 as region,
        i // 9 % 2 as sex,
        i * 7919 // 18 % 89 as age,
        age // 30 as band,
        5 + i * 104729 % 1000003 / 1e5 as weight,
        weight * (0.7 + region / 20 + sex / 10 + age / 300) as true_weight
    from range({ROWS}) as rows (i)
"""


def run(scratch: Path) -> Lines:
    check = ["Rscript", "-e", "library(sampling); library(survey)"]
    if not shutil.which("Rscript") or subprocess.run(check, capture_output=True).returncode:
        raise Skipped("install R with the packages sampling and survey")
    duckdb.execute(f"copy ({SURVEY}) to '{scratch / 'survey.csv'}'")

    for index, (case, (by, with_age)) in enumerate(CASES.items()):
        project = _project(scratch / f"case_{index}", by, with_age)
        project.run()  # fills the compiled code's cache
        build = project.run("--select", "first_use+")
        seconds, first = build.by_model["calibrated"], build.by_model["first_use"]
        yield f"{case}: popsmith, model", f"{seconds:.2f} s; {first:.2f} s with loading libraries"
        yield (
            f"{case}: popsmith, whole process with both",
            f"{build.process.seconds:.1f} s, {build.process.peak_gb:.2f} GB",
        )
        for package in ("sampling", "survey"):
            terms = ["0", "cell"] + ["age"] * with_age
            peer = run_process(["Rscript", PEER, package, "+".join(terms), *by], scratch)
            peer_seconds = float((scratch / "seconds.txt").read_text())
            difference = project.value(
                "select max(abs(g_weight - g)) "
                f"from calibrated join '{scratch / 'g.csv'}' using (id)"
            )
            yield (
                f"{case}: R {package}, matrix and solve (whole process)",
                f"{peer_seconds:.1f} s ({peer.seconds:.1f} s, {peer.peak_gb:.2f} GB); popsmith is "
                f"{peer_seconds / seconds:.1f} times faster, {peer_seconds / first:.1f} with "
                f"loading; g-weights differ by {difference:.0e}",
            )


def _project(folder: Path, by: list[str], with_age: bool) -> Project:
    project = Project(folder, {})
    project.add_model("survey", SURVEY)
    totals = "select {}, sum(true_weight * {}) as total from {{{{ ref('survey') }}}} group by all"
    project.add_model("cells", totals.format(", ".join(by), 1))
    project.add_model("ages", totals.format(1, "age"))
    common = {"level": "person", "count": "total"}
    controls = [common | {"table": "cells", "by": by}, common | {"table": "ages", "sum": "age"}]
    call = f"popsmith.calibrate(ref('survey'), {controls[: 1 + with_age]}, weight='weight')"
    weights = "select id, g_weight, final_weight from ({{ " + call + " }})"
    # R's time leaves out loading its libraries. A process's first model loads ours.
    project.add_model("first_use", weights)
    project.add_model("calibrated", "-- depends_on: {{ ref('first_use') }}\n" + weights)
    return project
