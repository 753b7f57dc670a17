"""Set-ups that are common in dbt projects."""

import shutil

import duckdb
import pytest
import yaml

from support.host import PACKAGE, DbtFailed
from support.town import ZONES, csv, persons, settings, tables

NAMING = """
{% macro generate_schema_name(custom, node) %}{{ target.schema }}{% endmacro %}
{% macro generate_alias_name(custom=none, node=none) %}{{ custom or node.name }}_v1{% endmacro %}
"""
SOURCES = {"name": "raw", "tables": [{"name": "z", "meta": {"external_location": "zones.csv"}}]}


@pytest.mark.oldest
def test_a_project_with_its_own_names_database_and_materialization(host, tmp_path, monkeypatch):
    monkeypatch.setenv("SURVEY", "households")
    host.write(**tables(persons=csv(persons())))
    (host.folder / "zones.csv").unlink()
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "zones.csv").write_text(ZONES.replace(",20\n", ",70\n"))
    analytics = tmp_path / "analytics.duckdb"
    host.output |= {"schema": "dev", "attach": [{"path": str(analytics)}]}
    host.output["settings"]["file_search_path"] = str(tmp_path / "data")
    host.project["models"] = {
        "+database": "analytics",
        "+materialized": "view",
        "host": {"+materialized": "table"},
        "popsmith": {"marts": {"+materialized": "table"}},
    }
    host.add_node("macros/naming.sql", NAMING)
    host.add_node("models/sources.yml", yaml.safe_dump({"sources": [SOURCES]}))
    host.add_node("models/stg_persons.sql", f"from '{host.folder}/persons.csv'")
    host.add_node("models/simulated_persons.sql", "{{ config(alias='mine') }} select 1 as one")
    top = {
        "seed": "{{ env_var('SEED', 4) | as_number }}",
        "simulate": {"structure": {"keep": ["sex"]}},
        "report": {"title": yaml.safe_load("2021-03-21")},
    }
    survey = {"households": "{{ env_var('SURVEY') }}.csv", "persons": "stg_persons"}
    host.configure(settings(survey, {"table": "raw.z"}, top=top))
    host.working_folder = tmp_path
    host.dbt("build", "--project-dir", str(host.folder), "--profiles-dir", str(host.folder))

    report = (tmp_path / "report.html").read_text()
    assert "misses its targets by over 1%" in report and "2021-03-21" in report
    with duckdb.connect(shutil.copy(analytics, tmp_path / "renamed.duckdb")) as warehouse:

        def value(sql):
            return warehouse.sql(sql).fetchall()[0][0]

        assert value("select count(*) from dev.stg_persons_v1") == 24
        assert value("select count(*) from dev.popsmith_stg_persons_v1") == 24
        assert value("select (status, seed) from dev.runs_v1") == ("passed", 4)
        for households in (
            "dev.reweighted_households_v1",
            "dev_published.reweighted_households_v1",
            "dev.from_run('reweighted_households', 1)",
            "dev.from_run('reweighted_households_v1', 1)",
        ):
            assert value(f"select count(*) from {households}") == 130


def test_the_packages_tests_name_its_own_models():
    """dbt gives a test in YAML the host's model of the same name, if there is one."""
    declaring = [p.name for p in PACKAGE.glob("models/**/*.yml") if "tests:" in p.read_text()]
    assert declaring == []


def test_in_a_schema_named_like_the_file_changed_settings_compile_and_are_modified(host):
    host.writes_artifacts = True
    host.output["schema"] = host.database.stem
    restored = {"+materialized": "popsmith_work"}
    host.project["models"] = {"+materialized": "incremental", "popsmith": restored}
    host.add_node("macros/naming.sql", NAMING)
    assert "published run 1" in host.build(settings(), **tables()).log
    shutil.copytree(host.folder / "target", host.folder / "state")
    modified = ("list", "--select", "state:modified", "--state", "state")
    assert not host.dbt(*modified).results

    host.configure(settings(top={"simulate": {"structure": {"keep": ["tenure"]}}}))
    assert "popsmith.staging.stg_settings" in host.dbt(*modified).results
    assert host.dbt("compile", "--select", "simulate_copies").status("simulate_copies") == "success"


def test_faults_in_the_settings_spare_the_projects_own_models(host):
    host.add_node("models/own.sql", "select 1 as one")
    host.output["plugins"][0]["config"]["solver_thread"] = 1
    survey = {"households": "{{ env_var('NOT_SET') }}", "persons": "data/persons.cvs"}
    host.project["vars"] = {"popsmith_label": "latest", "popsmith_scenario": "unknown"}
    with pytest.raises(DbtFailed, match="no setting 'solver_thread'"):
        host.build(
            settings(
                survey,
                validate=5,
                replicates=[],
                top={"seed": yaml.safe_load("2021-03-21"), "scenarios": 1},
            )
        )
    assert host.value("from own") == 1


def test_from_run_in_an_attached_warehouse_never_reads_the_callers(host, tmp_path):
    host.build(settings(), **tables())
    other = shutil.move(host.database, tmp_path / "other.duckdb")
    host.build(settings(), zones=ZONES.replace("B,30,5", "B,40,15"))
    count = "select count(*) from other.main_popsmith.from_run('reweighted_households', 1)"
    with duckdb.connect(host.database) as warehouse:
        warehouse.execute(f"attach '{other}'")
        with pytest.raises(duckdb.Error, match="`use` it first"):
            warehouse.sql(count).fetchall()
        assert warehouse.execute(f"use other; {count}").fetchall() == [(130,)]


def test_a_unit_test_of_a_macro_is_planned_from_its_fixtures(host):
    host.writes_artifacts = True
    host.write(**tables())
    source = {"name": "raw", "tables": [{"name": "z"}], "schema": "main"}
    with duckdb.connect(host.database) as warehouse:
        warehouse.execute("create table z as select 'A' as zone, 'own' as tenure, 7 as n")
    given = [
        {"input": "ref('survey')", "format": "csv", "rows": "id,w,tenure\n1,1,let\n2,1,free"},
        {
            "input": "source('raw', 'z')",
            "rows": [
                {"zone": "B", "tenure": "let", "n": 2},
                {"zone": "B", "tenure": "free", "n": 5},
            ],
        },
    ]
    expect = {"rows": [{"id": 1, "n": 2}, {"id": 2, "n": 5}]}
    unit_test = {"name": "meets", "model": "weights", "given": given, "expect": expect}
    host.add_node(
        "models/all.yml", yaml.safe_dump({"sources": [source], "unit_tests": [unit_test]})
    )
    host.add_node("models/survey.sql", "from 'households.csv' where tenure = 'own'")
    controls = [
        {"table": "raw.z", "zone": "zone", "level": "household", "by": "tenure", "count": "n"}
    ]
    host.add_node(
        "models/weights.sql",
        "{{ config(materialized='table') }} select source_household_id as id, integer_weight as n "
        "from ({{ popsmith.reweight(ref('survey'), " + str(controls) + ", household_id='id') }})",
    )
    assert host.build(None).status("meets") == "pass"
    assert host.value("select sum(n) from weights") == 7
