"""Writes the demo's seeds: a survey of the demo country, and its census tables.

Run `python -m demo.seeds` from the project's root.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from demo.country import Country, age_band, make_country

SEEDS_FOLDER = Path(__file__).parent.parent / "seeds"
EXAMPLE_FOLDER = SEEDS_FOLDER.parent / "python_udfs" / "popsmith" / "start" / "example"
HOUSEHOLDS_PER_REGION = 400
SHARE_WHO_ROUND = 0.25
STAFF_CLASSES = {"1-4": 1, "5-19": 5, "20-49": 20, "50+": 50}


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


def _counts(rows: pd.DataFrame, name: str, *columns: str) -> pd.DataFrame:
    return rows.groupby(list(columns), observed=True).size().rename(name).reset_index()


def frequency_tables(country: Country) -> dict[str, pd.DataFrame]:
    """What the assemble route starts from, and the true co-residents to judge it by."""
    persons = country.persons.merge(country.households[["household", "region", "district"]])
    persons = persons.assign(
        from_age=persons["age"] // 5 * 5,
        to_age=persons["age"] // 5 * 5 + 4,
        employed=persons["status"].eq("employed"),
    )
    has = pd.crosstab(persons["household"], persons["relation"]).to_numpy(bool).T
    child, _, partner = has
    heads = persons[persons["relation"] == "head"]
    households = country.households.assign(
        size=country.households["size"].clip(upper=6).astype(str).replace("6", "6+"),
        age=pd.cut(
            heads["age"].to_numpy(),
            [0, 29, 44, 59, 74, np.inf],
            labels=["under 30", "30-44", "45-59", "60-74", "75+"],
        ),
        type=np.select(
            [partner & child, partner, child],
            ["couple with children", "couple", "lone parent"],
            "alone",
        ),
    )
    members = persons[["household", "member"]].assign(age=persons["from_age"].clip(upper=75))
    pairs = members.merge(members.rename(columns={"age": "contact_age"}), on="household")
    cells = ("region", "district", "sex", "from_age", "to_age", "employed")
    return {
        "demo_people_counts": _counts(persons, "persons", *cells),
        "demo_pyramid": _counts(persons, "persons", "sex", "age"),
        "demo_household_sizes": _counts(households, "households", "region", "size"),
        "demo_household_heads": _counts(households, "households", "region", "age"),
        "demo_household_types": _counts(households, "households", "region", "type"),
        "demo_coresidents": _counts(
            pairs.query("member_x != member_y"), "contacts", "age", "contact_age"
        ),
    } | _places(country.zones, persons)


def _places(zones: pd.DataFrame, persons: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Districts on a grid, with schools and workplaces that are sized to fit the people."""
    rng = np.random.default_rng(11)
    north, east = np.divmod(np.arange(len(zones)), 4)
    centres = zones[["district"]].assign(east_km=8 * east + 3 * north, north_km=12 * north)

    pupils = persons[persons["age"].between(5, 15)]
    stage = np.where(pupils["age"] < 11, " primary", " secondary")
    rolls = _counts(
        pupils.assign(school=pupils["district"] + stage),
        "places",
        "region",
        "district",
        "school",
        "age",
    )

    workers = persons[persons["employed"]].rename(columns={"district": "home"})
    points = centres.set_index("district")
    apart = np.linalg.norm(
        points.loc[workers["home"]].to_numpy()[:, None] - points.to_numpy(), axis=2
    )
    workers = workers.assign(
        work=points.index[(rng.gumbel(size=apart.shape) - apart / 5).argmax(1)]
    )
    firms = []
    for district, jobs in workers.groupby("work").size().items():
        ends = np.ceil(rng.lognormal(1.6, 1.2, jobs)).cumsum()
        staff = np.diff([0, *ends[ends < jobs], jobs])
        classes = np.searchsorted(list(STAFF_CLASSES.values()), staff, "right") - 1
        industry = rng.choice(["farming", "industry", "services"], len(staff), p=[0.2, 0.3, 0.5])
        columns = {"industry": industry, "staff": np.array(list(STAFF_CLASSES))[classes]}
        firms.append(pd.DataFrame(columns).assign(district=district))
    return {
        "demo_district_centres": centres,
        "demo_district_outlines": _outlines(centres),
        # A quarter is added, because single ages are drawn from the national pyramid.
        "demo_rolls": rolls.eval("places = places * 5 // 4"),
        "demo_commutes": _counts(workers, "workers", "home", "work"),
        "demo_industries": _counts(pd.concat(firms), "workplaces", "district", "industry", "staff"),
    }


def _outlines(centres: pd.DataFrame) -> pd.DataFrame:
    """An island, on which each place belongs to the nearest centre."""
    points = shapely.points(centres[["east_km", "north_km"]].to_numpy())
    island = shapely.union_all(shapely.buffer(points, 7.5, quad_segs=3))
    island = shapely.Polygon(island.exterior)
    cells = shapely.voronoi_polygons(shapely.MultiPoint(points), extend_to=island, ordered=True)
    outlines = shapely.normalize(shapely.intersection(shapely.get_parts(cells), island))
    return centres[["district"]].assign(outline=shapely.to_wkt(outlines, rounding_precision=1))


def example_tables() -> dict[str, pd.DataFrame]:
    """What `popsmith init` starts from: a survey and two census tables of a small region."""
    country = make_country(60)
    homes = country.households.query("region == 'Coast'").rename(columns={"district": "zone"})
    people = country.persons.merge(homes[["household", "zone"]])
    sizes = pd.crosstab(homes["zone"], homes["size"].clip(upper=3)).set_axis(
        ["alone", "two", "more"], axis=1
    )
    sizes.insert(0, "households", sizes.sum(axis=1))
    return {
        "households": homes[["household", "size", "tenure"]].assign(weight=10),
        "persons": people[["household", "age", "age_band", "sex", "status", "income"]],
        "zones": (sizes * 10).reset_index(),
        "ages": _counts(people, "persons", "zone", "sex", "age_band").eval(
            "persons = persons * 10"
        ),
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
    for name, table in example_tables().items():
        table.to_csv(EXAMPLE_FOLDER / f"{name}.csv", index=False, lineterminator="\n")
