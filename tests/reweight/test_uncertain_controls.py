"""Controls with errors, shares, suppressed cells and a universe of their own."""

import duckdb
import numpy as np
import pytest

from benchmarks import coverage, knoxville
from popsmith.core.errors import PopsmithError
from popsmith.inputs.catalog import Catalog
from popsmith.project import plan_project
from popsmith.reweight.macros import plan_weights
from support.host import DbtFailed
from support.town import HOUSEHOLDS, counts, frame, settings, tables, total_error, warnings

NO_TESTS = "--indirect-selection=empty"
TENURE = {
    "table": "tenure.csv",
    "zone": "zone",
    "level": "household",
    "by": ["tenure"],
    "count": "n",
}


def test_a_penalised_fit_weighs_errors_given_in_every_way(host):
    rival = {"table": "rival.csv", "zone": "zone", "level": "household"}
    host.build(
        settings(
            control={"columns": {"alone": {"oneE": "size = 1"}}}
            | {"margins_of_error": {"suffix": "M", "estimate_suffix": "E"}},
            more_controls=[
                rival | {"columns": {"rival": {"one": "size = 1"}}, "standard_errors": "se.csv"},
                rival | {"columns": {"income": {"income": {"sum": "income"}}}, "importance": 0},
                TENURE | {"standard_errors": "tenure_se.csv", "scale": 2},
            ],
            method="penalised",
            strength=1000,
            top={"report": {}},
        ),
        households=HOUSEHOLDS,
        zones="zone,total,oneE,oneM\nA,100,30,3.29\nB,30,0,16.45\n",
        rival="zone,one,income\nA,40,6000\nB,0,2000\n",
        se="zone,one\nB,10\nA,4\n",
        tenure="zone,tenure,n\nA,own,25\nA,rent,25\nB,own,10\nB,rent,5\n",
        tenure_se="zone,tenure,n\nA,Own,1\nA,Rent,2\nB,Own,3\nB,Rent,0\n",
    )
    cells = host.query("from fit_cells where zone = 'A'").set_index("control")
    names = ["oneE", "one", "own", "rent"]
    assert cells.loc[names, "standard_error"].tolist() == pytest.approx([2, 4, 2, 4])
    assert cells.loc["income", "standard_error"] == pytest.approx(np.sqrt(6000 * 10_300 / 170))
    assert cells.loc["one", "achieved_real"] == pytest.approx(
        (30 / 4 + 40 / 16) / (5 / 16), abs=0.01
    )
    assert cells.loc[names, "within_margin"].tolist() == [True, False, True, True]
    assert (cells.loc["total", "achieved"], counts(host, "zone")["B"]) == (100, 30)
    assert host.value("select count(*) from reweighted_weights where real_weight > 0") == 24
    outside = warnings(host, "outside_margin").query("control_group != 'income'")
    assert outside[["zone", "control_group"]].values.tolist() == [["A", "rival"]]
    assert "within its 90% margin" in (host.folder / "report.html").read_text()


def test_macros_take_errors_and_shares_too(host):
    host.write(
        tenure="zone,tenure,n,se\nA,own,0.3,0.02\nA,rent,0.7,0.05\n", zones="zone,n\nA,200\n"
    )
    total = {"table": "zones.csv", "zone": "zone", "level": "household", "total": "n"}
    controls = [total, TENURE | {"standard_errors": {"column": "se"}, "rescale": True}]
    cells = host.select(
        f"""
        with weights as ({{{{ popsmith.reweight(
            table('survey'), {controls}, household_id='id', weight='w', method='penalised'
        ) }}}}),
        placed as (from weights join survey on source_household_id = id)
        from ({{{{ popsmith.compare_with_controls(
            'placed', {controls}, weight='integer_weight'
        ) }}}})
        """,
        survey=frame(HOUSEHOLDS),
    ).set_index("control")
    found = cells.loc[["own", "rent"], ["target", "standard_error", "within_margin"]]
    assert found.values.tolist() == [[60, pytest.approx(4), True], [140, pytest.approx(10), True]]


def test_shares_suppressed_cells_and_a_universe(host):
    rich = {"table": "rich.csv", "zone": "zone", "level": "household", "null_targets": "free"}
    host.build(
        settings(
            control={"rescale": True, "null_targets": "free"},
            more_controls=[
                TENURE | {"rescale": True},
                rich | {"by": ["size"], "count": "n", "where": "income > 75", "name": "rich"},
            ],
        ),
        households=HOUSEHOLDS,
        zones="zone,total,one,two,more\nA,100,0.4,0.4,0.2\nB,30,5,,15\nC,0,,,\n",
        tenure="zone,tenure,n\nA,own,33\nA,rent,77\nB,own,2\nB,rent,1\nC,own,0\nC,rent,0\n",
        rich="zone,size,n\nA,2,7\nA,3,20\nB,2,\nB,3,15\nC,2,0\nC,3,0\n",
    )
    assert total_error(host) == 0
    assert counts(host, "zone, size") == {
        ("A", 1): 40, ("A", 2): 40, ("A", 3): 20, ("B", 1): 5, ("B", 2): 10, ("B", 3): 15,
    }  # fmt: skip
    assert (counts(host, "zone, tenure")["A", "own"], counts(host, "zone, id")["A", 8]) == (30, 7)
    assert host.value("select count(*) from fit_cells where zone = 'B'") == 6
    assert host.query("select code, amount from diagnostics").values.tolist() == [
        ["not_rescaled", 1]
    ]
    audit = host.query("from input_audit where reasons like '%null_targets%'")
    assert audit[["table_name", "rows_used", "rows_left_out"]].values.tolist() == [
        ["zones.csv", 2, 1],
        ["rich.csv", 5, 1],
    ]


@pytest.mark.parametrize("total", ["total", None])
def test_a_table_from_another_year_is_noticed(host, total):
    tenure = "zone,tenure,n\nA,own,55\nA,rent,55\nB,own,18\nB,rent,15\n"
    host.build(settings(control={"total": total}, more_controls=[TENURE]), **tables(tenure=tenure))
    [message] = warnings(host, "needs_rescale")["message"]
    assert "'tenure' of tenure.csv differs" in message and "by 10% of the households" in message


@pytest.mark.parametrize(
    ("control", "row", "message"),
    [
        ({"standard_errors": {"suffix": "_se"}}, "9,4,5,-1,1", "0 or more: 'one_se = -1 in zone A"),
        (
            {"margins_of_error": {"suffix": "_se"}},
            "9,4,5,1,",
            "no margins of error .*'two in zone A",
        ),
        ({"rescale": True}, "9,0,0,1,1", "all 0 .*'size of zones.csv in zone A'"),
        ({"rescale": True, "columns": {"some": {"one": "size = 1"}}}, "9,4,5,1,1", "none of its"),
        ({"null_targets": "free"}, ",4,5,1,1", "must be numbers.*'total = NULL in zone A'"),
        ({"null_targets": "free", "total": None}, "9,,,1,1", "how large these zones are: 'A'"),
    ],
)
def test_bad_values(host, control, row, message):
    columns = {"columns": {"size": {"one": "size = 1", "two": "size > 1"}}}
    host.write(**tables(zones=f"zone,total,one,two,one_se,two_se\nA,{row}\nB,2,1,1,1,1\n"))
    with pytest.raises(DbtFailed, match=message):
        host.build(settings(control=columns | control), "--select", "+reweight_targets")


@pytest.fixture
def catalog():
    rows = {
        "households.csv": "select 1 as id, 1 as w, 1 as size, 'own' as tenure",
        "zones.csv": "select 'A' as zone, 3 as total, 1 as one, 1 as two, 1 as more, 1 as se",
        "tenure.csv": "select 'A' as zone, 'own' as tenure, 3 as n, 1 as se",
        "other.csv": "select 'A' as zone, 'rent' as tenure, 3 as n",
    }
    with duckdb.connect() as connection:
        locations = {name: {"relation": f"({sql})"} for name, sql in rows.items()}
        yield Catalog(locations, lambda sql: connection.sql(sql).fetchall())


SE = {"standard_errors": {"column": "se"}}
REFUSED = {
    "`strength` has no effect on method 'optimal'": {"strength": 1},
    "`tolerance` has no effect on method 'penalised'": {"method": "penalised", "tolerance": 1},
    "`error` has no effect on method 'penalised'": {"method": "penalised", "error": "standardised"},
    "cannot bound a household over all zones": {"method": "raking", "bounds": {"max_expansion": 3}},
    "lower bound 3 is above": {"bounds": {"min_expansion": 3, "max_expansion": 2}},
    "names 'sise', which is no group.*Did you mean 'size'": {"validate": ["sise"]},
    "cannot leave out 'total'": {"validate": ["total"]},
    "cannot leave out 'size'": {"validate": ["size"], "control": {"total": None}},
    "would mislead with `zones`": {"replicates": 10, "zones": ["A"]},
    "must be even": {"replicates": 11, "more_controls": [TENURE | SE]},
    "cannot reconcile": {"replicates": 10, "method": "raking", "more_controls": [TENURE | SE]},
    "not both": {"more_controls": [TENURE | SE | {"margins_of_error": "other.csv"}]},
    "has the labels 'rent'": {"more_controls": [TENURE | {"standard_errors": "other.csv"}]},
    "does not add up to the `total`": {
        "more_controls": [TENURE | {"where": "w > 1", "total": "n"}]
    },
    "not with `where`": {"more_controls": [TENURE | {"where": "w > 1", "rescale": True}]},
    "is for long tables": {"control": SE},
    "give a table, or one of": {"control": {"standard_errors": {}}},
    "`estimate_suffix` needs": {
        "control": {"standard_errors": {"table": "a", "estimate_suffix": "E"}}
    },
    "no column 'one_se'": {"control": {"standard_errors": {"suffix": "_se"}}},
    "no entry for 'two'": {"control": {"standard_errors": {"columns": {"one": "se"}}}},
    "'ones', which holds no target": {"control": {"standard_errors": {"columns": {"ones": "se"}}}},
    "the targets' own table": {"control": {"standard_errors": "zones.csv"}},
    "only gives a total": {"control": {"columns": {}, "standard_errors": "other.csv"}},
    "no effect on a hard total": {"control": {"columns": {}, "rescale": True}},
    "rescale needs a `total` of households": {"control": {"total": None, "rescale": True}},
    "`where` needs `count`": {"control": {"where": "size > 1"}},
}


@pytest.mark.parametrize("message", REFUSED)
def test_bad_settings(catalog, message):
    with pytest.raises(PopsmithError, match=message):
        plan_project(catalog, settings(**REFUSED[message]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "have no effect here on method 'optimal'"),
        ({"replicates": 10}, "no setting 'replicates'"),
    ],
)
def test_macros_refuse_what_only_the_route_uses(catalog, options, message):
    with pytest.raises(PopsmithError, match=message):
        survey = {"households": "households.csv"}
        plan_weights(catalog, "reweight", survey, options | {"controls": [TENURE | SE]})


def test_intervals_cover_the_truth_where_the_controls_describe_the_zones(host):
    """Zones are random parts of the demo country's regions, and their controls are noisy."""
    persons = coverage.demo_country().persons
    zones = persons["region"] + (persons["household"] % 4).astype(str)
    truth = coverage.Truth(persons.assign(zone=zones), "status", "income")
    host.installs_functions = True
    wanted = coverage.write_repeats(host.folder, truth, is_noisy=True, repeats=4)
    host.build(wanted, "--select", "+reweighted_replicates", "popsmith.warehouse", NO_TESTS)
    assert 0.85 <= coverage.covered_shares(host.folder, host.database, truth)["shares"] <= 0.95


def test_knoxville(host, shared):
    """Against pymedm's left-out error of 64,506 and effective size of 1,270."""
    data = shared / "data" / "knox" / "4701601"
    host.build(
        knoxville.settings(data, knoxville.LEFT_OUT), "--select", "+reweighted_households", NO_TESTS
    )
    in_margin, error, size = knoxville.scores(knoxville.whole_weights(host.database, data), data)
    assert in_margin >= 0.999 and error <= 0.95 * 64_506 and size >= 1270
