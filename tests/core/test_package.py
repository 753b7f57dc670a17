"""The package as a guest in a user's project."""

import pytest
import yaml

import popsmith
from support.host import PACKAGE, DbtFailed
from support.town import settings, tables


def test_without_vars_an_installed_package_builds_nothing(host):
    host.add_node("models/own.sql", "select 1 as one")
    assert "popsmith" not in host.build(None).log.replace("popsmith.warehouse", "")
    assert host.query("select table_name from information_schema.tables").values.tolist() == [
        ["own"]
    ]


def test_tables_can_be_models_and_sources(host):
    host.write(**tables())
    host.add_node("models/survey.sql", f"select * from '{host.folder}/households.csv'")
    # Its name makes it look like a file.
    source = {"name": "zip", "meta": {"external_location": str(host.folder / "zones.csv")}}
    host.add_node(
        "models/sources.yml", yaml.safe_dump({"sources": [{"name": "raw", "tables": [source]}]})
    )
    wanted = settings(survey={"households": "survey"}, control={"table": "raw.zip"})
    host.configure(wanted)
    host.dbt("compile")
    assert "WARNING" not in host.build(wanted).log
    assert host.value("select count(*) from reweighted_households") == 130


def test_a_missing_plugin_is_explained(host):
    del host.output["plugins"]
    with pytest.raises(DbtFailed, match=r"plugins:\s+- module: popsmith.plugin"):
        host.build(settings(), **tables())


@pytest.mark.parametrize(
    ("columns", "named"),
    [
        ("1 as a, 'x' as b", "'1 a BIGINT', '1 a INTEGER'"),
        ("1::bigint as a", "'2 b VARCHAR'"),
        ("1::bigint as a, 'x' as b, 2 as c", "'3 c INTEGER'"),
    ],
)
def test_a_model_that_breaks_its_contract_is_not_built(host, columns, named):
    declared = [{"name": "a", "data_type": "bigint"}, {"name": "b", "data_type": "text"}]
    config = {"materialized": "popsmith_view", "contract": {"enforced": True}}
    model = {"name": "own", "config": config, "columns": declared}
    host.add_node("models/own.yml", yaml.safe_dump({"models": [model]}))
    host.add_node("models/own.sql", f"select {columns}")
    with pytest.raises(DbtFailed, match=f"own and its contract differ .*: {named}\\."):
        host.build(None)
    assert host.query("from information_schema.tables").empty


def test_both_halves_have_one_version():
    project = yaml.safe_load((PACKAGE / "dbt_project.yml").read_text())
    assert project["version"] == popsmith.__version__
