"""The reweight route beside PopulationSim, on a tenth of the metropolis, with person controls."""

from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.harness import Lines, Project
from benchmarks.metropolis_data import write_metropolis
from benchmarks.populationsim_peer import Case, PopulationSim, add_peer_fit

REGIONS = 5


def run(scratch: Path) -> Lines:
    settings = write_metropolis(scratch, REGIONS)
    route = settings["reweight"]
    variables = {"popsmith": settings, "popsmith_data_folder": str(scratch)}
    project = Project(scratch / "popsmith", variables)
    peer = PopulationSim(scratch / "peer", _as_case(scratch, route["controls"]))

    project.build()  # fills the cache of compiled code
    theirs, ours = peer.run(), project.build().process
    yield "PopulationSim", str(theirs)
    yield "dbt build", f"{ours}, {theirs.seconds / ours.seconds:.1f} times faster"

    placed = peer.households()[["tract", "block", "hh_id"]].rename(columns={"hh_id": "id"})
    placed = placed.reset_index(names="copy")
    add_peer_fit(
        project,
        route,
        households=placed.merge(pd.read_parquet(scratch / "households.parquet")),
        persons=placed[["copy", "id"]].merge(pd.read_parquet(scratch / "persons.parquet")),
    )
    for name, fit in (("PopulationSim", "peer_fit"), ("popsmith", "main_popsmith.fit_cells")):
        error = f"select sum(absolute_error) from {fit} where level = "
        households, persons = (project.value(error + of) for of in ("'household'", "'person'"))
        yield (
            f"{name}: TAE, of households, of persons",
            f"{households + persons:,.0f}, {households:,.0f}, {persons:,.0f}",
        )


def _as_case(folder: Path, controls: list[dict[str, Any]]) -> Case:
    """PopulationSim takes one table of controls for each level, and a level above the strata."""
    tables = {
        name: pd.read_parquet(folder / f"{name}.parquet") for name in ("households", "persons")
    }
    tables["geo_cross_walk"] = pd.read_parquet(folder / "zones.parquet").assign(area=1)
    for level in ("tract", "block"):
        own = [pd.read_parquet(folder / c["table"]) for c in controls if c["zone"] == level]
        joined = pd.concat([table.set_index(level) for table in own], axis=1)
        tables[f"{level}_control_data"] = joined.reset_index()
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    files, levels = {name: f"{name}.csv" for name in tables}, ["area", "region", "tract", "block"]
    return Case(folder, files, {"id": "hh_id"}, levels, "weight", controls, importance={})
