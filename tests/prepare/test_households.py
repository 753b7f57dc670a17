"""Samples with a row per person: the manual's example, and rules that look at the household."""

import json

import numpy as np
import pandas as pd
import pytest
import yaml

from demo.ipums import make_extract
from support.host import PACKAGE, DbtFailed
from support.manual import code_blocks


def prepare(host, rules, sample, relation="table('sample')"):
    call = f"popsmith.prepare_sample({relation}, {json.dumps(rules)}, 'id')"
    sample = pd.DataFrame(sample).convert_dtypes().rename_axis("id").reset_index()
    return host.select(f"from ({{{{ {call} }}}}) order by id", sample=sample)


def test_the_manuals_extract_and_the_warning_of_broken_households(host):
    settings = yaml.safe_load(code_blocks(PACKAGE / "docs/prepare.md", "yaml")[0])["vars"][
        "popsmith"
    ]
    extract = make_extract()
    broken = extract.query("gq == 1 and pernum == 3").index[0]
    extract.loc[broken, "gq"] = 3
    padded = extract.assign(age=extract["age"].map("{:03}".format))  # as IPUMS writes it
    host.build(settings, extract=padded.to_csv(index=False))
    rows = host.query("from prepared_sample order by serial, pernum")
    rows = rows.astype({"age": int, "head_age": int})
    given = extract.query("gq == 1").reset_index(drop=True)
    homes = rows.groupby("serial")

    np.testing.assert_allclose(rows["hhwt"], given["hhwt"] / 100)
    for column, code in {"age": 999, "sex": 9, "marst": 9, "ownershp": 9}.items():
        assert ((rows[column] == given[column]) == (given[column] != code)).all()
        assert rows[column].notna().all()
    assert (rows["age"] == 9).any() and (homes["ownershp"].nunique() == 1).all()
    assert (rows["size"] == homes["age"].transform("size")).all()
    assert (rows["head_age"] == homes["age"].transform("first")).all()
    one_is_known = (given["age"] != 999) | (
        given.groupby("serial")["age"].transform("first") != 999
    )
    children = rows[one_is_known & (rows["relate"] == 3)]
    assert (children["head_age"] - children["age"]).min() >= 15
    assert host.query("select code, amount from diagnostics").values.tolist() == [
        ["household_lost_members", (rows["serial"] == extract.loc[broken, "serial"]).sum()]
    ]


@pytest.mark.parametrize("relation", ["table('sample')", "'sample'"])
def test_an_update_has_the_type_of_its_expression(host, relation):
    updates = {
        "all": {"set": {"a": "a / 100", "b": "if(b = 1, 'male', 'female')"}},
        "some": {"where": "id = 0", "set": {"c": "c / 2", "d": 5}},
    }
    sample = {"a": [40, 149], "b": [1, 2], "c": [3, 7], "d": ["x", "y"]}
    rows = prepare(host, {"steps": [{"update": updates}]}, sample, relation)
    assert rows.values.tolist() == [[0, 0.4, "male", 1.5, "5"], [1, 1.49, "female", 7, "y"]]


def test_padded_amounts_are_numbers_over_the_household(host):
    sample = {"home": [1, 1, 1, 2], "age": ["99", "100", "08", "07"]}
    updates = {
        "look": {"set": {"oldest": "max(age)", "total": "sum(age)", "gap": "head(age) - age"}},
        "cap": {"where": "age > 90", "set": {"age": 90}},
        "use": {"set": {"younger_by": "oldest - age"}},
    }
    rules = {
        "household": {"id": "home", "head": "id in (0, 3)"},
        "keep": {"with an adult": "max(age) >= 18"},
        "steps": [{"update": updates}],
    }
    rows = prepare(host, rules, sample)[["oldest", "total", "gap", "younger_by"]]
    assert rows.values.tolist() == [["100", 207, 0, 10], ["100", 207, -1, 10], ["100", 207, 91, 92]]


def test_a_household_draws_once_by_weight_and_is_a_donor_once(host):
    known = [(0, 1, 1)] * 9 + [(1, 2, 3), (1, None, 3), (2, 3, 0)]
    blank = [(home, None, 1) for home in range(3, 2003) for _ in range(2)]
    sample = pd.DataFrame(known + blank, columns=["home", "tenure", "w"])
    rules = {
        "household": {"id": "home", "columns": "tenure"},
        "weight": "w",
        "keep": {"whole homes": "bool_and(id <> 13)"},
        "steps": [{"impute": {"tenure": []}}],
    }
    tenures = prepare(host, rules, sample).groupby("home")["tenure"]
    assert (tenures.min() == tenures.max()).all() and (tenures.count() == tenures.size()).all()
    assert 3 not in tenures.groups and set(tenures.min().loc[4:]) == {1, 2}
    assert (tenures.min().loc[4:] == 2).mean() == pytest.approx(0.75, abs=0.03)


def test_a_shared_blank_code_among_a_columns_values_is_reported(host):
    rules = {"blank": [9, 999], "steps": [{"impute": {"age": [], "sex": []}}]}
    sample = "id,age,sex\n1,8,1\n2,9,2\n3,10,9\n4,999,1\n"
    host.build({"prepare": {"table": "s.csv", "key": "id", "rules": rules}}, s=sample)
    assert host.query("select code, column_name from diagnostics").values.tolist() == [
        ["blank_code_among_values", "age"]
    ]


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ({"update": {"u": {"set": {"n": "head(n)"}}}}, "give the rule `household.head`"),
        ({"update": {"u": {"where": "n = 1", "set": {"n": "'one'"}}}}, "gives text to some rows"),
        ({"impute": {"n": {"such_that": "n > 5"}}}, "no row has a value to impute from"),
    ],
)
def test_rules_that_cannot_be_met_are_refused(host, step, message):
    with pytest.raises(DbtFailed, match=message):
        prepare(host, {"steps": [step]}, {"n": [1, None]})
