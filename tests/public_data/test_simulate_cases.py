"""The simulate route on the public data, measured here with pandas and NumPy."""

import numpy as np
import pandas as pd
import pytest
import yaml
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import StratifiedKFold, cross_val_predict

from benchmarks.poland import poland_settings
from support.example import EXAMPLE, example_host

COMPONENTS = ["py010n", "py050n", "py090n", "py100n", "py110n", "py120n", "py130n", "py140n"]
POLAND = [
    "sex", "age", "placesize", "edu", "socprof", "marital", "ls", "smoke", "workab", "englang",
    "income", "ymarr", "depress", "nociga", "height", "kg", "bmi",
]  # fmt: skip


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


def test_couples_hang_together_with_default_settings(host, shared):
    paths = {name: shared / f"data/couples/{name}.csv" for name in ("households", "persons")}
    given = {name: str(path) for name, path in paths.items()} | {
        "household_id": "hh",
        "weight": "w",
    }
    route = {
        "structure": {"keep": ["role", "age"]},
        "categorical": {"columns": ["educ", "race", "works", "kidlt6"]},
        "continuous": [{"column": name} for name in ("hours", "earns", "faminc")],
    }
    host.build({"survey": given, "simulate": route}, "--select", "+simulated_persons")

    def measures(rows, key):
        pairs = rows.query("role == 'head'").merge(rows.query("role == 'spouse'"), on=key)
        earning = pairs.query("earns_x > 0 and earns_y > 0")
        return np.array(
            [
                pairs["educ_x"].corr(pairs["educ_y"]),
                earning["earns_x"].corr(earning["earns_y"]),
                pairs["faminc_x"].corr(pairs[["earns_x", "earns_y"]].sum(axis=1)),
                (pairs["race_x"] != pairs["race_y"]).mean(),
                pairs.query("age_y >= 50")["kidlt6_x"].mean(),
            ]
        )

    ours = measures(host.query("from simulated_persons"), "household_id")
    theirs = measures(pd.merge(*map(pd.read_csv, paths.values())), "hh")
    print(ours.round(3), theirs.round(3))
    assert (np.abs(ours - theirs) <= [0.05, 0.08, 0.08, 0.015, 0.015]).all()


def test_a_classifier_cannot_tell_polands_rows_from_the_surveys(host, shared):
    path = shared / "data/poland/survey.csv.gz"
    survey = pd.read_csv(path)
    host.build(poland_settings(path))
    population = host.query("from simulated_persons")
    assert set(survey) < set(population)

    both = pd.concat([survey[POLAND], population[POLAND]], ignore_index=True)
    for name in survey[POLAND].select_dtypes(exclude="number"):
        both[name] = pd.factorize(both[name])[0]
    is_simulated = both.index >= len(survey)
    scores = cross_val_predict(
        HistGradientBoostingClassifier(max_iter=60, random_state=0),
        both.astype(float),
        is_simulated,
        cv=StratifiedKFold(3, shuffle=True, random_state=0),
        method="decision_function",
    )
    auc, copied = roc_auc_score(is_simulated, scores), len(survey[POLAND].merge(population[POLAND]))
    print(f"AUC {auc:.3f}, {copied} rows copied")
    assert auc <= 0.53 and copied <= 5
    assert host.value("select min(replicated_share) from disclosure_risk") <= 0.001
