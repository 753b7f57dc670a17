"""The reweight route beside PopulationSim, on the Oregon case."""

import json
from pathlib import Path

import pandas as pd
import yaml

from benchmarks import populationsim_peer
from benchmarks.harness import PACKAGE, Lines, Project, data_folder

CASE = PACKAGE / "examples" / "public_data" / "cases" / "oregon.yml"


def run(scratch: Path) -> Lines:
    data, variables = data_folder(), yaml.safe_load(CASE.read_text())
    route = variables["popsmith"]["reweight"]
    peer, peer_households = populationsim_peer.run_oregon(
        scratch / "peer", data / "oregon", route["controls"]
    )

    project = Project(scratch / "popsmith", variables | {"popsmith_data_folder": str(data)})
    cache = str(scratch / "compiled")
    cold = project.run(NUMBA_CACHE_DIR=cache)
    project.database.unlink()
    warm = project.run(NUMBA_CACHE_DIR=cache)
    routes = {
        "popsmith, the route's models": project.run_route(repeats=5),
        "the same, with libraries loaded": project.run_route(loaded=True, repeats=5),
        # PopulationSim's run writes no measures of fit either.
        "the same, households and weights alone": project.run_route(
            "--select", "+reweighted_households", "+reweighted_weights", loaded=True, repeats=5
        ),
    }

    yield "PopulationSim, whole process", f"{peer.seconds:.1f} s, {peer.peak_gb:.2f} GB"
    for label, build in routes.items():
        yield label, f"{build.seconds:.1f} s, {peer.seconds / build.seconds:.1f} times faster"
    for name, build in (("warm", warm), ("cold", cold)):
        process = build.process
        yield (
            f"popsmith, whole process, {name}",
            f"{process.seconds:.1f} s, {process.peak_gb:.2f} GB, "
            f"{peer.seconds / process.seconds:.1f} times faster",
        )

    survey = pd.read_csv(data / "oregon" / "seed_households.csv")
    placed = peer_households.merge(survey, left_on="hh_id", right_on="hhnum")
    placed.drop(columns="hh_id").to_parquet(scratch / "peer.parquet")
    project.add_model("peer_households", f"from '{scratch / 'peer.parquet'}'")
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
