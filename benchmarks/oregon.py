"""The reweight route beside PopulationSim, on the Oregon case."""

import shutil
from pathlib import Path
from statistics import median
from typing import Any

import pandas as pd
import yaml

from benchmarks.harness import PACKAGE, Lines, Process, Project, data_folder
from benchmarks.populationsim_peer import Case, PopulationSim, add_peer_fit

CASE = PACKAGE / "examples" / "public_data" / "cases" / "oregon.yml"
# The machine's speed drifts, so the two programs take turns, and each turn gives a ratio.
ROUNDS = 3
FILES = {
    "households": "seed_households.csv",
    # No control counts persons, but the table has to exist.
    "persons": "seed_households.csv",
    "geo_cross_walk": "geo_cross_walk.csv",
    "TAZ_control_data": "control_totals_taz.csv",
    "TRACT_control_data": "control_totals_tract.csv",
}
# Those of PopulationSim's own example.
IMPORTANCE = {"size": 5000, "age_of_head": 500, "income": 500, "workers": 1000, "dwelling": 1000}


def run(scratch: Path) -> Lines:
    data, variables = data_folder(), yaml.safe_load(CASE.read_text())
    route = variables["popsmith"]["reweight"]
    renamed, levels = {"hhnum": "hh_id", "TRACTCE": "TRACT"}, ["REGION", "PUMA", "TRACT", "TAZ"]
    case = Case(data / "oregon", FILES, renamed, levels, "WGTP", route["controls"], IMPORTANCE)
    peer = PopulationSim(scratch / "peer", case)
    project = Project(scratch / "popsmith", variables | {"popsmith_data_folder": str(data)})
    yield from _speed(peer, project, scratch / "caches")
    yield from _accuracy(peer, project, data, route)


def _speed(peer: PopulationSim, project: Project, cache: Path) -> Lines:
    peer.run()  # fills its cache of compiled code
    peers, cold, warm = [], [], []
    for _ in range(ROUNDS):
        peers.append(peer.run())
        # After an install, nothing is compiled and dbt has not parsed the project.
        for folder in (cache, project.folder / "target"):
            shutil.rmtree(folder, ignore_errors=True)
        cold.append(project.build(NUMBA_CACHE_DIR=str(cache)).process)
        warm.append(project.build(NUMBA_CACHE_DIR=str(cache)).process)

    def faster(runs: list[Process]) -> str:
        ratios = [theirs.seconds / ours.seconds for theirs, ours in zip(peers, runs, strict=True)]
        return f"{median(ratios):.1f} times faster ({min(ratios):.1f} to {max(ratios):.1f})"

    def cost(runs: list[Process]) -> str:
        return f"{median(r.seconds for r in runs):.1f} s, {max(r.peak_gb for r in runs):.2f} GB"

    yield "PopulationSim", cost(peers)
    yield "dbt build, warm", f"{cost(warm)}, {faster(warm)}"
    yield "dbt build, first after an install", f"{cost(cold)}, {faster(cold)}"


def _accuracy(peer: PopulationSim, project: Project, data: Path, route: dict[str, Any]) -> Lines:
    survey = pd.read_csv(data / "oregon" / "seed_households.csv")
    placed = peer.households().merge(survey, left_on="hh_id", right_on="hhnum")
    add_peer_fit(project, route, households=placed.drop(columns="hh_id"))
    for name, households, fit in (
        ("PopulationSim", "peer_households", "peer_fit"),
        ("popsmith", "main_popsmith.reweighted_households", "main_popsmith.fit_cells"),
    ):
        copies = pd.Series(project.value(f"select list(hhnum) from {households}")).value_counts()
        weights = survey.query("WGTP > 0").set_index("hhnum")["WGTP"]
        scaled = weights * copies.sum() / weights.sum()
        distance = ((copies.reindex(scaled.index, fill_value=0) - scaled) ** 2 / scaled).sum()
        error = project.value(f"select sum(absolute_error) from {fit}")
        yield (
            f"{name}: TAE, households used, chi-square",
            f"{error:.0f}, {len(copies):,}, {distance:,.0f}",
        )
