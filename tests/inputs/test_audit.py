"""`input_audit` on every route: true to the raw tables by any way in, and a real guard."""

import shutil

import duckdb
import numpy as np
import pandas as pd
import pytest
import yaml

from popsmith.inputs.catalog import Catalog
from support.host import PACKAGE, DbtFailed, Host
from support.town import counts, warnings
from support.ways import Data, comparable

_ids = np.arange(1, 25)
_homes = pd.DataFrame(
    {
        "id": _ids,
        "area": np.where(_ids > 22, 9, _ids % 2 + 1),
        "baths": np.array([1, 1.5, 2])[_ids % 3],
        "has_car": _ids % 4 < 2,
        "w": np.where(_ids == 1, 0, 2.5),
    }
)
TABLES = {
    "homes": Data(
        _homes, {"id": "key", "area": "code", "baths": "half", "has_car": "flag", "w": "weight"}
    ),
    "members": Data(
        pd.DataFrame({"id": _ids.repeat(2), "sex": ["female", "male"] * 24}),
        {"id": "key", "sex": "word"},
    ),
    "crosswalk": Data(
        pd.DataFrame({"area": [1, 1, 1, 2, 2, 3], "block": [11, 11, 12, 21, 22, 31]}),
        {"area": "code", "block": "code"},
    ),
    "blocks": Data(
        pd.DataFrame(
            {"block": np.repeat([11, 12, 21, 22], 3), "baths": [1, 1.5, 2] * 4, "n": range(1, 13)}
        ),
        {"block": "code", "baths": "half", "n": "count"},
        is_looked_up=True,
    ),
    "areas": Data(
        pd.DataFrame(
            {
                "area": [1, 1, 2, 2, 3],
                "has_car": [True, False] * 2 + [True],
                "n": [9, 12, 30, 27, 5],
            }
        ),
        {"area": "code", "has_car": "flag", "n": "count"},
        is_looked_up=True,
    ),
    "wards": Data(
        pd.DataFrame({"ward": list("abcde"), "area": [1, 1, 2, 9, 4], "n": [10, 15, 28, 5, 3]}),
        {"area": "code", "n": "count"},
        is_looked_up=True,
    ),
    "cars": Data(
        pd.DataFrame({"has_car": [True, False], "n": [40, 18]}),
        {"has_car": "flag", "n": "count"},
        is_looked_up=True,
    ),
    "people": Data(
        pd.DataFrame({"area": [1, 1, 2], "age": [8, 40, 9], "n": [3, 4, 2]}),
        {"area": "code", "age": "age", "n": "count"},
    ),
    "rolls": Data(
        pd.DataFrame({"area": [1, 2, 3], "school": list("xyz"), "age": [8, 9, 9], "n": [5, 1, 4]}),
        {"area": "code", "age": "age", "n": "count"},
        is_looked_up=True,
    ),
}
POPULATIONS = [f"{route}_persons" for route in ("reweighted", "simulated", "assembled")]


def every_route(name):
    def control(table, zone, by):
        return {"table": name(table), "level": "household", "zone": zone, "by": by, "count": "n"}

    rolls = {"table": name("rolls"), "school": "school", "roll_age": "age", "roll": "n"}
    return {
        "survey": {
            "households": name("homes"),
            "persons": name("members"),
            "household_id": "id",
            "person_id": "sex",
            "weight": "w",
            "strata": "area",
        },
        "reweight": {
            "geography": {"table": name("crosswalk"), "levels": ["area", "block"]},
            "controls": [
                control("blocks", "block", "baths") | {"total": "n"},
                control("areas", "area", "has_car"),
            ],
            "zones": [11, 12, 21],
        },
        "simulate": {
            "structure": {"keep": ["has_car", "sex"]},
            "zones": {"table": name("wards"), "zone": "ward", "household_count": "n"},
            "anneal": {"controls": [control("cars", None, "has_car")]},
        },
        "assemble": {
            "people": {"table": name("people"), "count": "n"},
            "by": "area",
            "schools": rolls,
        },
    }


def populations(host):
    with duckdb.connect(host.database, read_only=True) as warehouse:
        return {name: comparable(warehouse.table(f"main_popsmith.{name}")) for name in POPULATIONS}


def test_every_route_accounts_for_its_inputs_by_any_way_in(host):
    wanted = every_route(lambda table: f"{table}.csv")
    wanted |= {"files": {"people.csv": {"where": "age < 99"}}, "report": {}}
    files = {name: table.rows.to_csv(index=False) for name, table in TABLES.items()}
    host.build(wanted, **files | {"people": files["people"] + "1,999,6\n"})

    audit = host.query("from input_audit").set_index("setting")
    figures = audit[["rows_read", "total_read", "rows_used", "total_used"]].fillna(-1)
    assert {setting: tuple(row) for setting, row in figures.iterrows()} == {
        "survey.households": (24, 57.5, 23, 57.5),
        "survey.persons": (48, -1, 46, -1),
        "survey.strata": (24, -1, 21, -1),
        "reweight.controls[0]": (12, 78, 9, 45),
        "reweight.controls[1]": (5, 83, 2, 21),
        "reweight.geography": (6, -1, 3, -1),
        "simulate.zones": (5, 61, 4, 58),
        "simulate.anneal.controls[0]": (2, 58, 2, 58),
        "assemble.people": (4, 15, 3, 9),
        "assemble.schools": (3, 10, 2, 6),
    }
    assert audit["reasons"]["reweight.controls[1]"] == (
        "1 because no control table of the finest level lists their zones; "
        "2 because they are not wholly within the `zones` setting"
    )
    assert "`where`" in audit["reasons"]["assemble.people"]
    assert audit.index[~audit["is_traced"]].tolist() == ["assemble.schools"]
    assert warnings(host, "zones_without_households")["message"][0].endswith("'e'.")
    assert "their household&#39;s weight is 0" in (host.folder / "report.html").read_text()
    expected = populations(host)

    # The same tables as a source: stored, or views of files, in other types and spellings.
    rng = np.random.default_rng(15)
    with duckdb.connect(host.database) as warehouse:
        for number, (name, table) in enumerate(TABLES.items()):
            table = table.disguised(rng)
            warehouse.register("rows", table.rows)
            warehouse.execute(f"create table {name} as {table.select()}")
            if number % 2:
                path = host.folder / f"{name}_export.csv"
                warehouse.execute(f"copy {name} to '{path}'; drop table {name}")
                warehouse.execute(f"create view {name} as from read_csv('{path}')")
    source = {"name": "raw", "schema": "main", "tables": [{"name": name} for name in TABLES]}
    host.add_node("models/sources.yml", yaml.safe_dump({"sources": [source]}))
    host.build(every_route(lambda table: f"raw.{table}"))
    assert populations(host) == expected


BATHS = {
    "homes": "id,baths\n1,1\n2,1.5\n3,2\n4,2.5\n",
    "targets": "baths,n\n1,10\n1.5,20\n2,30\n2.5,40\n",
}
BY_BATHS = {
    "survey": {"households": "homes.csv", "household_id": "id"},
    "reweight": {
        "controls": [{"table": "targets.csv", "level": "household", "by": "baths", "count": "n"}]
    },
}


def test_the_audit_catches_targets_that_staging_loses(host, tmp_path, monkeypatch):
    host.build(BY_BATHS, **BATHS)
    assert counts(host, "baths") == {1: 10, 1.5: 20, 2: 30, 2.5: 40}

    # The fault: the planner spells the double 1.0 as '1', and the models as '1.0'.
    spelt = Catalog.distinct_labels
    monkeypatch.setattr(
        Catalog,
        "distinct_labels",
        lambda *arguments: [(label.removesuffix(".0"),) for (label,) in spelt(*arguments)],
    )
    with pytest.raises(DbtFailed, match="targets.csv has labels that it lacked.*'10', '30'"):
        host.build(BY_BATHS)

    # Without that refusal, the rows are dropped in silence and the fit looks perfect.
    faulty = Host(tmp_path / "faulty")
    (package := faulty.folder / "dbt_packages" / "popsmith").unlink()
    for folder in ("macros", "models", "tests/generic", "tests/marts"):
        shutil.copytree(PACKAGE / folder, package / folder)
    shutil.copy(PACKAGE / "dbt_project.yml", package)
    staging = package / "macros" / "inputs" / "internal" / "table_targets.sql"
    assert staging.read_text().count("left join (") == 1
    staging.write_text(staging.read_text().replace("left join (", "inner join ("))
    faulty.add_node("models/.keep", "")
    with pytest.raises(DbtFailed, match="inputs_are_accounted_for"):
        faulty.build(BY_BATHS, **BATHS)
    assert faulty.value("select sum(absolute_error) from fit_cells") == 0
    lost = faulty.query("from input_audit where table_name = 'targets.csv'")
    assert lost[["rows_unexplained", "total_unexplained"]].values.tolist() == [[2, 40]]
    assert not faulty.value("select bool_or(is_published) from runs")
