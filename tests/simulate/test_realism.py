"""One build of a generated survey whose truth is known: members, amounts, rules and order."""

import re

import numpy as np
import pandas as pd
import pytest

from support.host import Host

N_HOMES, TOP_CODE = 1200, 60_000


def make_survey():
    rng = np.random.default_rng(11)
    sizes = rng.choice([1, 2, 3, 4], N_HOMES, p=[0.2, 0.4, 0.2, 0.2])
    home = np.repeat(np.arange(N_HOMES), sizes)
    place, n = np.concatenate([np.arange(size) for size in sizes]), len(home)
    head_age, luck = rng.integers(22, 85, N_HOMES), rng.normal(size=N_HOMES)
    age = np.where(
        place < 2, head_age[home] + place * rng.integers(-4, 3, n), rng.integers(0, 16, n)
    )
    is_adult = place < 2

    def shared(link):
        return np.sqrt(link) * rng.normal(size=N_HOMES)[home] + np.sqrt(1 - link) * rng.normal(
            size=n
        )

    gross = np.round(np.exp(10 + 0.4 * luck[home] + 0.35 * rng.normal(size=n)), 2).clip(
        max=TOP_CODE
    )
    hours = np.where(
        rng.random(n) < 0.8, rng.choice(np.arange(5, 65, 5), n), rng.integers(1, 70, n)
    )
    minor = rng.integers(60, size=n)
    people = pd.DataFrame(
        {
            "home": home,
            "age": age,
            "sex": rng.choice(["f", "m"], n),
            "school": np.digitize(shared(0.7), [-0.6, 0.6]),
            "alone": np.digitize(shared(0.7), [-0.6, 0.6]),
            "major": minor // 10,
            "minor": minor * 7,
            "band": pd.Series(age // 20).astype(str).mask(rng.random(n) < 0.1),
            "pension": np.where((age >= 60) & (rng.random(n) < 0.7), "yes", "no"),
            "gross": gross * is_adult,
            "net": np.round(gross * rng.uniform(0.7, 1, n), 2) * is_adult,
            "hours": np.where(is_adult, hours, -8).astype("int16"),
            "rent": np.round(rng.lognormal(6, 0.5, n), -1),
            "bonus": np.round(rng.lognormal(8, 0.6, n)).clip(max=np.where(age < 40, 4000, np.inf)),
            "job": np.where(rng.random(n) < 0.8, "in", "out"),
        }
    )
    people["benefit"] = np.where(is_adult & (people["gross"] < 15_000), "yes", "no")
    people["pay"] = np.round(np.where(people["job"] == "in", 4000, 400) * rng.lognormal(0, 0.2, n))
    people["born"] = 2020 - age
    people["profit"] = np.round(rng.normal(3, 4, n), 1)
    people["profit"] = people["profit"].mask(people["sex"] == "f", people["profit"].abs())
    people["shift"] = np.where(is_adult, np.where(rng.random(n) < 0.05, 99, hours), -8)
    people["job"] = people["job"].mask(rng.random(n) < 0.2)
    homes = pd.DataFrame({"home": range(N_HOMES), "w": rng.integers(5, 16, N_HOMES)})
    homes["stage"] = np.where(head_age > 64, "old", np.where(sizes > 2, "family", "young"))
    homes["budget"] = np.round(np.bincount(home, people["gross"]) * rng.lognormal(0, 0.2, N_HOMES))
    people["senior"] = (age >= 50) & (rng.random(n) < 0.4)
    people["fee"] = rng.integers(100, np.where(people["sex"] == "f", 500, 2000)).clip(max=1800)
    return homes, people


ROUTE = {
    "structure": {"keep": ["age", "sex"]},
    "categorical": [
        {"columns": "benefit", "predictors": ["gross"]},
        {"columns": ["school", "stage", "major", "minor", "band"]},
        {"columns": "senior", "predictors": ["age"]},
        {"columns": "alone", "members": "independent"},
        {"columns": "job", "predictors": [], "members": "independent"},
        # Age is no predictor, so the rule alone has to put the pensions where they belong.
        {
            "columns": "pension",
            "predictors": ["sex"],
            "members": "independent",
            "censor": "age < 60 and pension = 'yes'",
        },
    ],
    "continuous": [
        {"column": "gross"},
        {"column": "net", "predictors": ["gross"], "censor": "net > gross"},
        {"column": "hours"},
        {"column": "fee", "predictors": ["sex"]},
        {"column": "rent", "smooth": True, "gpd": True},
        {
            "column": "bonus",
            "method": "lm",
            "trim": 0,
            "limit": {"where": "age < 40", "to": "bonus <= 4000"},
        },
        {"column": "pay", "method": "lm", "predictors": ["job"], "impute": True, "trim": 0},
        {"column": "budget"},
        {"column": "born", "predictors": ["age"]},
        {"column": "profit", "predictors": ["sex"]},
        {"column": "shift", "predictors": ["gross"], "method": "lm", "codes": [-8, 99]},
    ],
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    homes, people = make_survey()
    host = Host(tmp_path_factory.mktemp("realism") / "host")
    given = {
        "households": "homes.parquet",
        "persons": "people.parquet",
        "household_id": "home",
        "weight": "w",
    }
    host.build({"survey": given, "simulate": ROUTE}, homes=homes, people=people)
    return host


@pytest.fixture(scope="module")
def sides(built):
    """The survey with each household as often as its weight says, and the population."""
    homes, people = make_survey()
    copies = homes.loc[homes.index.repeat(homes["w"])].reset_index(drop=True)
    survey = people.merge(copies.reset_index(names="household_id"))
    return survey, built.query("from simulated_persons")


def couples(rows):
    adults = rows.query("age >= 18").sort_values(["household_id", "age"])
    first, second = (adults.groupby("household_id").nth(n) for n in (0, 1))
    return first.merge(second, on="household_id")


def test_partners_are_as_alike_as_in_the_survey_unless_independent(sides):
    survey, population = map(couples, sides)
    for name in ("school", "gross"):
        expected, found = (
            side[f"{name}_x"].corr(side[f"{name}_y"]) for side in (survey, population)
        )
        assert expected > 0.5 and found == pytest.approx(expected, abs=0.05)
    assert abs(population["alone_x"].corr(population["alone_y"])) < 0.04


def test_households_follow_their_members(sides):
    survey, population = (
        side.groupby("household_id").agg(
            budget=("budget", "first"),
            gross=("gross", "sum"),
            stage=("stage", "first"),
            age=("age", "max"),
            size=("age", "size"),
        )
        for side in sides
    )
    assert population["budget"].corr(population["gross"]) == pytest.approx(
        survey["budget"].corr(survey["gross"]), abs=0.03
    )
    assert set(population.query("age > 68")["stage"]) == {"old"}
    assert (population.query("age < 60 and size > 2")["stage"] == "family").mean() > 0.98


def test_what_no_respondent_comes_near_is_not_drawn(sides):
    survey, population = sides
    assert population.query("senior")["age"].min() == 50
    assert population["senior"].mean() == pytest.approx(survey["senior"].mean(), abs=0.005)
    # The women's highest class reaches a little beyond 500.
    assert population.query("sex == 'f'")["fee"].max() < 700 < 1800 == population["fee"].max()


def test_a_category_follows_an_amount(sides):
    adults = sides[1].query("age >= 18")
    assert ((adults["benefit"] == "yes") == (adults["gross"] < 15_000)).all()


def test_amounts_keep_type_precision_heaps_and_codes(sides):
    survey, population = sides
    assert population["hours"].dtype == np.int16
    assert ((population["hours"] == -8) == (population["age"] < 16)).all()
    assert ((population["gross"] == 0) == (population["age"] < 16)).all()
    assert set(population["gross"]) <= set(survey["gross"])
    for condition in ("hours % 5 == 0", "hours == 35", "gross == @TOP_CODE"):
        assert population.eval(condition).mean() == pytest.approx(
            survey.eval(condition).mean(), abs=0.005
        )
    assert (population["rent"] % 10 == 0).all() and set(population["rent"]) - set(survey["rent"])
    assert population["rent"].mean() == pytest.approx(survey["rent"].mean(), rel=0.02)


def test_what_is_fixed_or_absent_stays_so_and_luck_is_no_rule(sides):
    survey, population = sides
    assert (population["born"] == 2020 - population["age"]).all()
    assert set(population.query("profit < 0")["sex"]) == {"m"}
    assert (population["shift"] == 99).mean() == pytest.approx(
        (survey["shift"] == 99).mean(), rel=0.05
    )


def test_nested_codes_stay_nested(sides):
    population = sides[1]
    assert (population["minor"] // 70 == population["major"]).all()
    banded = population.dropna(subset="band")
    assert (banded["band"].astype(int) == banded["age"] // 20).all()
    assert len(banded) / len(population) == pytest.approx(0.9, abs=0.015)


def test_rules_hold_and_bend_nothing(sides):
    survey, population = sides
    assert not len(
        population.query(
            "net > gross or (age < 40 and bonus > 4000) or (age < 60 and pension == 'yes')"
        )
    )
    assert population["net"].mean() == pytest.approx(survey["net"].mean(), rel=0.02)
    assert population["net"].quantile(0.97) == pytest.approx(survey["net"].quantile(0.97), rel=0.03)
    young = [side.query("age < 40")["bonus"] for side in sides]
    assert young[1].min() > 0 and young[1].mean() == pytest.approx(young[0].mean(), rel=0.15)
    old = [(side.query("age >= 60")["pension"] == "yes").mean() for side in sides]
    assert old[1] == pytest.approx(old[0], abs=0.01)


def test_imputed_predictors_neither_mislead_nor_dilute(sides):
    means = [side.groupby("job", dropna=False)["pay"].mean().to_numpy() for side in sides]
    # Those without a job in the data are like everyone who has one.
    assert means[1] == pytest.approx(
        [*means[0][:2], sides[0].dropna(subset="job")["pay"].mean()], rel=0.05
    )


def test_what_was_left_out_of_a_model_is_a_warning(built):
    found = built.query("from diagnostics where code = 'unlike_survey'")["column_name"]
    assert "alone, alone of another member" in set(found)
    assert not any("school of" in columns or "gross of" in columns for columns in found)


def test_the_report_shows_likeness_and_disclosure(built):
    built.operation("write_report", path="report.html", mosaics=[], continuous=[])
    page = re.sub(r"\s*<[^>]*>\s*", "|", (built.folder / "report.html").read_text())
    page = re.sub(r"\|+", "|", page)
    alone = built.query("from fidelity where variable = 'alone' and survey_likeness > 0").iloc[0]
    assert f"|alone|{alone['survey_likeness']:.2f}|{alone['population_likeness']:.2f}|" in page
    kept = built.query("from disclosure_risk where keys = 'age, sex'").iloc[0]
    assert kept["replicated_households"] == kept["unique_households"] > 500
    assert f"|{kept['unique_households']}|{kept['replicated_households']}|" in page
