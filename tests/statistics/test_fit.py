"""Measures of fit, against hand calculations."""

from math import sqrt

import duckdb
import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2

from support import town

# Targets add up to 100 and achieved values to 110. The errors are 5, -3 and 8.
CELLS = pd.DataFrame({"target": [50, 30, 20], "achieved": [55, 27, 28]})
DEVIATIONS = np.sqrt([0.5 * 0.5 / 100, 0.3 * 0.7 / 100, 0.2 * 0.8 / 100])
Z = np.array([0, 27 / 110 - 0.3, 28 / 110 - 0.2]) / DEVIATIONS
ZM = np.array([0.05, -0.03, 0.08]) / DEVIATIONS


def test_each_measure_of_a_table(analyst):
    # Sums of squares and products about the means, times 3.
    xx, yy, xy = 3 * 3800 - 100**2, 3 * 4538 - 110**2, 3 * 4120 - 100 * 110
    expected = {
        "cells": 3,
        "tae": 16,
        "mae": 16 / 3,
        "pm": 0.08,
        "mpm": 0.08 / 3,
        "z": np.nan,
        "zsq": sum(Z**2),
        "rzsq": sum(Z**2) / 7.814728,
        "zm": np.nan,
        "zmsq": sum(ZM**2),
        "rmse": sqrt(98 / 3),
        "rsd": 100 * 7 / (16 / 3),
        "r": xy / sqrt(xx * yy),
        "rsq": xy**2 / (xx * yy),
        "slope": xy / xx,
    }
    found = analyst("from fit_measures('t')", t=CELLS).iloc[0].to_dict()
    assert found == pytest.approx(expected, nan_ok=True)


def test_each_measure_of_a_cell(analyst):
    found = analyst("from cell_fit_measures('t') order by target desc", t=CELLS)
    expected = [[5, 3, 8], [0.025, 0.015, 0.04], Z, Z**2, Z**2 / 3.841459, ZM, ZM**2]
    assert found.iloc[:, 2:].to_numpy() == pytest.approx(np.transpose(expected))


def test_a_group_may_cut_across_tables_or_be_one(analyst):
    cells = pd.concat([CELLS.assign(zone="A"), CELLS.assign(zone="B")]).reset_index()
    by_control = analyst("from fit_measures('t', within := ['zone'], by := ['index'])", t=cells)
    assert by_control["zsq"].tolist() == pytest.approx(2 * Z**2)
    assert by_control["pm"].tolist() == pytest.approx([0.025, 0.015, 0.04])
    by_zone = analyst("from fit_measures('t', by := ['zone'])")
    assert by_zone["zsq"].tolist() == pytest.approx([sum(Z**2)] * 2)


def test_empty_tables_and_shares_of_zero_and_one_stay_finite(analyst):
    cells = pd.DataFrame(
        {"k": [1, 1, 2, 2, 3, 4], "target": [0, 0, 0, 100, 1, -5], "achieved": [0, 3, 2, 98, 0, 1]}
    )
    z = analyst("from cell_fit_measures('t', within := ['k']) order by all", t=cells)["z"]
    one_unit = 2 / sqrt(0.99)
    assert z.tolist() == pytest.approx([0, 3, one_unit, -one_unit, -2, np.nan], nan_ok=True)
    unfinished = "select count(*) from (unpivot (from fit_measures('t', by := ['k'])) on *) "
    assert analyst(unfinished + "where not isfinite(value)").iloc[0, 0] == 0
    with pytest.raises(duckdb.Error, match="'achieved' of t must have a number in every cell"):
        analyst("from fit_measures('t')", t=cells.replace(98, np.nan))


def test_critical_values_match_scipy(analyst):
    degrees = np.array([*range(2, 41), 100, 5000])
    cells = pd.DataFrame({"k": np.repeat(degrees, degrees), "target": 5})
    cells["achieved"] = np.arange(len(cells))
    found = analyst("from fit_measures('t', by := ['k'])", t=cells)
    assert (found["zsq"] / found["rzsq"]).tolist() == pytest.approx(
        list(chi2.ppf(0.95, degrees)), 1e-6
    )


def test_the_summary_of_a_build(host):
    zones = town.ZONES.replace("40,40,20", "40,40,21") + "C,0,0,0,0\n"
    host.installs_functions = True
    host.build(town.settings(), **town.tables(zones=zones))
    summary, cells = host.query("from fit_summary"), host.query("from fit_cells")
    scopes = {
        "overall": [],
        "group": ["geography", "control_group"],
        "control": ["geography", "control_group", "control"],
        "zone": ["geography", "zone"],
        "zone_group": ["geography", "zone", "control_group"],
    }
    assert len(summary) == 2 * (1 + 2 + 4 + 3 + 6)
    for weights, suffix in (("integer", ""), ("real", "_real")):
        cells["tae"] = (cells["achieved" + suffix] - cells["target"]).abs()
        cells["zsq"], cells["zmsq"] = cells["z" + suffix] ** 2, cells["zm" + suffix] ** 2
        own = summary[summary["weights"] == weights]
        for scope, keys in scopes.items():
            rows, measures = own[own["scope"] == scope], ["tae", "zsq", "zmsq"]
            expected = cells.groupby(["population", *keys])[measures].sum()
            assert rows[measures].to_numpy() == pytest.approx(expected.to_numpy())
            assert rows.iloc[:, 3:7].dropna(axis=1, how="all").columns.tolist() == keys

        # The build has installed the functions too.
        distances = host.query(
            f"from weight_distance('reweighted_weights', '{weights}_weight', 'initial_weight', "
            "by := ['zone'])"
        )["chi_wd"]
        w = host.query("from reweighted_weights")
        by_hand = ((w[f"{weights}_weight"] - w["initial_weight"]) ** 2 / w["initial_weight"]).sum()
        assert own["chi_wd"].dropna().tolist() == pytest.approx([by_hand, *distances, 0])
