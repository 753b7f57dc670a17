"""A base year and a forecast, side by side."""

import json

import pytest

from support.host import DbtFailed
from support.runs import PUBLISHED, published_size, statuses, zones_with
from support.town import settings, tables

DRIFT = {"relation": "reweighted_households", "columns": "size"}
SETTINGS = settings(
    top={
        "keep_runs": 1,
        "checks": {"drift": [DRIFT | {"max_distance": 1, "max_count_change": 0.1}]},
        "scenarios": {
            "y2040": {
                "seed": 7,
                "survey": {"weight": None},
                "reweight": {
                    "controls": settings(control={"table": "later.csv"})["reweight"]["controls"]
                },
            }
        },
    }
)
LATER = ("--vars", "popsmith_scenario: y2040")


def size(host, run):
    return host.value(f"select count(*) from from_run('reweighted_households', '{run}')")


def test_each_scenario_has_its_own_published_run_retention_and_drift_baseline(host):
    # 130 and 200 households are further apart than the drift check allows.
    host.build(SETTINGS, **tables(later=zones_with(200)))
    host.build(SETTINGS, *LATER)
    host.build(SETTINGS, zones=zones_with(135))
    with pytest.raises(DbtFailed, match="checked_drift"):
        host.build(SETTINGS, *LATER, later=zones_with(140))

    assert statuses(host) == ["passed", "passed", "passed", "failed"]
    assert host.value("select list(run_id) from runs where is_pruned").tolist() == [1]
    assert published_size(host) == size(host, "base") == size(host, "published") == 135
    assert host.value(f"select count(*) from {PUBLISHED}_y2040.reweighted_households") == 200
    later = host.query(f"from {PUBLISHED}_y2040.run").iloc[0]
    assert (later["run_id"], later["scenario"], later["seed"]) == (2, "y2040", 7)
    survey = json.loads(later["settings"])["survey"]
    assert (survey["household_id"], survey["weight"]) == ("id", None)

    assert size(host, "y2040") == 200
    assert len(host.select("{{ popsmith.from_run('reweighted_households', 'y2040') }}")) == 200
    compared = " ".join(host.operation("compare_runs", first="base", second="y2040").log.split())
    assert "scenario base y2040 yes" in compared and "table zones.csv later.csv yes" in compared
    host.operation("publish_run", run=2)
    assert host.value("select list(run_id) from runs where is_published").tolist() == [2, 3]

    host.operation("write_report", run="y2040")
    assert [path.name for path in host.folder.glob("*.html")] == ["report_y2040.html"]
    with pytest.raises(DbtFailed, match="that is a scenario"):
        host.operation("label_run", run=3, label="y2040")
