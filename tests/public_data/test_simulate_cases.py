"""The simulate route on the public data, measured here with pandas and NumPy."""

import numpy as np
import pandas as pd
import pytest
import yaml

from support.example import EXAMPLE, example_host

COMPONENTS = ["py010n", "py050n", "py090n", "py100n", "py110n", "py120n", "py130n", "py140n"]


def income_summary(rows, grid):
    rows = rows.dropna(subset="netIncome").sort_values("netIncome")
    income, share = rows["netIncome"].to_numpy(), (rows["rb050"] / rows["rb050"].sum()).to_numpy()
    mean, cumulative = income @ share, np.cumsum(share)
    gini = np.sum(share * income * (2 * cumulative - share - 1)) / mean
    return np.append(0, cumulative)[np.searchsorted(income, grid, "right")], mean, gini


def test_eusilc_as_it_is(tmp_path, shared):
    host = example_host(tmp_path, shared, "eusilc_simulated")
    survey = pd.read_csv(shared / "data/eusilc/sample.csv")
    persons = host.query("from simulated_persons").assign(rb050=1.0)

    expected, realised = (
        rows.fillna({"pl030": 0})
        .astype({"pl030": int})
        .groupby(["db040", "rb090", "pl030"])["rb050"]
        .sum()
        / rows["rb050"].sum()
        for rows in (survey, persons)
    )
    distance = expected.sub(realised, fill_value=0).abs().sum() / 2
    grid = pd.concat([survey, persons])["netIncome"].dropna().to_numpy()
    (cdf, mean, gini), (own_cdf, own_mean, own_gini) = (
        income_summary(rows, grid) for rows in (survey, persons)
    )
    gap = np.abs(cdf - own_cdf).max()
    print(
        f"TVD {distance:.4f}, KS {gap:.4f}, "
        f"mean {own_mean / mean - 1:+.2%}, Gini {own_gini / gini - 1:+.2%}"
    )
    assert distance <= 0.010 and gap <= 0.007
    assert (own_mean, own_gini) == pytest.approx((mean, gini), rel=0.01)

    simulated = persons[["pl030", "pb220a", "netIncome", *COMPONENTS]]
    assert simulated[persons["age"] < 16].isna().all(axis=None)
    adults = simulated[persons["age"] >= 16]
    assert adults.notna().all(axis=None)
    assert np.allclose(adults[COMPONENTS].sum(axis=1), adults["netIncome"], rtol=1e-12, atol=0)
    reported = host.value(
        "select kolmogorov_smirnov from fidelity "
        "where variable = 'netIncome' and other_variable is null"
    )
    assert reported == pytest.approx(gap, abs=1e-8)


def test_annealing_meets_the_eusilc_margins(host, shared):
    folder = shared / "data/eusilc"
    margins = folder / "margins_region_sex_citizenship.csv"
    settings = yaml.safe_load((EXAMPLE / "cases/eusilc_simulated.yml").read_text())["popsmith"]
    settings["survey"]["persons"] = str(folder / "sample.csv")
    control = {
        "table": str(margins),
        "zone": "db040",
        "level": "person",
        "by": ["rb090", "pb220a"],
        "count": "freq",
    }
    route = {name: settings["simulate"][name] for name in ("structure", "categorical")}
    host.build(settings | {"simulate": route | {"anneal": {"controls": [control]}}})

    persons = host.query("from simulated_persons")
    targets = pd.read_csv(margins).set_index(["db040", "rb090", "pb220a"])["freq"]
    assert (
        persons.groupby(["db040", "rb090", "pb220a"]).size().to_dict()
        == targets[targets > 0].to_dict()
    )
    assert host.value("select sum(absolute_error) from fit_cells") == 0
    assert (persons.groupby("household_id")["hsize"].transform("size") == persons["hsize"]).all()
    assert sorted(persons["person_id"]) == list(range(1, len(persons) + 1))


def test_ghana_members_follow_their_head(host, shared):
    path = shared / "data/ghana/sample.csv.gz"
    columns = ["nation", "ethnic", "religion"]
    settings = {
        "survey": {
            "persons": str(path),
            "household_id": "hhid",
            "weight": "weight",
            "strata": "region",
        },
        "simulate": {
            "structure": {"keep": ["age", "sex", "relate"]},
            "relation": {"columns": columns, "relation": "relate", "head": "head"},
        },
    }
    host.build(settings, "--select", "+simulated_persons")

    def shares(rows, key):
        pairs = rows.query("relate != 'head'").merge(rows.query("relate == 'head'"), on=key)
        return [
            np.average(pairs[f"{c}_x"] == pairs[f"{c}_y"], weights=pairs["weight_x"])
            for c in columns
        ]

    ours = shares(host.query("from simulated_persons").assign(weight=1), "household_id")
    theirs = shares(pd.read_csv(path), "hhid")
    print(ours, theirs)
    assert ours == pytest.approx(theirs, abs=0.02)
