"""The route with household tables and places, and the same steps as macros."""

import numpy as np
import pandas as pd
import pytest

from support.host import DbtFailed, Host

AGES = {(0, 9): 60, (10, 19): 60, (20, 39): 120, (40, 59): 110, (60, 99): 50}
PEOPLE = pd.DataFrame(
    [
        (zone, sex, low, high, n // 2, False)
        for zone in ("01", "02", "03")
        for sex in ("F", "M")
        for (low, high), n in AGES.items()
    ]
    + [("01", "F", 80, 99, 25, True)],
    columns=["zone", "sex", "low", "high", "n", "in_care"],
)
# Zones 01 and 02 have room for their 400 people. Zone 03 counts 405.
SIZES = "zone,size,n\n" + "".join(
    f"{zone},{size},{n}\n"
    for zone, top in ((1, 16), (2, 18), (3, 22))
    for size, n in (("1 person", 45), ("2", 50), ("3-4", 65 if zone == 3 else 45), ("5+", top))
).replace("3,1 person,45", "3,1 person,0")
FLOWS = {(1, 1): 150, (1, 2): 80, (2, 2): 230, (3, 1): 30, (3, 2): 200}
TABLES = {
    "people": PEOPLE,
    "sizes": SIZES,
    "heads": "age,percent\nunder 40,35\n40-59,45\n60 and over,20\n",
    "pyramid": "age,n\n"
    + "".join(f"{a}-{a + 4},{900 - 8 * a}\n" for a in range(0, 70, 5))
    + "70+,900",
    "centres": "zone,lat,lon\n1,50,8\n2,50,8.1\n3,50,9\n",
    "rolls": "school,zone,age,n\n"
    + "".join(f"{s},{z},{a},20\n" for s, z in (("west", 1), ("east", 3)) for a in range(5, 15)),
    "firms": "zone,staff,n\n1,1-9,10\n1,10-49,6\n2,1-9,20\n2,10-49,8\n2,50+,2\n",
    "flows": "home,work,n\n" + "".join(f"{h},{w},{n}\n" for (h, w), n in FLOWS.items()),
}
ROUTE = {
    "people": {"table": "people.parquet", "count": "n"},
    "by": "zone",
    "ages": {"table": "pyramid.csv", "lower": "low", "upper": "high", "count": "n"},
    "households": {
        "table": "sizes.csv",
        "size": "size",
        "count": "n",
        "margins": [{"table": "heads.csv", "head_age": "age", "share": "percent"}],
        "communal": [{"who": "in_care", "size": 10}],
    },
    "zones": {"table": "centres.csv", "zone": "zone", "latitude": "lat", "longitude": "lon"},
    "schools": {
        "table": "rolls.csv",
        "students": "age between 5 and 14",
        "school": "school",
        "roll_age": "age",
        "roll": "n",
        "zone": "zone",
    },
    "employers": {
        "table": "firms.csv",
        "workers": "age between 20 and 59",
        "size": "staff",
        "count": "n",
        "zone": "zone",
        "flows": {"table": "flows.csv", "origin": "home", "destination": "work", "count": "n"},
    },
    "teachers": {"who": "employer_id is not null", "pupils_per_teacher": 10},
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    host = Host(tmp_path_factory.mktemp("census") / "host")
    host.build({"assemble": ROUTE}, **TABLES)
    return host


@pytest.fixture(scope="module")
def persons(built):
    return built.query("from assembled_persons order by person_id").set_index("person_id")


def test_sizes_are_met_or_missed_by_the_least_and_reported(built):
    homes = built.query("from assembled_households where household_type != 'communal'")
    counted = pd.crosstab(homes["zone"], pd.cut(homes["household_size"], [0, 1, 2, 4, 99]))
    assert counted.to_numpy().tolist() == [[45, 50, 45, 16], [45, 50, 45, 18], [0, 50, 65, 21]]
    cells = built.query("from fit_cells where control_group = 'households by size' and zone = '03'")
    assert cells[["control", "target", "achieved"]].to_numpy().tolist() == [
        ["1", 0, 0],
        ["2", 50, 50],
        ["3-4", 65, 65],
        ["5+", 22, 21],
    ]
    warnings = built.query("select code, zone, amount from diagnostics")
    assert warnings.to_numpy().tolist() == [["households_not_met", "03", 1]]


def test_national_shares_of_heads_hold_in_every_zone(persons):
    heads = persons.query("household_role == 'head'")
    counted = pd.crosstab(heads["zone"], pd.cut(heads["age"], [17, 39, 59, 150])).to_numpy()
    assert abs(counted - counted.sum(axis=1, keepdims=True) * [0.35, 0.45, 0.2]).max() < 1


def test_ties_stay_at_home_and_residents_live_apart(persons):
    for tie in ("partner_id", "parent_id", "second_parent_id"):
        tied = persons.dropna(subset=tie)
        other = persons.loc[tied[tie]].set_index(tied.index)
        assert len(tied) > 100 and other["household_id"].equals(tied["household_id"])
        assert tie == "partner_id" or (other["age"] - tied["age"]).min() >= 15
    homes = persons.groupby("household_id")
    assert homes["zone"].nunique().max() == homes["in_care"].nunique().max() == 1
    assert homes["age"].max().min() >= 18
    assert sorted(persons.query("in_care")["household_id"].value_counts()) == [8, 8, 9]


def test_a_grouped_pyramid_with_an_open_top_gives_every_age(persons):
    assert set(range(80)) <= set(persons["age"])
    decades = (persons.query("not in_care and age >= 60")["age"] // 10).value_counts().sort_index()
    assert decades.is_monotonic_decreasing and decades[8] > 0


def test_pupils_go_to_the_nearer_school_and_meet_their_year_and_a_teacher(built, persons):
    pupils = persons.dropna(subset="school_id")
    assert len(pupils) == persons["age"].between(5, 14).sum()
    assert (pupils["school_id"] == np.where(pupils["zone"] == "03", "east", "west")).all()
    teachers = persons.dropna(subset="teaches_at")
    assert teachers["teaches_at"].value_counts().to_dict() == {
        school: -(-n // 10) for school, n in pupils["school_id"].value_counts().items()
    }
    assert set(teachers.query("teaches_at == 'west'")["work_zone"]) == {1}
    pairs = built.query(
        "select person_id, contact_id from assembled_contacts where layer = 'school'"
    )
    one, other = (persons["age"][pairs[end]].to_numpy() for end in pairs)
    are_pupils = np.maximum(one, other) < 15
    assert (abs(one - other)[are_pupils] <= 1).mean() > 0.5
    assert set(pupils.index) <= set(pairs[~are_pupils].to_numpy().ravel())


def test_jobs_meet_the_flows_and_the_size_classes(built, persons):
    workers = persons.dropna(subset="employer_id")
    assert workers.groupby([workers["zone"].astype(int), "work_zone"]).size().to_dict() == FLOWS
    firms = workers.groupby(["work_zone", "employer_id"]).size()
    classes = pd.crosstab(
        firms.index.get_level_values(0), pd.cut(firms.to_numpy(), [0, 9, 49, 999])
    )
    assert classes.to_numpy().tolist() == [[10, 6, 0], [20, 8, 2]]
    assert built.value("select count(*) from fit_cells where control_group like 'workers%'") == 5


def test_the_contact_matrix_counts_each_pair_from_both_ends(built, persons):
    matrix = built.select(
        "{{ popsmith.contact_matrix(ref('assembled_contacts'), ref('assembled_persons'), "
        "layer='household', width=20, top=60) }}"
    ).set_index(["age", "contact_age"])
    members = persons.assign(band=(persons["age"] // 20 * 20).clip(upper=60)).reset_index()
    pairs = members.merge(members, on="household_id").query("person_id_x != person_id_y")
    expected = pairs.groupby(["band_x", "band_y"]).size()
    assert matrix["contacts"].to_dict() == expected.to_dict()
    assert matrix["mean_contacts"][0, 20] == expected[0, 20] / (members["band"] == 0).sum()


def test_the_macros_ignore_row_order_and_threads(built, persons, tmp_path):
    sql = """
    with housed as (
        from people join ({{ popsmith.form_households('people', 'sizes', size='size',
            share='n', sex='sex', partnered='age > 30', partner_gap={'mean': 2, 'sd': 3}
        ) }}) using (person_id)
    )
    from ({{ popsmith.assign_employers('housed', 'firms', 'distances', zone='zone',
        staff='n', scale=1) }})
    order by person_id
    """
    tables = {
        "people": persons[["zone", "sex", "age"]].reset_index(),
        "sizes": pd.DataFrame({"size": [1, 2, 3, 4], "n": [3, 3, 2, 2]}),
        "firms": pd.DataFrame({"employer_id": ["a", "b"], "zone": [1, 3], "n": 2000}),
        "distances": pd.DataFrame(
            {"origin": [1, 1, 2], "destination": [2, 3, 3], "distance": [1, 50, 49]}
        ),
    }
    result = built.select(sql, **tables)
    assert (result["employer_id"] == np.where(result["zone"] == "03", "b", "a")).all()
    shuffled = {name: rows.sample(frac=1, random_state=1) for name, rows in tables.items()}
    assert result.equals(Host(tmp_path / "other", 1, 1).select(sql, **shuffled))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("size='words'", "'words' of sizes must hold whole numbers.*'one'"),
        ("size='overlapping'", "'overlapping' of sizes .* do not overlap.*'1-2'"),
        ("size='size', type='words'", "'words' of sizes has unknown labels: 'one', 'two'"),
        ("size='size', by='zone'", "sizes has no households .* groups of the people: 'b'"),
        ("size='size', sex='code'", "'code' of people is known to mean female: '1', '2'"),
    ],
)
def test_bad_household_tables_are_refused(built, options, message):
    people = pd.DataFrame({"person_id": [1, 2], "age": 30, "zone": ["a", "b"], "code": [1, 2]})
    sizes = pd.DataFrame(
        {
            "zone": "a",
            "size": [1, 2],
            "words": ["one", "two"],
            "overlapping": ["1-2", "2"],
            "n": [2, 0],
        }
    )
    call = f"{{{{ popsmith.form_households('people', 'sizes', count='n', {options}) }}}}"
    with pytest.raises(DbtFailed, match=message):
        built.select(call, people=people, sizes=sizes)
