"""Runs are recorded, kept, read back, compared, republished and pruned."""

import json
import shutil

import duckdb
import pytest

import popsmith
from support.host import DbtFailed
from support.runs import PUBLISHED, published_size, statuses, stored_tables, zones_with
from support.town import HOUSEHOLDS, csv, frame, settings, tables

LABEL = "O'Brien; {{ 1 }}"


def test_a_history_of_runs(host):
    host.build(settings(), "--vars", json.dumps({"popsmith_label": "baseline"}), **tables())
    host.build(settings(), "--full-refresh", households=csv(frame(HOUSEHOLDS)[::-1]))
    wider = csv(frame(HOUSEHOLDS).assign(garden=True))
    host.build(
        settings(top={"seed": 2}), households=wider, zones=zones_with(140).replace(",20\n", ",21\n")
    )

    runs = host.query("from runs order by run_id").to_dict("records")
    assert [(run["status"], run["seed"], run["is_published"]) for run in runs] == [
        ("passed", 1, False),
        ("passed", 1, False),
        ("passed", 2, True),
    ]
    assert (runs[0]["package_version"], runs[0]["duckdb_version"]) == (
        popsmith.__version__,
        duckdb.__version__,
    )
    assert json.loads(runs[0]["settings"])["reweight"]["method"] == "optimal"
    assert {part["name"]: part["row_count"] for part in runs[0]["inputs"]} == {
        "households.csv": 12,
        "zones.csv": 2,
    }
    assert [run["fit"][0]["tae"] for run in runs] == [0, 0, 1]
    # Shuffled input is the same input, and the same output is stored once.
    for column in ("inputs", "outputs"):
        assert list(runs[0][column]) == list(runs[1][column]) != list(runs[2][column])
    assert stored_tables(host) == ["reweighted_households__1", "reweighted_households__3"]

    assert published_size(host) == host.value("select count(*) from reweighted_households") == 140
    host.operation("label_run", run=2, label=LABEL)
    for run in ("1", "'baseline'", "'O''Brien; {{ 1 }}'"):
        earlier = host.query(f"from main_popsmith.from_run('reweighted_households', {run})")
        assert len(earlier) == 130 and "garden" not in earlier
    assert len(host.select("{{ popsmith.from_run('reweighted_households', 'baseline') }}")) == 130
    with pytest.raises(duckdb.Error, match="Run 9 has no relation"):
        host.query("from main_popsmith.from_run('reweighted_households', 9)")
    with pytest.raises(DbtFailed, match="no run 'basline'.*baseline"):
        host.select("{{ popsmith.from_run('reweighted_households', 'basline') }}")

    with pytest.raises(DbtFailed, match="has no relation 'fit_cell'. It has: diagnostics"):
        host.select("{{ popsmith.from_run('fit_cell', 'baseline') }}")
    with pytest.raises(DbtFailed, match="cannot be labelled 'latest'"):
        host.operation("label_run", run=2, label="latest")

    listed = host.operation("list_runs").log
    compared = host.operation("compare_runs", first="baseline", second=3).log
    printed = " ".join((listed + compared).split())
    for line in (
        "passed, published 2 reweighted 1",
        "setting seed 1 2 yes",
        "reweighted_households 130 rows",
        "TAE 0 (real 0) 1 (real 1) yes",
    ):
        assert line in printed

    host.operation("publish_run", run="baseline")
    host.dbt("test")
    assert (published_size(host), host.value(f"select run_id from {PUBLISHED}.run")) == (130, 1)
    with pytest.raises(DbtFailed, match="Run 1 is published"):
        host.operation("prune_runs", runs=[1])
    host.operation("prune_runs", runs=2)
    assert published_size(host) == 130

    host.database = shutil.copy(host.database, host.folder / "renamed.duckdb")
    assert published_size(host) == len(
        host.query("from from_run('reweighted_households', 'published')")
    )


def test_retention_spares_labelled_runs_and_a_retired_mart_leaves_the_published_set(host):
    wanted = settings(top={"keep_runs": 1})
    host.build(wanted, "--vars", "popsmith_label: keep", **tables())
    host.build(wanted, zones=zones_with(140))
    host.project["models"] = {"popsmith": {"marts": {"fit_summary": {"+alias": "fit"}}}}
    host.add_node("models/.keep", "")
    host.build(settings(integerise="none", top={"keep_runs": 1}))
    views = host.query("from duckdb_views() where schema_name = 'main_popsmith'")["view_name"]
    assert {"fit", "fit_summary"} & set(views) == {"fit"}

    assert host.query("select is_pruned from runs order by run_id")["is_pruned"].tolist() == [
        False,
        True,
        False,
    ]
    assert stored_tables(host) == ["reweighted_households__1"]
    assert (
        host.value("select count(*) from duckdb_views() where view_name = 'reweighted_households'")
        == 0
    )


def test_the_format_is_the_documented_one_and_a_newer_one_is_refused(host):
    host.build(settings(), **tables())
    columns = host.query(
        "select table_name, string_agg(column_name, ' ' order by column_index) as names "
        "from duckdb_columns() where schema_name = 'main_popsmith_store' "
        "and not contains(table_name, '__') "
        "group by 1"
    )
    assert dict(columns.values) == {
        "format": "version",
        "run_log": "run_id label status reason is_published is_pruned started_at finished_at "
        "invocation_id seed settings package_version duckdb_version dbt_version inputs outputs fit "
        "scenario",
        "build_log": "run_id model settings_digest name fingerprint row_count stored_as",
        "test_log": "run_id test passed",
        "partial_models": "model",
    }

    with duckdb.connect(host.database) as connection:
        connection.execute("update main_popsmith_store.format set version = 3")
    for command in (["build"], ["run-operation", "prune_runs", "--args", "keep: 1"]):
        with pytest.raises(DbtFailed, match="newer popsmith: its format version is 3"):
            host.dbt(*command)
    assert statuses(host) == ["passed"]
