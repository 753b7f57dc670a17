"""How often the replicates' 90% intervals cover a known population's values.

Each repeat draws a new survey. The repeats are strata of one build, and share only its estimate of
how much zones differ.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pandas as pd

from benchmarks.harness import Lines, Project, data_folder
from demo.country import age_band, make_country

REPEATS, REPLICATES = 8, 20
SAMPLED = 0.08
# A noisy control's variance over its count, about that of the American Community Survey.
NOISE = 15
NEIGHBOURHOODS = 4


@dataclass(frozen=True)
class Truth:
    """Persons with household, region, zone, size, sex, age_band, and the two variables."""

    persons: pd.DataFrame
    category: str
    amount: str


def run(scratch: Path) -> Lines:
    for number, (name, truth) in enumerate(_populations()):
        for is_noisy in (False, True):
            covered = coverage(scratch / f"{number}_{is_noisy}", truth, is_noisy)
            yield (
                f"{name}, {'noisy' if is_noisy else 'exact'} controls",
                ", ".join(f"{measure} {share:.1%}" for measure, share in covered.items()),
            )


def _populations() -> Iterator[tuple[str, Truth]]:
    yield "demo country, districts", demo_country()
    persons = pd.read_csv(data_folder() / "eusilc" / "population.csv", dtype={"ecoStat": str})
    persons = persons.rename(columns={"hid": "household", "hsize": "size", "gender": "sex"})
    persons["age_band"] = age_band(persons["age"].clip(0).to_numpy())
    by_region = persons.assign(zone=persons["region"], region="Austria")
    yield "eusilc, regions from one pool", Truth(by_region, "ecoStat", "eqIncome")
    parts = persons["region"] + (persons["household"] % NEIGHBOURHOODS).astype(str)
    yield "eusilc, quarters of regions", Truth(persons.assign(zone=parts), "ecoStat", "eqIncome")


def demo_country() -> Truth:
    country = make_country()
    homes = country.households.rename(columns={"district": "zone"})
    return Truth(country.persons.merge(homes), "status", "income")


def write_repeats(
    folder: Path, truth: Truth, is_noisy: bool, repeats: int = REPEATS
) -> dict[str, Any]:
    """Writes the surveys and controls, and gives the settings."""
    rng = np.random.default_rng(1)
    persons = pd.concat(truth.persons.assign(repeat=repeat) for repeat in range(repeats))
    for column in ("household", "region", "zone"):
        persons[column] = persons["repeat"].astype(str) + "/" + persons[column].astype(str)
    persons["size"] = persons["size"].clip(upper=4)
    homes = persons.drop_duplicates("household")
    sampled = homes.groupby("region").sample(frac=SAMPLED, random_state=rng)["household"]
    survey = persons[persons["household"].isin(sampled)].drop(columns="zone")
    survey.assign(weight=1 / SAMPLED).to_parquet(folder / "survey.parquet")
    homes[["region", "zone"]].drop_duplicates().to_parquet(folder / "zones.parquet")

    controls = []
    for level, rows, by in (
        ("household", homes, ["size"]),
        ("person", persons, ["sex", "age_band"]),
    ):
        table = rows.groupby(["zone", *by]).size().rename("n").reset_index()
        control: dict[str, Any] = {
            "table": str(folder / f"{level}.parquet"),
            "zone": "zone",
            "level": level,
        }
        control |= {"by": by, "count": "n"}
        if level == "household":
            table["total"] = table.groupby("zone")["n"].transform("sum")
            control["total"] = "total"
        if is_noisy:
            table["se"] = np.sqrt(NOISE * table["n"])
            table["n"] = rng.normal(table["n"], table["se"]).clip(0)
            control["standard_errors"] = {"column": "se"}
        table.to_parquet(control["table"])
        controls.append(control)
    return {
        "survey": {"persons": str(folder / "survey.parquet"), "household_id": "household"}
        | {"weight": "weight", "strata": "region"},
        "reweight": {
            "method": "penalised" if is_noisy else "optimal",
            "geography": {"table": str(folder / "zones.parquet"), "levels": ["region", "zone"]},
            "controls": controls,
            "integerise": "none",
            "replicates": REPLICATES,
        },
    }


def covered_shares(folder: Path, database: Path, truth: Truth) -> dict[str, float]:
    persons = truth.persons
    shares = persons.groupby("zone")[truth.category].value_counts(normalize=True, dropna=False)
    shares = shares.rename("truth").rename_axis(["zone", "category"]).reset_index().dropna()
    amounts = persons.groupby("zone")[truth.amount].agg(["mean", "median"]).astype(float)
    with duckdb.connect(database, read_only=True) as warehouse:
        warehouse.execute("use main_popsmith")
        warehouse.register("survey", pd.read_parquet(folder / "survey.parquet"))
        by_category, by_amount = (
            warehouse.sql(
                f"select * replace (split_part(zone, '/', 2) as zone) from {kind}_intervals("
                f"'survey', ['{column}'], 'reweighted_replicates', 'household', \"by\" := ['zone'])"
            ).df()
            for kind, column in (("category", truth.category), ("continuous", truth.amount))
        )

    def within(table: pd.DataFrame, measure: str, values: pd.Series) -> float:
        ends = table[f"{measure}_lower"], table[f"{measure}_upper"]
        return float(values.between(*ends).mean())

    by_category = by_category.merge(shares)
    return {"shares": within(by_category, "share", by_category["truth"])} | {
        f"{measure}s": within(by_amount, measure, by_amount["zone"].map(amounts[measure]))
        for measure in amounts
    }


def coverage(folder: Path, truth: Truth, is_noisy: bool) -> dict[str, float]:
    folder.mkdir()
    project = Project(folder / "project", {"popsmith": write_repeats(folder, truth, is_noisy)})
    project.run("--select", "+reweighted_replicates", "popsmith.warehouse")
    return covered_shares(folder, project.database, truth)
