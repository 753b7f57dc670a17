"""Writes the demo's seeds: a survey of the demo country, and its census tables.

Run `python -m demo.seeds` from the project's root.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from demo.country import Country, age_band, make_country

SEEDS_FOLDER = Path(__file__).parent.parent / "seeds"
HOUSEHOLDS_PER_REGION = 400
SHARE_WHO_ROUND = 0.25


def survey(country: Country) -> dict[str, pd.DataFrame]:
    """A sample by region in which renters and people living alone answer less often."""
    rng = np.random.default_rng(7)
    samples = []
    for _, region in country.households.groupby("region"):
        answers = np.where(region["tenure"] == "owned", 1.0, 0.7) * np.where(
            region["size"] == 1, 0.7, 1.0
        )
        rows = rng.choice(
            len(region), HOUSEHOLDS_PER_REGION, replace=False, p=answers / answers.sum()
        )
        samples.append(
            region.iloc[np.sort(rows)].assign(weight=len(region) / HOUSEHOLDS_PER_REGION)
        )
    households = pd.concat(samples).drop(columns="district")
    persons = country.persons[country.persons["household"].isin(households["household"])]
    return {"demo_households": households, "demo_persons": _with_heaped_ages(persons, rng)}


def _with_heaped_ages(persons: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Some adults report the nearest multiple of five."""
    rounds = (persons["age"] >= 18) & (rng.random(len(persons)) < SHARE_WHO_ROUND)
    ages = persons["age"].mask(rounds, (persons["age"] + 2) // 5 * 5)
    return persons.assign(age=ages, age_band=age_band(ages.to_numpy()))


def census(country: Country) -> dict[str, pd.DataFrame]:
    """Exact counts, one table in each control layout."""
    households = country.households
    size = pd.cut(
        households["size"],
        [0, 1, 2, 4, np.inf],
        labels=["size_1", "size_2", "size_3_4", "size_5_up"],
    )
    by_district = pd.crosstab(households["district"], size)
    by_district.insert(0, "households", households.groupby("district").size())
    by_district["cars"] = households.groupby("district")["cars"].sum()
    persons = country.persons.merge(households[["household", "district"]])
    by_sex_and_age = persons.groupby(["district", "sex", "age_band"]).size().rename("persons")
    tenure = pd.crosstab(households["region"], households["tenure"]).add_prefix("tenure.")
    sizes = households.groupby(["region", "district"])["size"].agg(households="size", persons="sum")
    return {
        "demo_zones": country.zones,
        "demo_district_sizes": sizes.reset_index(),
        "demo_district_households": by_district.reset_index(),
        "demo_district_persons": by_sex_and_age.reset_index(),
        "demo_region_tenure": tenure.reset_index(),
    }


def frequency_tables(country: Country) -> dict[str, pd.DataFrame]:
    """What the assemble route starts from. Schools and industries are sized to fit the people."""
    persons = country.persons.merge(country.households[["household", "region"]])
    has_couple = persons["relation"].eq("partner").groupby(persons["household"]).transform("any")
    persons = persons.assign(
        from_age=persons["age"] // 5 * 5,
        to_age=persons["age"] // 5 * 5 + 4,
        partnered=has_couple & persons["relation"].ne("child"),
        employed=persons["status"].eq("employed"),
    )

    def counts(rows: pd.DataFrame, name: str, *columns: str) -> pd.DataFrame:
        return rows.groupby(list(columns)).size().rename(name).reset_index()

    pupils = persons[persons["age"].between(5, 15)]
    stage = np.where(pupils["age"] < 11, " primary ", " secondary ")
    pupils = pupils.assign(
        school=pupils["region"] + stage + (pupils["household"] % 2 + 1).astype(str)
    )
    workers = persons[persons["employed"]]
    sector = np.array(["farming", "industry", "services", "services"])[workers["household"] % 4]
    industries = counts(workers.assign(industry=sector), "jobs", "region", "industry")
    cells = ("region", "sex", "from_age", "to_age", "partnered", "employed")
    return {
        "demo_people_counts": counts(persons, "persons", *cells),
        "demo_pyramid": counts(persons, "persons", "sex", "age"),
        # A fifth is spare, because single ages are drawn from the national pyramid.
        "demo_rolls": counts(pupils, "places", "region", "school", "age").eval(
            "places = places * 5 // 4"
        ),
        "demo_industries": industries.assign(employers=industries["jobs"] // 12),
    }


def seed_files() -> dict[str, str]:
    """The text of each seed, by file name."""
    country = make_country()
    tables = survey(country) | census(country) | frequency_tables(country)
    return {
        f"{name}.csv": table.to_csv(index=False, lineterminator="\n")
        for name, table in tables.items()
    }


if __name__ == "__main__":
    for file_name, text in seed_files().items():
        (SEEDS_FOLDER / file_name).write_text(text, encoding="utf-8")
