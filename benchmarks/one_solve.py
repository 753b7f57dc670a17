"""The memory of one large solve: a control on the whole population ties all zones together."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.harness import Lines, Project

ZONES, SURVEYED, HOUSEHOLDS_PER_ZONE = 3000, 20_000, 100
NOISE = 0.05


def run(scratch: Path) -> Lines:
    variables = {"popsmith": write_area(scratch), "popsmith_data_folder": str(scratch)}
    project = Project(scratch / "project", variables)
    build = project.build()
    classes = project.value(
        "select count(distinct class_id) from main_popsmith_work.reweight_units"
    )
    yield "zones, classes", f"{ZONES:,}, {classes:,}"
    yield "dbt build", str(build.process)
    yield "  of which solving", f"{build.by_model['reweight_solution']:.1f} s"
    yield "bytes per zone and class", f"{build.process.peak_gb * 1e9 / ZONES / classes:.0f}"


def write_area(folder: Path) -> dict[str, Any]:
    """Incomes make every household distinct, and the zones' noisy tables contradict each other."""
    rng = np.random.default_rng(1)
    survey = pd.DataFrame(
        {
            "id": np.arange(SURVEYED),
            "weight": rng.uniform(10, 20, SURVEYED),
            "size": rng.integers(1, 6, SURVEYED),
            "cars": rng.integers(0, 3, SURVEYED),
            "income": rng.lognormal(10, 0.6, SURVEYED),
        }
    )
    survey.to_parquet(folder / "survey.parquet")
    residents = survey.sample(ZONES * HOUSEHOLDS_PER_ZONE, replace=True, random_state=rng)
    zones = pd.DataFrame({"zone": range(ZONES), "households": HOUSEHOLDS_PER_ZONE})
    groups: dict[str, dict[str, str]] = {"size": {}, "cars": {}}
    for column, conditions in groups.items():
        for value in np.unique(survey[column]):
            counts = (residents[column] == value).to_numpy().reshape(ZONES, -1).sum(axis=1)
            zones[f"{column}_{value}"] = (counts * rng.normal(1, NOISE, ZONES)).round()
            conditions[f"{column}_{value}"] = f"{column} = {value}"
    zones.to_parquet(folder / "zones.parquet")
    pd.DataFrame({"income": [residents["income"].sum() * 1.02]}).to_parquet(folder / "all.parquet")
    by_zone = {"table": "zones.parquet", "zone": "zone", "total": "households", "columns": groups}
    whole = {"table": "all.parquet", "columns": {"income": {"income": {"sum": "income"}}}}
    return {
        "survey": {"households": "survey.parquet", "household_id": "id", "weight": "weight"},
        "reweight": {
            "controls": [table | {"level": "household"} for table in (by_zone, whole)],
            "weight_rows": "drawn",
        },
    }
