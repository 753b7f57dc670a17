"""Each kind of step, with rules of another census, against cases worked by hand or by a loop."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.stats import chisquare

from popsmith.core.errors import PopsmithError
from popsmith.core.settings import check
from popsmith.prepare.settings import Prepare
from support.host import DbtFailed

TOTALS = {"young": ["a", "b"], "children": ["young", "c"], "size": ["adults", "children", "d"]}
TOPS = {"d": 1, "c": 1, "a": 2, "b": 2}


def prepare(host, rules, sample, options=""):
    call = f"popsmith.prepare_sample(table('sample'), {json.dumps(rules)}, 'id'{options})"
    sample = pd.DataFrame(sample).convert_dtypes().rename_axis("id").reset_index()
    return host.select(f"from ({{{{ {call} }}}}) order by 1", sample=sample)


def repaired_by_loop(row):
    def value(name):
        return max(row[name], parts(name)) if name in TOTALS else row[name]

    def parts(total):
        return sum(map(value, TOTALS[total]))

    above = {"a": TOTALS, "b": TOTALS, "c": ["children", "size"], "d": ["size"]}
    for needs_top in (True, False):
        before = None
        while before != row:
            before = dict(row)
            for name, top in TOPS.items():
                if row[name] >= top * needs_top and any(row[t] > parts(t) for t in above[name]):
                    row[name] += 1
    return row | {total: parts(total) for total in TOTALS}


def test_the_repair_is_the_round_robin(host):
    rng = np.random.default_rng(1)
    highs = {"a": 3, "b": 3, "c": 2, "d": 2, "adults": 3, "young": 6, "children": 9, "size": 14}
    sample = pd.DataFrame({name: rng.integers(high, size=2000) for name, high in highs.items()})
    sample.loc[::50, "size"] = -1
    rules = {"totals": TOTALS, "censored": TOPS, "steps": [{"repair": list(TOPS)}]}
    rows = prepare(host, rules, sample).drop(columns="id")
    assert rows.to_dict("records") == [repaired_by_loop(row) for row in sample.to_dict("records")]


def test_a_criterion_that_is_false_or_null_is_violated(host):
    rules = {"criteria": {"positive": "n > 0"}}
    rows = prepare(host, rules, {"n": [1, 0, None]}, ", output='violations'")
    assert rows.values.tolist() == [[1, "positive"], [2, "positive"]]


def test_a_cap_and_weights(host):
    steps = [
        {"cap": {"total": "size", "at": 6, "reduce": ["a", "d"]}},
        {"weigh": {"size": "size", "person_weight": "w", "into": "Größe"}},
    ]
    columns = ["a", "b", "c", "d", "adults", "young", "children", "size", "w"]
    sample = pd.DataFrame(
        [[1, 2, 0, 4, 2, 3, 3, 9, 30], [1, 0, 0, 1, 2, 1, 1, 4, 10]], columns=columns
    )
    assert prepare(host, {"totals": TOTALS, "steps": steps}, sample).values.tolist() == [
        [0, 0, 2, 0, 2, 2, 2, 2, 6, 30, 5],
        [1, 1, 0, 0, 1, 2, 1, 1, 4, 10, 2.5],
    ]


ROLES = {
    "blank": "?",
    "roles": {"head": {"prefix": "head ", "same_person": "is_head"}},
    "shared": ["status"],
    "categories": {"status": {"single": ["single"], "O'nce": ["widowed", "divorced"]}},
    "steps": [{"reconcile": ["head"]}, {"impute": {"status": []}}, {"harmonise": ["status"]}],
}


def test_reconciling_goes_both_ways_and_the_person_wins(host):
    cases = [
        (True, "?", "single", "single", "single"),
        (True, "widowed", "?", "widowed", "O'nce"),
        (True, "single", "O'nce", "single", "single"),
        (False, "single", "O'nce", "single", "O'nce"),
        *[(True, "?", "O'nce", "widowed", "O'nce")] * 20,
    ]
    sample = pd.DataFrame(
        [case[:3] for case in cases], columns=["is_head", "status", "head status"]
    )
    rows = prepare(host, ROLES, sample)
    assert rows[["status", "head status"]].values.tolist() == [list(case[3:]) for case in cases]
    assert rows["status_harmonised"].tolist()[:2] == ["single", "O'nce"]
    audit = prepare(host, ROLES, sample, ", output='audit'")
    assert audit.groupby("rule")["rows_changed"].sum()[lambda n: n > 0].to_dict() == {
        "blank code": 22,
        "person taken from head": 1,
        "head taken from the person": 1,
        "head gives way to the person": 1,
        "drawn within the category of head": 20,
        "coarse category": 24,
    }
    with pytest.raises(DbtFailed, match="sample.*in no category: 'status = wed'"):
        prepare(host, ROLES, sample.replace("widowed", "wed"))


def test_draws_follow_each_stratum_and_are_independent(host):
    known = [(1, 1, 1)] * 6 + [(1, 2, 2)] * 3 + [(1, 3, 2), (2, 9, 1), (2, 9, 2)]
    sample = pd.DataFrame(
        known + [(1, None, None)] * 4000 + [(2, None, 1)], columns=["n", "x", "y"]
    )
    rules = {"steps": [{"impute": {"x": ["n"], "y": "n"}}]}
    rows, again = (prepare(host, rules, sample, f", seed={seed}") for seed in (1, 2))
    drawn = rows[12:-1].groupby(["x", "y"]).size()
    assert chisquare(drawn, 4000 * np.outer([0.6, 0.3, 0.1], [0.6, 0.4]).ravel()).pvalue > 0.001
    assert rows["x"].iloc[-1] == 9
    assert (rows["x"] == again["x"]).mean() == pytest.approx(0.36 + 0.09 + 0.01, abs=0.03)
    with pytest.raises(DbtFailed, match=r"no row has a value to impute from.*'x \[2\]'"):
        prepare(host, rules, sample.replace({"x": {9: None}}))


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"totals": {"t": ["n"]}, "steps": [{"repair": "n"}]}, "whole numbers.*'n = -2'"),
        ({"keep": {"old": "yeer = 1"}}, "no column 'yeer'.*keep.old.*Did you mean 'year'"),
    ],
)
def test_bad_input_is_named(host, rules, message):
    with pytest.raises(DbtFailed, match=message):
        prepare(host, rules, {"n": [1, -2], "t": [1, 1], "year": [1, 2]})


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("swis", "neither 'swiss' nor a YAML file"),
        ({"steps": [{"imput": {}}]}, "Did you mean 'impute'"),
        ({"steps": [{"repair": "a", "harmonise": "a"}]}, "exactly one of"),
        ({"categories": {"x": {1: [1, 2], 2: [2]}}}, "lists '2' twice"),
        ({"totals": {"t": ["u"], "u": ["t"]}}, "list 'u' before 't'"),
    ],
)
def test_bad_rules_are_refused(rules, message):
    with pytest.raises(PopsmithError, match=message):
        check(Prepare, {"table": "t", "key": "id", "rules": rules}, "prepare")


def test_rules_can_be_a_file(tmp_path):
    (path := tmp_path / "rules.yml").write_text("keep: {private: kind = 1}")
    checked = check(Prepare, {"table": "t", "key": "id", "rules": str(path)}, "prepare")
    assert checked.rules.keep == {"private": "kind = 1"}
