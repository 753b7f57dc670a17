"""The assemble route and its macros on Timaru, measured here with pandas."""

import numpy as np
import pandas as pd
import pytest

from support.example import example_host


@pytest.fixture(scope="module")
def timaru(tmp_path_factory, shared):
    return example_host(tmp_path_factory.mktemp("timaru"), shared, "timaru")


def table(shared, name):
    return pd.read_csv(shared / "data" / "timaru" / f"{name}.csv")


def test_nobody_is_lost_and_group_totals_are_kept(timaru, shared):
    persons, source = timaru.query("from assembled_persons"), table(shared, "InitialDataframe")
    assert len(persons) == 46_293 and sorted(persons["ID"]) == sorted(source["ID"])
    assert persons["Age"].between(persons["LowerAge"], persons["UpperAge"]).all()
    cells = ["Sex", "Age.group", "Relationship"]
    assert persons.groupby(cells).size().equals(source.groupby(cells).size())
    assert timaru.value("select sum(household_size) from assembled_households") == 46_293

    ages = persons.groupby(["Sex", "LowerAge", "Age"]).size().rename("n").reset_index()
    ages = ages.merge(table(shared, "SingleAges"))
    totals = ages.groupby(["Sex", "LowerAge"])[["n", "Value"]].transform("sum")
    assert (ages["n"] - ages["Value"] * totals["n"] / totals["Value"]).abs().max() < 1

    # Girls of 17 in 2018 left at 15 in 2016, at 16 in 2017 or at 17 in 2018.
    girls = persons.query("Sex == 'Female' and Age == 17")["in_education"]
    assert girls.sum() == pytest.approx(len(girls) * (1 - (61 + 331 + 1314) / 3597), abs=1)


def test_places_hold_and_leftovers_are_reported(timaru, shared):
    persons = timaru.query("from assembled_persons")
    rolls = table(shared, "SchoolsToUse").set_index(["School.ID", "AgeInRoll"])
    pupils = persons.join(rolls, on=["school_id", "Age"], how="inner")
    assert len(pupils) == persons["school_id"].count() > 2000 and pupils["in_education"].all()
    assert (
        pupils.groupby(["school_id", "Age"])["ID"].transform("size") <= pupils["RollCount"]
    ).all()
    assert (pupils["Gender"].eq("C") | pupils["Gender"].eq(pupils["Sex"].str[0])).all()

    made = timaru.query(
        "select ANZSIC06, count(*) as n, sum(staff) as staff from assembled_employers group by 1"
    )
    bounds = table(shared, "AllEmployers").merge(made, how="left").fillna(0)
    assert bounds.eval("minCo <= n <= maxCo and minStaff <= staff <= maxStaff").all()
    workers = len(persons.query("18 <= Age <= 64 and not in_education"))
    assert persons["employer_id"].count() == min(workers, made["staff"].sum())

    warned = timaru.query("from diagnostics").set_index("code")["amount"]
    assert warned["no_school_place"] == persons["in_education"].sum() - len(pupils)
    partnered = persons.query("Relationship == 'Partnered' and Age >= 18")
    assert warned["unmatched_partners"] == partnered["household_role"].ne("partner").sum()
    assert "age_gaps_do_not_fit" not in warned
    assert (persons.query("Age < 18")["household_role"] == "child").all()


def test_the_layers_are_the_places(timaru):
    persons = timaru.query("from assembled_persons").set_index("person_id")
    layers = dict(list(timaru.query("from assembled_contacts").groupby("layer")))
    for layer, place, cap in (
        ("household", "household_id", 99),
        ("school", "school_id", 10),
        ("work", "employer_id", 10),
    ):
        ends = layers[layer][["person_id", "contact_id"]].to_numpy()
        assert np.array_equal(persons.loc[ends[:, 0], place], persons.loc[ends[:, 1], place])
        others = persons.groupby(place)[place].transform("size").fillna(1).sort_index() - 1
        assert np.array_equal(
            np.bincount(ends.ravel(), minlength=len(persons) + 1)[1:], others.clip(upper=cap)
        )
    friends = np.bincount(
        layers["community"][["person_id", "contact_id"]].to_numpy().ravel(),
        minlength=len(persons) + 1,
    )
    wanted = persons["network_degree"].sort_index()
    assert (wanted - friends[1:]).abs().sum() == wanted.sum() % 2
    assert (wanted.mean(), wanted.var()) == pytest.approx((4, 4), abs=0.1)


def test_every_layer_is_exported_for_covasim(timaru):
    timaru.operation("export_run", format="covasim")
    people, pairs = (
        pd.read_csv(timaru.folder / f"export/{name}.csv") for name in ("people", "layers")
    )
    assert (
        people["age"].tolist()
        == timaru.query("from assembled_persons order by person_id")["Age"].tolist()
    )
    ids, contacts = people["person_id"].to_numpy(), timaru.query("from assembled_contacts")
    assert set(zip(pairs["layer"], ids[pairs["p1"]], ids[pairs["p2"]], strict=True)) == set(
        zip(contacts["layer"].str[0], contacts["person_id"], contacts["contact_id"], strict=True)
    )
    assert set(pairs["layer"]) == set("hswc")


def test_interpolation_matches_populater(host, shared):
    ours = host.select(
        "{{ popsmith.interpolate_ages(table('nodes'), node='MidPoints', value='RelProps', "
        "lower='MinAge', upper='MaxAge', by='Sex') }}",
        nodes=table(shared, "GroupInfo"),
    )
    theirs = pd.read_csv(shared / "reference" / "interpolated_partnership.csv")
    assert ours.set_index(["Sex", "age"])["value"].to_dict() == pytest.approx(
        theirs.set_index(["Sex", "Age"])["Fits"].to_dict(), abs=1e-9
    )


def test_townships_children_find_parents(host, shared):
    township = table(shared, "Township")
    children = township.query("Relationship == 'NonPartnered' and Age < 20")
    families = host.select(
        "{{ popsmith.assign_children(table('children'), table('parents'), key='ID', age='Age', "
        "per_parent=2, twins=0.03, min_parent_age=18, max_parent_age=54, max_spread=3) }}",
        children=children,
        parents=township.query("Relationship == 'Partnered' and Age > 18"),
    )
    assert sorted(families["child_id"].dropna()) == sorted(children["ID"])
    print("left over:", families["parent_id"].isna().sum())
    assert families["parent_id"].isna().sum() <= 9
    matched, age = families.dropna(), township.set_index("ID")["Age"]
    child_ages = matched["child_id"].map(age)
    assert (matched["parent_id"].map(age) - child_ages).between(18, 54).all()
    siblings = child_ages.groupby(matched["parent_id"]).agg(["size", np.ptp])
    assert (siblings["size"] == 2).all() and siblings["ptp"].max() == 3
    assert (siblings["ptp"] == 0).mean() == pytest.approx(0.03, abs=0.002)
