"""Amounts that are padded or labelled give what plain numbers give, and codes keep their zeros."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from popsmith.core.errors import PopsmithError
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.expressions import parse_expression
from popsmith.prepare.plan import plan_prepare
from popsmith.project import plan_project
from support.ways import Data

_rng = np.random.default_rng(21)
PLAIN = pd.DataFrame(
    {
        "id": range(60),
        "zip": ["01001", "01002"] * 30,
        "age": _rng.choice([*range(3, 40), *range(5, 40, 5), *range(5, 40, 5)], 60),
        "rooms": _rng.integers(1, 5, 60),
        "pay": _rng.integers(1, 900, 60),
        "works": _rng.choice(["yes", "no"], 60),
    }
)
PADDED = PLAIN.assign(**{c: PLAIN[c].map("{:03}".format) for c in ("age", "rooms", "pay")})


def labelled(path):
    rooms = {1: "1 room", 2: "2 rooms", 3: "3 rooms", 4: "4 rooms"}
    rows = PADDED.assign(rooms=PLAIN["rooms"])
    pyreadstat.write_sav(rows, str(path), variable_value_labels={"rooms": rooms})
    return path


def test_a_project_corrects_and_draws_them_as_numbers(query, tmp_path):
    (tmp_path / "cells.csv").write_text("small,large\n25,35\n")
    paths = {"homes": labelled(tmp_path / "homes.sav"), "cells": tmp_path / "cells.csv"}
    sizes = {"rooms": {"small": "rooms < 3", "large": "rooms >= 3"}}
    censor = {"where": "rooms < 2 and works = 'yes'"}
    wanted = {
        "survey": {"households": "homes", "household_id": "id"},
        "heaping": {"column": "age", "fixed": "rooms > 3"},
        "simulate": {
            "structure": {"keep": ["zip", "age", "rooms"]},
            "categorical": {"columns": "works", "predictors": "zip", "censor": censor},
            "continuous": {"column": "pay", "predictors": "zip"},
            "anneal": {"controls": [{"table": "cells", "level": "household", "columns": sizes}]},
        },
    }
    plan = plan_project(Catalog({n: {"file": str(p)} for n, p in paths.items()}, query), wanted)
    [rule] = plan["simulate"]["drawing"]["steps"][0]["rules"]
    read = f"zip, age, pay, {plan['heaping']['fixed']}, {rule['forbids']}"
    expected = PLAIN[["zip", "age", "pay"]].assign(
        fixed=PLAIN["rooms"] > 3, forbidden=(PLAIN["rooms"] < 2) & (PLAIN["works"] == "yes")
    )
    found = query(f"select {read} from {plan['survey']['households']['sql']} order by id")
    assert found == list(expected.itertuples(index=False))
    assert plan["simulate"]["quantities"] == ["age", "pay"]


@pytest.mark.parametrize(
    ("call", "ways"),
    [
        ("correct_heaps($rows, 'age', 'id', fixed='rooms > 3')", ["table"]),
        (
            "simulate_continuous($bare, $rows, 'pay', 'id', predictors=['zip'], "
            "censor={'where': 'rooms < 2 and pay > 400'})",
            ["table"],
        ),
        (
            "prepare_sample($rows, {'keep': {'a': 'age >= 9'}, "
            "'steps': [{'update': {'big': {'set': {'big': 'rooms > 2'}}}}]}, 'id')",
            ["table", "csv"],
        ),
    ],
    ids=["correct_heaps", "simulate_continuous", "prepare_sample"],
)
def test_macros(bench, call, ways):
    def given(rows, way):
        return {
            "rows": (Data(rows, {}), way),
            "bare": (Data(rows[["id", "zip", "rooms"]], {}), way),
        }

    variants = [given(PLAIN, "table"), *(given(PADDED, way) for way in ways)]
    expected, *found = bench.outcomes(call, variants)
    assert isinstance(expected, list) and len(expected) > 40, expected
    assert found == [expected] * len(ways)


def test_preparing_counts_with_them_until_a_step_recodes_them(query, tmp_path):
    catalog = Catalog({"file": {"file": str(labelled(tmp_path / "a.sav"))}}, query)

    def plan(*steps, **rules):
        rules["steps"] = list(steps)
        return plan_prepare(catalog, {"table": "file", "key": "id", "rules": rules}, 1, "prepare")

    source = plan({"weigh": {"size": "rooms", "sampling_fraction": 0.1}})["source"]["sql"]
    assert query(f"select sum(rooms), min(zip) from {source}") == [(PLAIN["rooms"].sum(), "01001")]
    recoding = {"update": {"large": {"where": "rooms > 3", "set": {"rooms": "'many'"}}}}
    with pytest.raises(PopsmithError, match="text in column 'rooms'"):
        plan(recoding, criteria={"small": "rooms < 2"})


def test_whole_amounts_divide_as_such_and_codes_that_would_merge_are_refused(query):
    rows = "(from (values ('07', '1.1'), ('12', '1.10')) as t (age, job))"
    table = Catalog({"t": {"relation": rows}}, query).table("t")
    band = parse_expression("age // 5", [table], "x", query).sql
    assert query(f"select {band} from {rows}") == [(1,), (2,)]
    with pytest.raises(PopsmithError, match="text in column 'job'"):
        parse_expression("job = 1.1", [table], "x", query)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("coalesce(age, 0) + 1", [101, 1]),
        ("greatest(other, 18)", [99, 18]),
        ("abs(other)", [99, 7]),
        ("case when other < 9 then other else age end * 2", [200, 14]),
        ("age > other", [True, None]),
        ("coalesce(age, other)", ["100", "07"]),
    ],
)
def test_they_are_numbers_inside_functions_and_against_each_other(query, text, expected):
    rows = "(from (values ('100', '99'), (null, '07')) as t (age, other))"
    table = Catalog({"t": {"relation": rows}}, query).table("t")
    sql = parse_expression(text, [table], "x", query).sql
    assert [value for (value,) in query(f"select {sql} from {rows}")] == expected


@pytest.mark.parametrize("text", ["1 + max(works) > 2", "head(works) > 2", "max(works + 1) > 2"])
def test_an_error_about_the_household_shows_what_was_written(query, tmp_path, text):
    catalog = Catalog({"file": {"file": str(labelled(tmp_path / "a.sav"))}}, query)
    rules = {"household": {"id": "zip", "head": "id < 2"}, "criteria": {"odd": text}}
    with pytest.raises(PopsmithError) as error:
        plan_prepare(catalog, {"table": "file", "key": "id", "rules": rules}, 1, "prepare")
    assert f"odd is `{text}`" in str(error.value) and "_popsmith" not in str(error.value)
