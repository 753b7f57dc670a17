"""The reweight route beside PopulationSim, on the Oregon case."""

import json
from pathlib import Path
from statistics import median
from typing import Any

import pandas as pd
import yaml

from benchmarks.harness import PACKAGE, Lines, Process, Project, data_folder
from benchmarks.populationsim_peer import PopulationSim

CASE = PACKAGE / "examples" / "public_data" / "cases" / "oregon.yml"
# The machine's speed drifts, so the two programs take turns, and each turn gives a ratio.
ROUNDS, BUILDS_PER_ROUND = 5, 3


def run(scratch: Path) -> Lines:
    data, variables = data_folder(), yaml.safe_load(CASE.read_text())
    route = variables["popsmith"]["reweight"]
    peer = PopulationSim(scratch / "peer", data / "oregon", route["controls"])
    project = Project(scratch / "popsmith", variables | {"popsmith_data_folder": str(data)})
    yield from _speed(peer, project, scratch / "caches")
    yield from _accuracy(peer, project, data, route)


def _speed(peer: PopulationSim, project: Project, empty_folder: Path) -> Lines:
    empty_folder.mkdir()
    cold = project.run(NUMBA_CACHE_DIR=str(empty_folder)).process
    # These two fill the caches of compiled code.
    peer.run()
    project.run_route()

    peers, models, warm = [], [], []
    for _ in range(ROUNDS):
        peers.append(peer.run())
        models.append(project.run_route(repeats=BUILDS_PER_ROUND).seconds)
        project.database.unlink()
        warm.append(project.run().process)

    def faster(seconds: list[float]) -> str:
        ratios = [theirs.seconds / ours for theirs, ours in zip(peers, seconds, strict=True)]
        return f"{median(ratios):.1f} times faster ({min(ratios):.1f} to {max(ratios):.1f})"

    def cost(runs: list[Process]) -> str:
        return f"{median(r.seconds for r in runs):.1f} s, {max(r.peak_gb for r in runs):.2f} GB"

    yield "PopulationSim, whole process", cost(peers)
    yield "popsmith, the route's models", f"{median(models):.2f} s, {faster(models)}"
    for name, runs in (("warm", warm), ("cold", [cold] * ROUNDS)):
        seconds = [process.seconds for process in runs]
        yield f"popsmith, whole process, {name}", f"{cost(runs)}, {faster(seconds)}"


def _accuracy(peer: PopulationSim, project: Project, data: Path, route: dict[str, Any]) -> Lines:
    peer_file = project.folder / "peer.parquet"
    survey = pd.read_csv(data / "oregon" / "seed_households.csv")
    placed = peer.households().merge(survey, left_on="hh_id", right_on="hhnum")
    placed.drop(columns="hh_id").to_parquet(peer_file)
    project.add_model("peer_households", f"from '{peer_file}'")
    project.add_model(
        "peer_fit",
        "{{ popsmith.compare_with_controls(ref('peer_households'), "
        f"{json.dumps(route['controls'])}, geography={json.dumps(route['geography'])}) }}}}",
    )
    project.run()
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
