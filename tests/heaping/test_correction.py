"""Correction against known true values."""

import numpy as np
import pandas as pd
import pytest

from demo.country import make_country
from popsmith.heaping.correct import Cells, correct
from popsmith.heaping.settings import Correction
from support.host import DbtFailed
from support.measures import distance
from support.town import csv


def heaped(values, spacing=5, share=0.3, seed=1):
    rounds = np.random.default_rng(seed).random(len(values)) < share
    return np.where(rounds, np.floor(values / spacing + 0.5).astype(int) * spacing, values)


def whipple(ages, weights=None):
    in_range = (ages >= 23) & (ages <= 62)
    return 500 * np.average(
        ages[in_range] % 5 == 0, weights=None if weights is None else weights[in_range]
    )


def corrected(values, **options):
    values, ones = np.sort(values), np.ones(len(values))
    return values, correct(
        Cells(values, ones > 0, ones, ones), Correction(**options), np.random.default_rng(1)
    ).steps


@pytest.fixture(scope="module")
def people():
    persons = make_country().persons
    return persons.assign(
        id=persons.index, truth=persons["age"], age=heaped(persons["age"].to_numpy())
    )


def call(host, options="", macro="correct_heaps", **frames):
    rows = host.select(f"{{{{ popsmith.{macro}('people', 'age', 'id', {options}) }}}}", **frames)
    return rows.sort_values("id", ignore_index=True) if "id" in rows else rows


def test_the_default_recovers_the_public_ages_and_leaves_true_ones_alone(host, shared):
    truth = pd.read_csv(shared / "data/eusilc/population.csv")["age"].to_numpy()
    ages = call(host, people=pd.DataFrame({"id": range(len(truth)), "age": heaped(truth)}))[
        "age_corrected"
    ]
    assert abs(whipple(ages) - whipple(truth)) <= 2
    assert distance(ages, truth) <= 0.02

    unheaped = call(host, people=pd.DataFrame({"id": range(len(truth)), "age": truth}))
    assert (unheaped["age"] != unheaped["age_corrected"]).mean() < 0.01


@pytest.mark.parametrize(
    ("method", "index", "left"), [("lnorm", 107, 0.053), ("unif", 99.5, 0.030)]
)
def test_the_neighbour_rule_behaves_as_published(shared, method, index, left):
    truth = pd.read_csv(shared / "data/eusilc/population.csv")["age"].to_numpy()
    ages = corrected(heaped(truth), method=method)[1]
    assert (whipple(ages), distance(ages, truth)) == (
        pytest.approx(index, abs=1.5),
        pytest.approx(left, abs=0.006),
    )


@pytest.mark.parametrize("method", ["smooth", "lnorm", "norm", "unif", "kernel"])
@pytest.mark.parametrize(("heaps", "spacing"), [("5year", 5), ("10year", 10)])
def test_every_method_moves_only_heaps_within_the_window_and_the_range(
    people, method, heaps, spacing
):
    truth = people["truth"].clip(upper=80).to_numpy()
    before, after = corrected(
        np.append(heaped(truth, spacing), [-1] * 50), method=method, heaps=heaps
    )
    moved = before != after
    assert (before[moved] % spacing == 0).all() and np.abs(after - before).max() == spacing // 2
    assert not moved[(before < 0) | (before == 80)].any() and set(after) <= set(range(-1, 81))
    assert distance(after, truth) < distance(before, truth) / 3


def test_start_adjacent_heaps_and_a_narrow_normal():
    flat = np.repeat(np.arange(100), 200)
    before, after = corrected(
        np.append(flat, np.repeat([25, 30], 900)), heaps="10year", start=5, method="unif"
    )
    assert set(before[before != after]) == {25}
    before, after = corrected(
        np.append(flat, np.repeat([40, 41], 2000)), heaps=[40, 41], method="unif"
    )
    assert np.abs(after - before).max() == 2
    before, after = corrected(np.append(flat, [20] * 900), heaps=[20], method="norm", sd=2)
    assert np.mean(after[before != after] == 22) > 0.99


def test_wholly_rounded_ages_and_rounded_incomes():
    rng = np.random.default_rng(2)
    ages = rng.triangular(0, 30, 95, 40_000).astype(int)
    assert distance(corrected(heaped(ages, share=1))[1], ages) < 0.03
    incomes = (rng.lognormal(10, 0.5, 40_000) // 10).astype(int)
    before, after = corrected(heaped(incomes, 100), heaps=1000, resolution=10)
    assert np.mean(before % 100 == 0) > 0.3 and np.mean(after % 100 == 0) == pytest.approx(
        0.01, abs=0.01
    )


def test_weights_groups_fixed_rows_nulls_and_diagnostics(host, people):
    rows = people.assign(w=np.random.default_rng(1).uniform(1, 30, len(people)))
    rows["age"] = (
        rows["age"].where(rows["sex"] == "male", rows["truth"]).astype("Int64").mask(rows["id"] < 9)
    )
    options = "weight='w', by=['sex'], fixed='household % 10 = 0'"
    result = call(host, options, people=rows)
    assert list(result) == [*rows, "age_corrected"] and result["age_corrected"].isna().sum() == 9
    assert call(host, options, people=rows.sample(frac=1)).equals(result)

    known = result.dropna(subset="age")
    moved = known[known["age"] != known["age_corrected"]]
    men = known.query("sex == 'male'")
    assert whipple(men["age_corrected"].to_numpy(), men["w"].to_numpy()) == pytest.approx(
        100, abs=4
    )
    assert (moved["household"] % 10 != 0).all() and (moved["sex"] == "female").mean() < 0.05

    heaps = call(host, options, "heap_diagnostics").set_index(["sex", "heap"])
    assert (
        heaps["rows_moved"].loc[lambda n: n > 0].to_dict()
        == moved.groupby(["sex", "age"]).size().to_dict()
    )
    around = men.query("38 <= age <= 42").groupby("age")["w"].sum()
    assert heaps.loc[("male", 40), "ratio"] == pytest.approx(around[40] / around.mean(), rel=0.05)
    with pytest.raises(DbtFailed, match="'age' of people may not be NULL.*'0', '1'"):
        call(host, "nulls='refuse'")


def test_covariates_keep_children_and_adults_apart(host, people):
    def contradictions(options):
        result = call(host, options, people=people.query("truth < 30"))
        return (result["status"].isna() != (result["age_corrected"] < 16)).sum(), result

    blind, _ = contradictions("")
    informed, result = contradictions("covariates=['status', 'sex']")
    assert blind > 100 and informed < blind / 10
    assert (
        distance(result.query("age < 28")["age_corrected"], result.query("age < 28")["truth"])
        < 0.03
    )


def test_imputations_differ_and_a_single_heap_is_corrected_alone(host, people):
    several = call(host, "m=3", people=people).pivot(
        index="id", columns="imputation", values="age_corrected"
    )
    assert list(several) == [1, 2, 3] and (several[1] != several[2]).mean() > 0.1
    assert all(whipple(several[m]) == pytest.approx(100, abs=6) for m in several)

    single = call(host, "heap=40, before=1", "correct_single_heap").query("age != age_corrected")
    assert (set(single["age"]), set(single["age_corrected"])) == ({40}, {39, 41, 42})


def test_the_pipeline_corrects_the_survey_before_a_route_uses_it(host, people):
    persons = people[["household", "member", "age"]].assign(is_adult=people["age"] >= 18)
    homes = pd.DataFrame({"household": persons["household"].unique(), "w": 2})
    host.build(
        {
            "survey": {
                "households": "homes.csv",
                "persons": "persons.csv",
                "household_id": "household",
                "weight": "w",
            },
            "heaping": {"column": "age", "derived": {"is_adult": "age >= 18"}},
            "reweight": {"controls": [{"table": "total.csv", "level": "household", "total": "n"}]},
        },
        homes=csv(homes),
        persons=csv(persons),
        total=f"n\n{2 * len(homes)}\n",
    )
    index = host.query("from heaping_indices").set_index("source")["whipple"]
    assert index["survey"] == pytest.approx(whipple(persons["age"]))
    assert (
        index["survey_corrected"] == pytest.approx(index["reweighted"]) == pytest.approx(100, abs=3)
    )
    population = host.query("from reweighted_persons")
    assert population["is_adult"].equals(population["age"] >= 18)
    assert whipple(population["age_reported"]) == pytest.approx(index["survey"])


def test_the_valid_range_can_be_narrowed_or_can_include_the_highest_heap(people):
    ages = heaped(people["truth"].to_numpy())
    before, after = corrected(ages, min_value=19, max_value=61)
    moved = before != after
    assert (after[moved].min(), after[moved].max()) == (19, 61)

    before, after = corrected(ages[ages <= 60], max_value=60)
    assert set(after[before == 60]) == {58, 59, 60}


def test_the_pipeline_can_measure_without_correcting(host, people):
    wanted = {"survey": {"persons": "p.csv"}, "heaping": {"column": "age", "correct": False}}
    host.build(wanted, p=csv(people[["age"]]))
    assert host.query("select source, whipple from heaping_indices").values.tolist() == [
        ["survey", pytest.approx(whipple(people["age"]))]
    ]
