"""Warnings that no other test raises. Each has to be true, and in the user's units."""

import pytest

from support.host import DbtFailed
from support.town import build, settings, tables, warnings

HOMES = """id,size,kind,tenure,area
1,1,home,own,a
2,3,home,rent,a
3,1,dorm,rent,a
4,1,home,,b
"""
MEMBERS = "id,w\n1,10\n2,8\n2,12\n3,0\n4,10\n"
TENURES = {"table": "tenures.csv", "level": "household", "by": "tenure", "count": "n"}


def test_each_warning_counts_what_the_user_would(host):
    kinds = {"kind": {"home": "kind = 'home'", "dorm": "kind = 'dorm'"}}
    survey = {"persons": "members.csv", "household_size": "size", "strata": "area"}
    jobs = dict.fromkeys(("min_employers", "max_employers", "min_staff", "max_staff"), "n")
    other_routes = {
        "simulate": {"structure": {"keep": "tenure"}, "anneal": {"controls": [TENURES]}},
        "assemble": {
            "people": {"table": "people.csv", "count": "n"},
            "employers": {"table": "trades.csv", "industry": "trade", "workers": "age > 18"} | jobs,
            "network": {"degree": "friends"},
        },
    }
    host.build(
        settings(survey, {"columns": kinds}, [TENURES], other_routes),
        households=HOMES,
        members=MEMBERS,
        zones="zone,total,home,dorm\nA,30,26,4\n",
        tenures="tenure,n\nown,10\n",
        people="age,friends,n\n30,1,3\n",
        trades="trade,n\nfarm,1\n",
    )
    found = host.query("from diagnostics").set_index(["step", "code"])
    amounts = {
        ("survey", "household_size_differs"): 1,
        ("survey", "weight_varies"): 1,
        ("reweight", "empty_category"): 4,
        ("reweight", "target_missed"): 8,
        ("reweight", "null_values"): 1,
        ("reweight", "outside_controls"): 1,
        # Annealing sees one household of each kind, which here stands for ten.
        ("anneal", "null_values"): 10,
        ("anneal", "outside_controls"): 10,
        ("assemble", "no_job"): 2,
        ("assemble", "degree_not_met"): 1,
    }
    assert {key: found["amount"].get(key) for key in amounts} == amounts
    messages = found["message"]
    assert messages["reweight", "empty_category"].startswith("Only 1 survey households of weight 0")
    assert messages["anneal", "null_values"].startswith("10 simulated households")
    assert "'area', is no level" in messages["reweight", "strata_not_a_level"]


def test_mistakes_that_only_a_whole_project_can_make(host):
    couples = {"left": "age > 20", "right": "age < 40", "gap": {"mean": 0, "sd": 1}}
    with pytest.raises(DbtFailed, match="left and assemble.couples.right both hold .*'1'"):
        host.build(
            {"assemble": {"people": {"table": "p.csv"}, "couples": couples}}, p="age,n\n30,1\n"
        )
    host.add_node("models/inline.sql", "{{ config(materialized='ephemeral') }} select 1 as id")
    with pytest.raises(DbtFailed, match="inspect inline, which is ephemeral"):
        host.build({"survey": {"households": "inline"}})


def test_negative_weights_and_a_check_that_does_not_suit_its_table(host):
    rich = {"table": "income.csv", "level": "household", "count": "n", "sum": "income"}
    linear = settings(more_controls=[rich], method="linear", integerise="none")
    build(host, "reweighted_weights diagnostics", linear, **tables(income="n\n12000\n"))
    negative = host.value("select count(*) from reweighted_weights where real_weight < 0")
    assert negative > 0 and len(warnings(host, "negative_weights")) > 0

    check = {"relation": "reweighted_households", "conditions": "tenure = 1"}
    with pytest.raises(DbtFailed, match=r"structural_zeros.0..conditions is .* column 'tenure'"):
        host.build(settings(top={"checks": {"structural_zeros": [check]}}))


def test_importances_too_far_apart_for_the_solver_are_a_warning(host):
    build(host, "diagnostics", settings(control={"importance": {"one": 1e9}}), **tables())
    assert host.value("select amount from diagnostics where code = 'importances_far_apart'") == 1e9
