"""The example project's cases, on public data."""

import numpy as np
import pandas as pd
import pytest

from support.example import example_host
from support.problems import least_error


def test_oregon(tmp_path, shared):
    host = example_host(tmp_path, shared, "oregon")
    households = host.query("from reweighted_households")
    zones = pd.read_csv(shared / "data/oregon/control_totals_taz.csv").set_index("TAZ")
    tracts = pd.read_csv(shared / "data/oregon/control_totals_tract.csv").set_index("TRACT")
    survey = pd.read_csv(shared / "data/oregon/seed_households.csv").set_index("hhnum")["WGTP"]

    def error(targets, level, column, edges, names):
        classes = pd.cut(households[column], [*edges, np.inf], labels=names)
        achieved = pd.crosstab(households[level], classes).reindex(targets.index, fill_value=0)
        return np.abs(achieved[names].to_numpy() - targets[names].to_numpy()).sum()

    def numbered(stem, first=1):
        return [f"{stem}{number}" for number in range(first, first + 4)]

    assert len(households) == 62_041
    assert (
        households["TAZ"]
        .value_counts()
        .reindex(zones.index, fill_value=0)
        .eq(zones["HHBASE"])
        .all()
    )
    errors = [
        error(zones, "TAZ", "NP", [0, 1, 2, 3], numbered("HHSIZE")),
        error(zones, "TAZ", "AGEHOH", [15, 24, 54, 64], numbered("HHAGE")),
        error(zones, "TAZ", "HHINCADJ", [-np.inf, 21297, 42593, 85185], numbered("HHINC")),
        error(tracts, "TRACTCE", "NWESR", [-1, 0, 1, 2], numbered("HHWORK", 0)),
        error(tracts, "TRACTCE", "HTYPE", [0, 1, 2, 3], ["SF", "MF", "MH", "DUP"]),
    ]
    assert sum(errors) == host.value("select sum(absolute_error) from fit_cells") == 6

    scaled = survey[survey > 0] * 62_041 / survey.sum()
    copies = households["hhnum"].value_counts()
    assert len(copies) >= 4450
    assert ((copies.reindex(scaled.index, fill_value=0) - scaled) ** 2 / scaled).sum() <= 33_000


def test_leeds(tmp_path, shared):
    host = example_host(tmp_path, shared, "leeds")
    least = pd.read_csv(shared / "reference/leeds_minimum_tae.csv").set_index("Area")["minimum_tae"]
    real = host.query(
        "select zone, sum(abs(achieved_real - target)) as tae from fit_cells group by 1"
    )

    assert host.value("select count(*) from reweighted_persons") == 1_623_800
    np.testing.assert_allclose(real.set_index("zone")["tae"][least.index], least, atol=1e-3)
    assert host.value("select sum(absolute_error) from fit_cells") <= 1.001 * least.sum()


def test_eusilc(tmp_path, shared):
    host = example_host(tmp_path, shared, "eusilc")
    survey = host.query("from eusilc_survey")
    tables = {
        "eusilc_households": ["region", "size_class"],
        "eusilc_persons": ["region", "sex", "age_band"],
        "eusilc_citizens": ["region", "citizenship"],
        "eusilc_status": ["sex", "status"],
    }
    population = host.query("from reweighted_persons")

    def cell_names(table, by):
        return table[by].astype(object).fillna("none").astype(str).agg("|".join, axis=1)

    rows, targets, whole_error = [], [], 0
    for name, by in tables.items():
        wanted = host.query(f"from {name}")
        wanted = wanted["n"].set_axis(cell_names(wanted, by))
        counted, drawn = survey, population
        if name == "eusilc_households":
            counted, drawn = (
                survey.drop_duplicates("db030"),
                population.drop_duplicates("household_id"),
            )
        rows.append(
            pd.crosstab(cell_names(counted, by), counted["db030"]).reindex(
                wanted.index, fill_value=0
            )
        )
        targets.append(wanted)
        whole_error += (
            (cell_names(drawn, by).value_counts().reindex(wanted.index, fill_value=0) - wanted)
            .abs()
            .sum()
        )

    n_cells = sum(map(len, targets))
    least = least_error(
        np.vstack(rows), np.concatenate(targets), np.ones(n_cells), np.zeros(n_cells, bool)
    )
    assert host.value("select sum(abs(achieved_real - target)) from fit_cells") == pytest.approx(
        least, abs=1e-4
    )
    assert whole_error == pytest.approx(least, abs=1e-6)
