"""Surveys of every shape, with awkward names, ids and faults."""

import numpy as np
import pandas as pd
import pytest

from support.host import DbtFailed, Host
from support.town import (
    HOUSEHOLDS,
    build,
    counts,
    csv,
    frame,
    persons,
    settings,
    tables,
    total_error,
    warnings,
)

WITH_PERSONS = {"persons": "persons.csv", "person_id": "member"}
PERSONS = csv(persons())
ONE_TABLE = csv(persons().merge(frame(HOUSEHOLDS)))
ONLY_PERSONS = {"households": None, "persons": "persons.csv"}


def test_households_are_copied_whole(host):
    host.build(settings(survey=WITH_PERSONS), **tables(persons=PERSONS))
    households = host.query("from reweighted_households order by household_id")
    members = host.query("from reweighted_persons order by person_id")

    assert households["household_id"].tolist() == list(range(1, 131))
    assert members["person_id"].tolist() == list(range(1, 251))
    assert households[list(frame(HOUSEHOLDS))].merge(frame(HOUSEHOLDS)).shape[0] == 130
    expected = households[["household_id", "zone", "id"]].merge(persons())
    assert members[list(expected)].equals(expected)
    assert members["source_person_id"].equals(members["member"])
    weights = host.query("from reweighted_weights").set_index(["zone", "source_household_id"])
    assert weights["integer_weight"].loc[lambda w: w > 0].to_dict() == counts(host, "zone, id")
    # Within a size class, the real weights keep the survey's proportions.
    assert weights.loc[("A", 4), ["initial_weight", "real_weight"]].tolist() == pytest.approx(
        [30 * 100 / 170, 30 * 40 / 70]
    )


def test_one_table_of_persons_with_household_variables(host):
    host.build(
        settings(survey=ONLY_PERSONS | {"household_columns": ["income"]}),
        **tables(persons=ONE_TABLE),
    )
    assert total_error(host) == 0
    assert list(host.query("from reweighted_households")) == [
        *("household_id", "source_household_id", "zone", "id", "size", "income")
    ]
    assert host.value("select count(*) from reweighted_persons") == 250


@pytest.mark.parametrize("table", ["households", "persons"])
def test_no_ids_and_no_weight(host, table):
    rows = frame(HOUSEHOLDS)[["size", "tenure"]]
    survey = {"households": None, "household_id": None, "weight": None, table: "rows.csv"}
    wanted = settings(survey=survey, control={"level": table[:-1]})
    build(host, f"reweighted_{table} fit_cells", wanted, **tables(rows=csv(rows)))
    first = host.query(f"from reweighted_{table} order by 1")
    assert (len(first), first["source_household_id"].nunique(), total_error(host)) == (130, 12, 0)

    build(host, f"reweighted_{table}", wanted, rows=csv(rows[::-1]))
    assert host.query(f"from reweighted_{table} order by 1").equals(first)


@pytest.mark.parametrize(
    "prefix", ["2018HU00001", "90071992547409", "123456789012345678901", "000"]
)
def test_long_ids_are_read_whole(read, prefix):
    ids = [f"{prefix}{number}" for number in range(81, 93)]
    assert list(map(str, read(csv(frame(HOUSEHOLDS).assign(id=ids)))["id"])) == ids


@pytest.mark.parametrize("prefix", ["90071992547409", "123456789012345678901"])
def test_long_ids_survive(host, prefix):
    households, members = frame(HOUSEHOLDS), persons()
    for table in (households, members):
        table["id"] = [f"{prefix}{number + 80}" for number in table["id"]]
    build(
        host,
        "reweighted_persons",
        settings(survey=WITH_PERSONS),
        **tables(households=csv(households), persons=csv(members)),
    )
    assert set(counts(host, "source_household_id::varchar", "reweighted_persons")) == set(
        households["id"]
    )


def test_ids_join_across_text_and_numbers(host):
    households = frame(HOUSEHOLDS).assign(id=lambda table: table["id"].map("{:03}".format))
    host.build(
        settings(survey=WITH_PERSONS),
        **tables(households=csv(households), persons=PERSONS),
    )
    assert (
        host.value("select count(*) from reweighted_persons where source_household_id[1] = '0'")
        == 250
    )


def test_awkward_names_and_labels_come_out_unchanged(host):
    labels = ["O'Brien\"; --", "{{ 1 }}"]
    names = [
        "w",
        "n",
        "weight",
        "order",
        "Age Group",
        "N.Cars",
        "Größe",
        "value",
        "unit_id",
        "persons",
    ]
    households = pd.DataFrame({name: np.arange(6) + 1 for name in names})
    households = households.assign(**{"zone": labels * 3, "household_id": list("abcdef")})
    zones = pd.DataFrame({"select": labels, "n": [10, 20], "few cars": [4, 5], "given": [7, 9]})
    long = pd.DataFrame(
        {"select": labels * 2, "zone": np.repeat(labels, 2), "order": [3, 12, 7, 8]}
    )
    columns = {
        "{{ 2 }}": {"few cars": 'N.Cars <= 2 and "Age Group" < 9'},
        "x": {"given": "Größe > 3 or zone = '{{ 1 }}'"},
    }
    zones["given"] = [8, 12]
    common = {"zone": "select", "level": "household"}
    host.build(
        {
            "survey": {
                "households": "households.parquet",
                "household_id": "order",
                "weight": "weight",
            },
            "reweight": {
                "controls": [
                    common | {"table": "zones.parquet", "total": "n", "columns": columns},
                    common | {"table": "long.parquet", "by": ["zone"], "count": "order"},
                ]
            },
        },
        households=households,
        zones=zones,
        long=long,
    )
    population = host.query("from reweighted_households").drop(columns="household_id")
    assert total_error(host) == 0
    assert population["select"].value_counts().to_dict() == dict(zip(labels, [10, 20], strict=True))
    copied = population.rename(columns={"survey_household_id": "household_id"})[list(households)]
    assert len(copied.merge(households)) == 30
    assert {"{{ 2 }}", *labels} <= set(
        host.query("from fit_cells")[["control_group", "control"]].values.ravel()
    )


def test_stated_sizes_childless_households_and_a_household_of_thirty(host):
    crowd = pd.DataFrame({"id": 12, "member": range(4, 31), "sex": "male"})
    members = pd.concat([persons().query("id != 1"), crowd])
    built = host.build(
        settings(survey=WITH_PERSONS | {"household_size": "size"}),
        **tables(persons=csv(members)),
    )
    assert "1 households of households.csv (such as 12) state a size" in built.log
    assert warnings(host, "household_without_persons")["amount"].tolist() == [1]
    by_source = counts(host, "id, size")
    assert by_source[1, 1] > 0
    assert counts(host, "id", "reweighted_persons")[12] == 30 * by_source[12, 30]


def test_weight_zero_is_never_drawn(host):
    host.build(
        settings(bounds={"min": 1}),
        **tables(households=HOUSEHOLDS.replace("4,30,", "4,0,")),
    )
    assert set(counts(host, "id")) == set(range(1, 13)) - {4}


@pytest.mark.parametrize(
    ("survey", "files", "message"),
    [
        (
            {},
            {"households": HOUSEHOLDS.replace("4,30,", "4,,")},
            "'w' of households.csv must be.*NULL",
        ),
        (
            {},
            {"households": HOUSEHOLDS.replace("4,30,", "4,-3,").replace("5,10,", "5,inf,")},
            "'w' of households.csv must be.*'-3', 'inf'",
        ),
        ({}, {"households": HOUSEHOLDS + "4,1,1,own,5\n"}, "'id' of households.csv.*repeated.*'4'"),
        (
            WITH_PERSONS,
            {"persons": PERSONS + "77,1,male\n"},
            "'id' of persons.csv.*not in households.csv: '77'",
        ),
        (WITH_PERSONS, {"persons": PERSONS + ",9,male\n"}, "'id' of persons.csv is NULL.*'9'"),
        (
            WITH_PERSONS,
            {"persons": PERSONS + "5,2,male\n"},
            "'member' of persons.csv.*'2 in household 5'",
        ),
        (
            ONLY_PERSONS,
            {"persons": ONE_TABLE + "5,3,male,10,3,own,50\n"},
            "'size' of persons.csv.*varies.*'5'",
        ),
        ({"weight": "wt"}, {}, "no column 'wt' in households.csv.*Did you mean 'w'"),
        ({"households": "absent.csv"}, {}, "There is no file .*absent.csv"),
    ],
    ids=[
        "null weight",
        "bad weights",
        "duplicate",
        "orphan",
        "no household",
        "twin",
        "varies",
        "column",
        "file",
    ],
)
def test_bad_surveys_are_refused(host, survey, files, message):
    with pytest.raises(DbtFailed, match=message):
        build(
            host,
            "stg_persons" if "persons" in survey else "stg_households",
            settings(survey=survey),
            **tables(**files),
        )


def test_a_zone_draws_only_on_its_own_stratum(host):
    households = frame(HOUSEHOLDS).assign(zone=["A", "B"] * 5 + ["B", "elsewhere"])
    wanted = settings(survey={"strata": "zone"})
    host.build(
        wanted,
        **tables(households=csv(households)),
    )
    assert set(counts(host, "id, zone")) <= set(households[["id", "zone"]].itertuples(index=False))
    assert (total_error(host), warnings(host, "stratum_without_zones")["amount"][0]) == (0, 1)

    with pytest.raises(DbtFailed, match="'zone' of households.csv has no row.*stratum: 'B'"):
        build(host, "reweighted_households", wanted, households=csv(households.assign(zone="A")))


def sorted_survey_and_small_zones():
    """600 households whose ids follow their income, and 150 zones of 4."""
    rng = np.random.default_rng(1)
    households = pd.DataFrame(
        {
            "id": range(600),
            "w": rng.uniform(1, 9, 600),
            "size": rng.integers(1, 4, 600),
            "income": range(600),
        }
    )
    zones = pd.DataFrame(rng.multinomial(4, [0.4, 0.3, 0.3], 150), columns=["one", "two", "more"])
    return households, zones.assign(zone=range(150), total=4)


def test_row_order_and_threads_do_not_matter_but_the_seed_does(tmp_path):
    households, zones = sorted_survey_and_small_zones()

    def population(name, threads, shuffled, seed):
        host = Host(tmp_path / name, duckdb_threads=threads, solver_threads=threads)
        files = [t.sample(frac=1, random_state=1) if shuffled else t for t in (households, zones)]
        build(
            host,
            "reweighted_households reweighted_weights fit_cells",
            settings(top=seed),
            households=csv(files[0]),
            zones=csv(files[1]),
        )
        marts = ("reweighted_households", "reweighted_weights", "fit_cells")
        return [csv(host.query(f"from {mart} order by all")) for mart in marts]

    first = population("a", 1, False, {})
    assert population("b", 4, True, {}) == first
    assert population("c", 1, False, {"seed": 2})[0] != first[0]


@pytest.mark.parametrize("integerise", [{}, {"integerise": "deterministic"}], ids=str)
def test_the_order_of_the_survey_does_not_show_in_the_zones(host, integerise):
    households, zones = sorted_survey_and_small_zones()
    build(
        host,
        "reweighted_households",
        settings(**integerise),
        households=csv(households.assign(w=1)),
        zones=csv(zones),
    )
    assert abs(host.value("select corr(zone, income) from reweighted_households")) < 3.5 / np.sqrt(
        600
    )
    assert host.value("select count(distinct id) from reweighted_households") > 300
