"""The package as a guest in a user's project, and as the root project with its demo."""

import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
import yaml

import popsmith
from demo.country import make_country
from demo.seeds import SEEDS_FOLDER, seed_files
from support.host import PACKAGE, DbtFailed
from support.town import settings, tables


def test_without_vars_an_installed_package_builds_nothing(host):
    host.add_node("models/own.sql", "select 1 as one")
    host.build(None)
    assert host.query("select table_name from information_schema.tables").values.tolist() == [
        ["own"]
    ]


def test_tables_can_be_models_and_sources(host):
    host.write(**tables())
    host.add_node("models/survey.sql", f"select * from '{host.folder}/households.csv'")
    source = {"name": "zones", "meta": {"external_location": str(host.folder / "zones.csv")}}
    host.add_node(
        "models/sources.yml", yaml.safe_dump({"sources": [{"name": "raw", "tables": [source]}]})
    )
    wanted = settings(survey={"households": "survey"}, control={"table": "raw.zones"})
    host.configure(wanted)
    host.dbt("compile")
    assert "WARNING" not in host.build(wanted).log
    assert host.value("select count(*) from reweighted_households") == 130


def test_a_missing_plugin_is_explained(host):
    del host.output["plugins"]
    with pytest.raises(DbtFailed, match=r"plugins:\s+- module: popsmith.plugin"):
        host.build(settings(), **tables())


def test_both_halves_have_one_version():
    project = yaml.safe_load((PACKAGE / "dbt_project.yml").read_text())
    assert project["version"] == popsmith.__version__


def test_the_seeds_are_what_the_generator_writes():
    assert {path.name: path.read_text() for path in SEEDS_FOLDER.glob("*.csv")} == seed_files()


def test_the_demo_builds_and_moves_the_survey_toward_the_truth(tmp_path):
    ignored = shutil.ignore_patterns(".*", "target", "logs", "examples", "*.duckdb", "python_udfs")
    project = shutil.copytree(PACKAGE, tmp_path / "demo", ignore=ignored)
    subprocess.run([Path(sys.executable).with_name("dbt"), "build", "-q"], cwd=project, check=True)

    truth = make_country()
    with duckdb.connect(project / "demo.duckdb", read_only=True) as warehouse:
        warehouse.execute("use main_popsmith")

        def value(sql):
            return warehouse.sql(sql).fetchall()[0][0]

        assert value("select count(*) from reweighted_households") == len(truth.households)
        assert value("select count(*) from reweighted_persons") == len(truth.persons)
        assert (
            value("select sum(absolute_error) from fit_cells where population = 'reweighted'") == 0
        )
        # Work status is not controlled, so only the survey can get it right.
        employed = value(
            "select avg((status is not distinct from 'employed')::int) from reweighted_persons"
        )
        assert employed == pytest.approx((truth.persons["status"] == "employed").mean(), abs=0.02)
