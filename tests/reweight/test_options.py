"""Bounds, importance, scale, error measures, subsets and limits."""

import pytest

from support.host import DbtFailed
from support.town import SIZES, counts, csv, persons, settings, tables, total_error

# The two groups disagree about how many of the 100 households are single.
RIVALS = "zone,total,one,two,more,single\nA,100,40,40,20,30\n"
RIVAL_COLUMNS = {"size": SIZES, "alone": {"single": "size = 1"}}


def test_absolute_bounds_hold_at_the_least_error(host):
    host.build(
        settings(bounds={"min": 2, "max": 9.5}),
        **tables(zones="zone,total,one,two,more\nA,100,40,40,20\n"),
    )
    limits = host.query("select real_weight, integer_weight from reweighted_weights")
    assert limits.values.min() >= 2 and limits.values.max() == 9.5
    # Four households per class reach 38, or 36 in whole numbers, and the rest must go to the third.
    assert host.value("select sum(abs(achieved_real - target)) from fit_cells") == pytest.approx(8)
    assert (total_error(host), counts(host, "size")) == (16, {1: 36, 2: 36, 3: 28})


def test_ratio_bounds_hold_on_real_and_whole_weights(host):
    zones = "zone,total,one,two,more\nA,170,130,30,10\n"
    host.build(settings(bounds={"min_ratio": 0.5, "max_ratio": 1.55}), **tables(zones=zones))
    weights = host.query("from reweighted_weights")
    for column in ("real_weight", "integer_weight"):
        assert (
            weights[column]
            .between(0.5 * weights["initial_weight"], 1.55 * weights["initial_weight"])
            .all()
        )
    assert counts(host, "size")[1] == 15 + 31 + 15 + 46
    assert counts(host, "zone") == {"A": 170}


def test_bounds_that_cannot_reach_a_hard_total_are_refused(host):
    with pytest.raises(
        DbtFailed, match="`bounds` can reach .*'total' of zones.csv for zones 'A: 100'"
    ):
        host.build(settings(bounds={"max": 8}), **tables())


@pytest.mark.parametrize(
    ("control", "options", "singles"),
    [
        ({}, {}, 40),
        ({"importance": {"alone": 3}}, {}, 30),
        ({"importance": {"size": 0.1, "one": 5}}, {}, 40),
        ({}, {"error": "standardised"}, 30),
        ({"importance": {"single": 9}, "scale": {"single": 1.5}}, {}, 45),
    ],
)
def test_what_decides_between_rival_controls(host, control, options, singles):
    host.build(
        settings(control={"columns": RIVAL_COLUMNS} | control, **options), **tables(zones=RIVALS)
    )
    assert counts(host, "size")[1] == singles


def test_whole_population_controls_numeric_totals_and_a_hard_person_total(host):
    whole = {"table": "whole.csv", "level": "household"}
    host.build(
        settings(
            survey={"persons": "persons.csv"},
            control={
                "columns": {"income": {"rent": {"sum": "income", "where": "tenure = 'rent'"}}}
            },
            more_controls=[
                whole | {"variables": ["tenure"]},
                whole
                | {
                    "level": "person",
                    "total": "people",
                    "columns": {"men": {"men": "sex = 'male' and tenure = 'own'"}},
                },
            ],
        ),
        **tables(zones="zone,total,rent\nA,100,3000\nB,30,700\n", persons=csv(persons())),
        whole="tenure.own,tenure.rent,people,men\n70,60,260,25\n",
    )
    rent = host.query(
        "select zone, sum(income) from reweighted_households where tenure = 'rent' "
        "group by 1 order by 1"
    )
    assert rent.values.tolist() == [["A", 3000], ["B", 700]]
    assert counts(host, "tenure") == {"own": 70, "rent": 60}
    assert host.value("select count(*) from reweighted_persons") == 260
    assert total_error(host) == 0


def test_hard_totals_that_rule_each_other_out_are_refused(host):
    people = {"table": "zones.csv", "zone": "zone", "level": "person", "total": "one"}
    with pytest.raises(DbtFailed, match="hard total in column '.*' of zones.csv for zones 'A: "):
        host.build(
            settings(survey={"persons": "persons.csv"}, more_controls=[people]),
            **tables(persons=csv(persons())),
        )


def test_a_subset_of_zones_has_the_rows_of_the_full_run(host):
    tenure = {"table": "tracts.csv", "zone": "tract", "level": "household", "variables": ["tenure"]}
    options = {
        "geography": {"table": "crosswalk.csv", "levels": ["tract", "zone"]},
        "more_controls": [tenure],
    }
    files = tables(
        crosswalk="zone,tract\nA,T\nB,T\n", tracts="tract,tenure.own,tenure.rent\nT,90,40\n"
    )
    host.build(settings(**options), **files)
    full = host.query("from reweighted_weights where zone = 'B' order by all")

    host.build(settings(zones=["B"], **options))
    assert host.query("from reweighted_weights order by all").equals(full)
    assert set(counts(host, "zone", "fit_cells")) == {"B"}


def test_deterministic_weights_ignore_the_seed_and_rows_can_be_limited_to_those_drawn(host):
    def weights(seed):
        wanted = settings(integerise="deterministic", weight_rows="drawn", top={"seed": seed})
        host.build(wanted, **tables(zones="zone,total,one,two,more\nA,4,1,2,1\n"))
        return host.query(
            "select source_household_id, integer_weight from reweighted_weights order by 1"
        )

    first = weights(1)
    assert first.equals(weights(2))
    assert len(first) == 4 and {4, 6, 9} < set(first["source_household_id"])


def test_real_weights_alone(host):
    host.build(
        settings(integerise="none"), **tables(zones="zone,total,one,two,more\nA,1.5,0.5,0.5,0.5\n")
    )
    assert host.value("select sum(real_weight) from reweighted_weights") == pytest.approx(1.5)
    assert (
        host.value(
            "select count(*) from duckdb_columns() where table_name = 'reweighted_households'"
        )
        == 0
    )


@pytest.mark.parametrize(
    ("zones", "top", "message"),
    [
        (
            "A,4000000000,1,1,1",
            {},
            "about 4,000,000,000 persons.*'total' of zones.csv.*implied decimals",
        ),
        ("A,100,40,40,20", {"max_persons": 99}, r"larger than `max_persons` \(99\).*'100'"),
    ],
)
def test_a_population_past_the_limit_is_refused(host, zones, top, message):
    with pytest.raises(DbtFailed, match=message):
        host.build(settings(top=top), **tables(zones=f"zone,total,one,two,more\n{zones}\n"))


def test_a_job_past_the_limits_is_refused_before_it_is_solved(host):
    many = range(200_000)
    with pytest.raises(DbtFailed, match="40,000,000,000 zones x classes.* GB of memory"):
        host.build(
            settings(
                control={"columns": {}},
                more_controls=[
                    {
                        "table": "whole.csv",
                        "level": "household",
                        "columns": {"money": {"sum": {"sum": "id"}}},
                    }
                ],
            ),
            households="id,w\n" + "".join(f"{number},1\n" for number in many),
            zones="zone,total\n" + "".join(f"{number},1\n" for number in many),
            whole="sum\n1000\n",
        )
