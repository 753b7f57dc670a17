"""The assemble route on a small frequency table whose people cannot all be placed."""

import pytest

from support.host import DbtFailed

COUNTS = """zone,sex,years,hours,n
01001,m,60,40,100
01001,f,25,10,90
01001,f,17,40,3
01002,f,30,0,1
01003,m,30,0,0
"""
ROUTE = {
    "people": {"table": "counts.csv", "count": "n"},
    "by": "zone",
    "age": "years",
    "hours": {"column": "hours", "students": "years < 18", "max_hours": 5},
    "couples": {
        "left": "sex = 'm'",
        "right": "sex = 'f' and years > 17",
        "gap": {"mean": 2, "sd": 3},
    },
    "children": [
        {
            "who": "years < 18",
            "parents": "sex = 'f'",
            "per_parent": 1,
            "min_parent_age": 18,
            "max_parent_age": 45,
        }
    ],
}


def test_what_cannot_be_placed_is_kept_and_reported(host):
    outcome = host.build({"assemble": ROUTE}, counts=COUNTS)

    households = host.query(
        "select zone, household_size, count(*) from assembled_households group by all order by all"
    )
    assert households.to_numpy().tolist() == [["01001", 1, 13], ["01001", 2, 90], ["01002", 1, 1]]
    warnings = host.query("from diagnostics").set_index(["code", "zone"])["amount"].to_dict()
    assert warnings.pop(("age_gaps_do_not_fit", "01001")) > 100
    assert warnings == {
        ("hours_over_limit", "01001"): 3,
        ("unmatched_children", "01001"): 3,
        ("unmatched_partners", "01001"): 10,
        ("unmatched_partners", "01002"): 1,
    }
    assert "In zone 01001, the partners' ages do not allow the wanted gaps" in outcome.log
    gaps = host.query("from fit_cells where control_group = 'couples age gap'").set_index("control")
    assert gaps.loc["35", "achieved"] == 90
    assert gaps.loc["2", "target"] == pytest.approx(90 * 0.1324, abs=0.01)

    misspelt = ROUTE | {"couples": ROUTE["couples"] | {"left": "sx = 'm'"}}
    with pytest.raises(DbtFailed, match="'sx' in counts.csv, but assemble.couples.left names it"):
        host.build({"assemble": misspelt})


def test_a_network_too_dense_for_age_is_reported_and_a_total_row_is_refused(host):
    # Only one graph has these degrees: the k-th most sociable knows the 40 - k most sociable.
    degrees = [40 - rank - (rank <= 20) for rank in range(1, 40)]
    rows = [f"dense,{index * 2},{degree},1" for index, degree in enumerate(degrees)]
    counts = "\n".join(["zone,years,friends,n", *rows, "sparse,30,2,50"])
    route = {"people": ROUTE["people"], "by": "zone", "age": "years"}
    settings = {"assemble": route | {"network": {"degree": "friends"}}}
    host.build(settings, counts=counts)
    assert host.query("select code, zone, amount from diagnostics").to_numpy().tolist() == [
        ["network_too_dense", "dense", 39]
    ]
    assert host.value("select count(*) from assembled_contacts") == sum(degrees) / 2 + 50

    with pytest.raises(DbtFailed, match="'sex'.*'Total'"):
        host.build({"assemble": ROUTE}, counts=COUNTS + "01001,Total,30,0,193\n")


def test_shares_hold_over_small_zones_and_age_limits_bind_both_parents(host):
    people = (("m", 40, 2), ("m", 24, 2), ("f", 33, 4), ("f", 10, 1))
    rows = [f"{zone},{sex},{age},{n}" for zone in range(200) for sex, age, n in people]
    route = {name: ROUTE[name] for name in ("people", "by", "age", "couples")} | {
        "same_sex": {"who": "years > 17", "sex": "sex", "share": 0.02},
        "children": [ROUTE["children"][0] | {"parents": "years > 17", "share": 0.5}],
    }
    host.build({"assemble": route}, counts="\n".join(["zone,sex,years,n", *rows]))

    persons = host.query("from assembled_persons").set_index("person_id")
    partners = persons.dropna(subset="partner_id")
    assert (persons["sex"][partners["partner_id"]].to_numpy() == partners["sex"]).sum() == 32
    children = persons.query("household_role == 'child'")
    assert len(children) == pytest.approx(100, abs=21)  # three standard deviations
    parents = persons.loc[children[["parent_id", "second_parent_id"]].stack().dropna()]
    assert set(parents["years"]) == {33, 40} and len(parents) > 1.8 * len(children)
    assert set(parents["household_id"]) == set(children["household_id"])


def test_settings_that_name_the_routes_own_result_are_refused(host):
    host.add_node("models/unrelated.sql", "select 1 as one")
    people = {"table": "popsmith:assembled_persons"}
    with pytest.raises(DbtFailed, match="built from them.*assemble.households"):
        host.build({"assemble": {"people": people}}, "--select", "+stg_plan")
