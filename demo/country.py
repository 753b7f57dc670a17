"""The demo country: a complete population, which is the truth behind the demo's seeds."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from popsmith.core.arrays import Floats, Ints

# Each region's districts, with how urban they are from 0 to 1.
REGIONS = {
    "Coast": {"Harbour": 0.9, "Saltmarsh": 0.4, "Dunes": 0.3, "Lighthouse": 0.1},
    "Plain": {"Old Town": 1.0, "Mill Quarter": 0.8, "Orchards": 0.35, "Wheatfields": 0.1},
    "Uplands": {"Market Cross": 0.6, "Quarry": 0.3, "High Pasture": 0.05, "Lakeside": 0.2},
}
AGE_BANDS = {"0-15": 0, "16-29": 16, "30-44": 30, "45-64": 45, "65+": 65}
OLDEST = 99


@dataclass(frozen=True)
class Country:
    zones: pd.DataFrame
    households: pd.DataFrame
    persons: pd.DataFrame


def make_country(households_per_district: int = 1000, seed: int = 2026) -> Country:
    rng = np.random.default_rng(seed)
    zones = pd.DataFrame(
        [(region, *district) for region, own in REGIONS.items() for district in own.items()],
        columns=["region", "district", "urban"],
    )
    sizes = np.round(households_per_district * (0.55 + zones["urban"])).astype(int)
    households = zones.loc[zones.index.repeat(sizes)].reset_index(drop=True)
    households.insert(0, "household", households.index + 1)
    urban = households.pop("urban").to_numpy()

    persons = _members(urban, rng)
    _add_work_and_income(persons, urban[persons["household"] - 1], rng)
    members = persons.groupby("household")
    households["size"] = members.size().to_numpy()
    wealth = np.log1p(members["income"].sum().to_numpy() / 30_000) - 0.9
    head_age = members["age"].first().to_numpy()
    owns = rng.random(len(urban)) < _logistic(
        1.2 * wealth + (head_age - 38) / 16 - 1.5 * urban + 0.7
    )
    is_social = rng.random(len(urban)) < _logistic(-0.6 - 1.5 * wealth)
    households["tenure"] = np.where(owns, "owned", np.where(is_social, "social", "rented"))
    adults = (persons["age"] >= 18).groupby(persons["household"]).sum().to_numpy()
    households["cars"] = rng.binomial(np.minimum(adults, 3), _logistic(1.4 + wealth - 1.9 * urban))
    return Country(zones.drop(columns="urban"), households, persons)


def age_band(ages: Ints) -> np.ndarray:
    return np.array(list(AGE_BANDS))[np.searchsorted(list(AGE_BANDS.values()), ages, "right") - 1]


def _logistic(values: Floats) -> Floats:
    return 1 / (1 + np.exp(-values))


def _members(urban: Floats, rng: np.random.Generator) -> pd.DataFrame:
    """A head for every household, often a partner, and children while the head is of an age."""
    n = len(urban)
    head_age = np.round(19 + 78 * rng.beta(1.9 - 0.4 * urban, 2.4)).astype(int)
    head_is_male = rng.random(n) < 0.55 - 0.15 * (head_age > 75)
    pairs_up = _logistic(1.1 - 0.9 * urban - ((head_age - 50) / 24) ** 2)
    partnered = np.flatnonzero(rng.random(n) < pairs_up)
    gap = np.where(head_is_male, 1, -1)[partnered] * rng.normal(2, 3.5, len(partnered))
    partner_is_male = head_is_male[partnered] == (rng.random(len(partnered)) < 0.02)

    expected = 1.9 * np.exp(-(((head_age - 41) / 12) ** 2)) * (1.15 - 0.35 * urban)
    expected *= np.where(np.isin(np.arange(n), partnered), 1.0, 0.35)
    parents = np.repeat(np.arange(n), np.minimum(rng.poisson(expected), 6))
    youngest, oldest = np.maximum(head_age[parents] - 45, 0), np.minimum(head_age[parents] - 19, 24)
    child_age = rng.integers(np.minimum(youngest, oldest), oldest + 1)

    groups = [
        ("head", np.arange(n), head_age, head_is_male),
        (
            "partner",
            partnered,
            np.round(head_age[partnered] - gap).clip(18, OLDEST),
            partner_is_male,
        ),
        ("child", parents, child_age, rng.random(len(parents)) < 0.51),
    ]
    persons = pd.concat(
        pd.DataFrame(
            {
                "household": index + 1,
                "relation": relation,
                "age": np.asarray(ages, int),
                "sex": np.where(is_male, "male", "female"),
            }
        )
        for relation, index, ages, is_male in groups
    ).sort_values("household", kind="stable", ignore_index=True)
    persons.insert(1, "member", persons.groupby("household").cumcount() + 1)
    persons["age_band"] = age_band(persons["age"].to_numpy())
    return persons


def _add_work_and_income(persons: pd.DataFrame, urban: Floats, rng: np.random.Generator) -> None:
    """Status and income do not apply under 16, and are empty there."""
    age, n = persons["age"].to_numpy(), len(persons)
    is_female = (persons["sex"] == "female").to_numpy()
    status = np.select(
        [
            rng.random(n) < _logistic((20.5 + 2 * urban - age) / 1.8),
            rng.random(n) < _logistic((age - 64) / 2.2),
            rng.random(n) < 0.04 + 0.03 * urban,
            rng.random(n) < 0.06 + 0.09 * is_female,
        ],
        ["student", "retired", "unemployed", "inactive"],
        "employed",
    )
    level = 10.35 + 0.25 * urban - 0.15 * is_female - ((age - 48) / 38) ** 2
    earnings = rng.lognormal(level, 0.5) * (status == "employed")
    pension = rng.lognormal(9.7 - 0.2 * is_female, 0.35) * (status == "retired")
    claims = (status == "unemployed") | (rng.random(n) < 0.15)
    benefits = rng.lognormal(np.where(status == "unemployed", 9.1, 7.6), 0.4) * claims

    is_adult = pd.Series(age >= 16)
    persons["status"] = pd.Series(status).where(is_adult)
    for name, amounts in (("earnings", earnings), ("pension", pension), ("benefits", benefits)):
        persons[name] = pd.Series(np.round(amounts, -1)).astype("Int64").where(is_adult)
    persons["income"] = persons["earnings"] + persons["pension"] + persons["benefits"]
