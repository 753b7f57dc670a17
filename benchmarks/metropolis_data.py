"""Generates a metropolitan reweighting problem: three levels, 30 controls, and noise in them."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from demo.country import make_country

# Per region; 50 regions make 40,000 blocks, 175,000 survey households and 3 M households.
TRACTS, BLOCKS_PER_TRACT, SURVEYED, HOUSEHOLDS = 40, 20, 3500, 60_000
NOISE = 0.05  # the standard deviation of each control but the hard total, relative to its value

_AGES = [0, 16, 30, 45, 65, 200]
_INCOMES = [0, 15_000, 35_000, 60_000, 10**9]
_STATUSES = ["employed", "unemployed", "retired", "student", "inactive"]


def _classes(column: str, edges: list[int]) -> dict[str, str]:
    return {
        f"{column}_{low}": f"{column} >= {low} and {column} < {high}"
        for low, high in pairwise(edges)
    }


def _labels(column: str, labels: list[str]) -> dict[str, str]:
    return {f"{column}_{label}": f"{column} == '{label}'" for label in labels}


# (geography level, what is counted, groups)
CONTROLS = [
    (
        "block",
        "household",
        {
            "size": _classes("size", [1, 2, 3, 4, 5, 99]),
            "tenure": _labels("tenure", ["owned", "rented", "social"]),
        },
    ),
    ("block", "person", {"age": _classes("age", _AGES), "sex": _labels("sex", ["female", "male"])}),
    (
        "tract",
        "household",
        {"earned": _classes("earned", _INCOMES), "cars": _classes("cars", [0, 1, 2, 9])},
    ),
    ("tract", "person", {"status": _labels("status", _STATUSES)}),
    ("tract", "person", {"relation": _labels("relation", ["partner", "child"])}),
]


def write_metropolis(folder: Path, n_regions: int) -> dict[str, Any]:
    """Writes the tables as Parquet, and returns the settings that name them."""
    rng = np.random.default_rng(1)
    country = make_country(households_per_district=8000)
    homes, people = country.households.drop(columns=["region", "district"]), country.persons
    homes["earned"] = people.groupby("household")["income"].sum().to_numpy(int)
    # The demo country's households are small; this gives about 2.67 persons each.
    likelihood = homes["size"].to_numpy() ** 0.8

    counts = [
        _counted(homes if unit == "household" else people, groups) for _, unit, groups in CONTROLS
    ]
    zones = pd.DataFrame({"block": range(n_regions * TRACTS * BLOCKS_PER_TRACT)})
    zones["tract"] = zones["block"] // BLOCKS_PER_TRACT
    zones["region"] = zones["tract"] // TRACTS
    sizes = rng.poisson(rng.gamma(3, HOUSEHOLDS / (TRACTS * BLOCKS_PER_TRACT) / 3, len(zones)))

    # Each tract leans to its own kind of household.
    leaning = np.column_stack(
        [np.log1p(homes["earned"] / 30_000), homes["tenure"] == "owned", homes["size"] > 2]
    )
    residents = []
    for tract_size in np.bincount(zones["tract"], sizes).astype(int):
        odds = np.cumsum(likelihood * np.exp(leaning.astype(float) @ rng.normal(0, 0.5, 3)))
        residents.append(np.searchsorted(odds, rng.random(tract_size) * odds[-1]))
    resident, block = np.concatenate(residents), np.repeat(zones["block"].to_numpy(), sizes)

    controls: list[dict[str, Any]] = []
    for (level, unit, groups), per_household in zip(CONTROLS, counts, strict=True):
        zone = zones[level].to_numpy()[block]
        table = pd.DataFrame(
            {
                name: np.bincount(zone, column.to_numpy()[resident], zones[level].max() + 1)
                for name, column in per_household.items()
            }
        )
        table = (table * rng.normal(1, NOISE, table.shape)).round()
        entry = {
            "table": f"controls_{len(controls)}.parquet",
            "zone": level,
            "level": unit,
            "columns": groups,
        }
        if not controls:
            table["households"], entry["total"] = sizes, "households"
        table.astype(int).rename_axis(level).reset_index().to_parquet(folder / str(entry["table"]))
        controls.append(entry)

    drawn = rng.choice(len(homes), n_regions * SURVEYED, p=likelihood / likelihood.sum())
    survey = homes.iloc[drawn].assign(
        id=np.arange(len(drawn)),
        region=np.arange(len(drawn)) // SURVEYED,
        weight=rng.integers(8, 28, len(drawn)),
    )
    survey[["id", "household"]].merge(people).drop(columns="household").to_parquet(
        folder / "persons.parquet"
    )
    survey.drop(columns="household").to_parquet(folder / "households.parquet", index=False)
    zones.to_parquet(folder / "zones.parquet")
    return {
        "survey": {
            "households": "households.parquet",
            "persons": "persons.parquet",
            "household_id": "id",
            "person_id": "member",
            "weight": "weight",
            "strata": "region",
        },
        "reweight": {
            "geography": {"table": "zones.parquet", "levels": ["region", "tract", "block"]},
            "controls": controls,
        },
    }


def _counted(rows: pd.DataFrame, groups: dict[str, dict[str, str]]) -> pd.DataFrame:
    """household x control."""
    conditions = {name: rule for group in groups.values() for name, rule in group.items()}
    hits = pd.DataFrame({name: rows.eval(rule) for name, rule in conditions.items()})
    return hits.groupby(rows["household"]).sum()
