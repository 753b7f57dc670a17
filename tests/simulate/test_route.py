"""The whole route, through `dbt build`."""

import numpy as np
import pandas as pd
import pytest

from demo.country import make_country
from demo.seeds import survey
from support.host import DbtFailed, Host

ODD = "O'Brien\"; -- {{ 1 }}"
SURVEY = {
    "households": "homes.parquet",
    "persons": "people.parquet",
    "household_id": "household",
    "weight": "w",
    "strata": "zone",
}
ROUTE = {
    "structure": {"method": "multinom", "keep": ["relation", "Age Group", "age", "order"]},
    "categorical": [
        {
            "columns": ["Größe", "status"],
            "predictors": "basic",
            "members": "independent",
            "censor": "status = 'retierd'",
        },
    ],
    "relation": {"columns": "value", "relation": "relation", "head": "head", "predictors": "order"},
    "continuous": [
        {"column": "N.Cars", "method": "poisson"},
        {"column": "weight", "predictors": ["status"], "equidistant": True},
        {"column": "n", "method": "lm", "predictors": ["weight"], "by": []},
    ],
    "components": {
        "total": "weight",
        "columns": ["earnings", "pension", "benefits"],
        "by": "order",
    },
    "zones": {"table": "zones.csv", "zone": "district", "household_count": "n"},
}
ZONES = "zone,district,n\ncoast,01,3\ncoast,02,1\ncoast,03,0\nPlain,04,1\nUplands,05,1\n"


def tables():
    """The demo survey under awkward names, with households of 30 and of nobody, and a weight 0."""
    homes, people = survey(make_country()).values()
    homes = homes.rename(
        columns={"region": "zone", "weight": "w", "tenure": "Größe", "cars": "N.Cars"}
    )
    homes = homes.replace({"Größe": {"social": ODD}}).reset_index(drop=True)
    people = people.rename(columns={"age_band": "Age Group", "sex": "order", "income": "weight"})
    first, second, third = homes["household"][:3]
    crowd = people.query("household == @first")[:1].assign(relation="child")
    crowd = pd.concat([crowd] * (30 - (people["household"] == first).sum()))
    people = pd.concat([people[people["household"] != second], crowd], ignore_index=True)
    people.loc[people["household"] == third, "age"] = 777
    homes.loc[2, "w"] = 0
    people = people.assign(value=people["household"] % 3, n=np.sqrt(people["weight"].astype(float)))
    return {"homes": homes, "people": people, "zones": ZONES}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    host = Host(tmp_path_factory.mktemp("route") / "host")
    host.build({"survey": SURVEY, "simulate": ROUTE}, **tables())
    return host


def test_households_are_whole_and_agree_with_their_members(built):
    homes, people = (built.query(f"from simulated_{name}") for name in ("households", "persons"))
    assert list(homes) == ["household_id", "zone", "Größe", "N.Cars", "district"]
    assert sorted(homes["household_id"]) == list(range(1, round(tables()["homes"]["w"].sum()) + 1))
    assert sorted(people["person_id"]) == list(range(1, len(people) + 1))
    assert len(people.merge(homes)) == len(people)
    sizes = homes["household_id"].map(people["household_id"].value_counts()).fillna(0)
    assert (sizes.min(), sizes.max()) == (0, 30)
    assert ODD in set(homes["Größe"]) and people["age"].max() < 777


def test_each_step_builds_on_the_last(built):
    people = built.query("from simulated_persons")
    for column in ("status", "weight", "n", "pension"):
        assert (people[column].isna() == (people["age"] < 16)).all()
    assert people["n"].corr(np.sqrt(people["weight"])) > 0.95
    adults = people.query("age >= 16")
    assert adults.eval("earnings + pension + benefits").to_numpy() == pytest.approx(
        adults["weight"].to_numpy()
    )
    members = people.query("relation != 'head'").merge(
        people.query("relation == 'head'"), on="household_id"
    )
    assert (members["value_x"] == members["value_y"]).mean() > 0.99


def test_zones_take_their_shares_whatever_the_household(built):
    coast = built.query("from simulated_households where zone = 'Coast'")
    assert coast["district"].value_counts().to_dict() == pytest.approx(
        {"01": len(coast) * 0.75, "02": len(coast) / 4}, abs=0.5
    )
    owned = (coast["Größe"] == "owned").groupby(coast["district"]).mean()
    assert owned["01"] == pytest.approx(owned["02"], abs=0.04)


def test_cells_and_warnings(built):
    cells = built.query(
        "from fit_cells where control_group = 'survey Größe' and zone = 'Plain'"
    ).set_index("control")
    homes = tables()["homes"].query("zone == 'Plain'")
    assert cells["target"].to_dict() == pytest.approx(homes.groupby("Größe")["w"].sum().to_dict())
    realised = built.query("from simulated_households where zone = 'Plain'")["Größe"].value_counts()
    assert cells["achieved"].to_dict() == realised.to_dict()
    assert cells["absolute_error"].max() < 4
    assert {"rule_never_applies", "zone_counts_scaled"} <= set(
        built.query("from diagnostics")["code"]
    )


def test_row_order_and_threads_change_nothing(built, tmp_path):
    other = Host(tmp_path / "host", duckdb_threads=1, solver_threads=1)
    shuffled = {
        name: t if name == "zones" else t.sample(frac=1, random_state=1)
        for name, t in tables().items()
    }
    other.build({"survey": SURVEY, "simulate": ROUTE}, **shuffled)
    for mart in (
        "simulated_persons",
        "simulated_households",
        "fidelity",
        "disclosure_risk",
        "diagnostics",
    ):
        query = f"from {mart} order by all"
        pd.testing.assert_frame_equal(other.query(query), built.query(query), check_exact=True)


def test_a_population_of_households_alone_is_annealed(host):
    homes = tables()["homes"].query("w > 0")
    control = {
        "table": "sizes.csv",
        "level": "household",
        "columns": {"size": {"alone": "size = 1", "more": "size > 1"}},
    }
    route = {
        "structure": {"method": "population"},
        "categorical": {"columns": "N.Cars"},
        "anneal": {"controls": [control]},
        "disclosure_keys": [["size", "N.Cars"]],
        "fidelity_rows": 500,
    }
    given = {"households": "homes.parquet", "weight": "w", "household_size": "size"}
    host.build({"survey": given, "simulate": route}, homes=homes, sizes="alone,more\n100,1500\n")
    result = host.query("from simulated_households")
    assert (result["size"] == 1).value_counts().to_dict() == {True: 100, False: 1500}
    assert sorted(result["household_id"]) == list(range(1, 1601))
    assert host.query("select target, achieved from fit_cells order by 1").values.tolist() == [
        [100, 100],
        [1500, 1500],
    ]
    assert host.value("select keys from disclosure_risk") == "size, N.Cars"
    assert host.value("select max(rows_compared) from fidelity") == pytest.approx(500, abs=3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"structure": {"size_factor": 1e6}}, "more than `max_persons`"),
        ({"structure": {"keep": "agee"}}, "Did you mean 'age'"),
        (
            {"categorical": {"columns": "Größe", "by": "age"}},
            "no column 'age' in the household columns",
        ),
        (
            {
                "categorical": {"columns": "status", "after": "n"},
                "continuous": {"column": "n", "by": "status"},
            },
            "wait for each other's columns",
        ),
        ({"continuous": {"column": "status"}}, "not numeric: 'status'"),
    ],
)
def test_mistakes_stop_the_build(host, change, message):
    with pytest.raises(DbtFailed, match=message):
        settings = {"survey": SURVEY, "simulate": {"structure": {"keep": "age"}} | change}
        host.build(settings, "--select", "+simulate_copies", **tables())


def test_members_and_steps_draw_independently_within_one_households_copies(host):
    people = pd.DataFrame(
        {"household": 1, "member": [1, 2], "w": 6000, "a": [0, 1], "b": [0, 1], "x": [1.5, 2.5]}
    ).assign(c=["no", "yes"], d=[None, 7])
    route = {
        "structure": {"keep": "member"},
        "categorical": [
            *({"columns": name, "predictors": []} for name in "ab"),
            # With so many copies, these take their cells from the fit before.
            {"columns": "c", "predictors": ["b"], "method": "distribution"},
            {"columns": "d", "predictors": ["c", "b"], "method": "distribution"},
        ],
        "continuous": {"column": "x", "predictors": [], "breaks": [1, 2, float("inf")]},
    }
    given = {"persons": "people.parquet", "household_id": "household", "weight": "w"}
    host.build(
        {"survey": given, "simulate": route}, "--select", "+simulated_persons", people=people
    )
    linked = host.query("select distinct b, c, coalesce(d, 0) from simulated_persons order by b")
    assert linked.values.tolist() == [[0, "no", 0], [1, "yes", 7]]
    draws = host.query("from simulated_persons").pivot(
        index="household_id", columns="member", values=["a", "b", "x"]
    )
    assert np.abs(draws.corr().to_numpy() - np.eye(6)).max() < 0.05
    # Independent draws would be out by about 40.
    assert draws[["a", "b"]].sum().tolist() == pytest.approx([3000] * 4, abs=5)


def test_each_fallback_is_a_warning(host):
    # Every home has two members, so a zone cannot have an odd number of persons.
    people = pd.DataFrame({"home": np.arange(400) // 2, "sex": ["f", "m"] * 200})
    people["job"] = np.where(people["sex"] == "f", "pilot", "cook")
    people["income"] = (1 - (np.arange(400) + 0.5) / 400) ** -2.5
    people["wage"] = people["income"] * np.where(people.index < 7, 0.5, 1)
    route = {
        "structure": {"keep": "sex"},
        "categorical": {
            "columns": "job",
            "method": "distribution",
            "censor": "sex = 'f' and job = 'pilot'",
        },
        "continuous": {"column": "income", "predictors": [], "estimator": "mle"},
        "components": {"total": "income", "columns": ["wage"]},
        "zones": {"table": "zones.csv", "zone": "district", "person_count": "n"},
    }
    settings = {"survey": {"persons": "people.parquet", "household_id": "home"}, "simulate": route}
    host.build(settings, people=people, zones="district,n\na,101\nb,299\n")
    amounts = host.query("from diagnostics").set_index("code")["amount"].to_dict()
    assert amounts.items() >= {
        ("rules_override_model", 1),
        ("heavy_tail", 1),
        ("components_differ_from_total", 7),
        ("zone_persons_missed", 2),
    }
    assert host.query("select distinct job from simulated_persons")["job"].tolist() == ["cook"]

    with pytest.raises(DbtFailed, match="'district'.*'Total'"):
        host.build(settings, zones="n,district\n101,a\n299,b\n400,Total\n")
