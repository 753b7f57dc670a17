"""Commands that read less than the whole data, or end in a failure, publish nothing."""

import shutil

import pytest
import yaml

from support.host import PACKAGE, DbtFailed
from support.runs import published_size, statuses
from support.town import HOUSEHOLDS, settings, tables

SURVEY = """
{{ config(materialized='table', event_time='seen') }}
select *, date '2020-01-01' + id::integer as seen from 'households.csv'
"""
LARGE = """
{{ config(materialized='table') }}
select household_id from {{ ref('popsmith', 'reweighted_households') }} where household_id > 100
"""
TOO_MANY = "from {{ ref('popsmith', 'reweighted_households') }} semi join {{ ref('large') }} using "
SAMPLE = "{start: '2020-01-01', end: '2020-01-12'}"


def test_no_flag_or_later_command_publishes_what_was_not_built_and_tested_whole(host):
    host.write(**tables())
    host.configure(settings(survey={"households": "survey"}))
    host.add_node("models/survey.sql", SURVEY)
    host.add_node("models/large.sql", LARGE)
    host.add_node("tests/not_too_many.sql", TOO_MANY + "(household_id)")
    host.add_node("tests/incomes.sql", "from {{ ref('survey') }} where income < 0")

    def dbt(command, *arguments):
        return host.dbt(command, *arguments, "--exclude", "popsmith.warehouse").log

    with pytest.raises(DbtFailed, match="not_too_many"):
        dbt("build")
    # The test passes in the dry run, and then on the table that it has emptied.
    dbt("build", "--empty", "--select", "large")
    dbt("test")
    assert statuses(host) == ["failed"]

    host.add_node("tests/not_too_many.sql", TOO_MANY + "(household_id) where false")
    assert "because of --sample" in dbt("build", "--sample", SAMPLE)
    assert "published" not in dbt("build", "--select", "fit_summary")

    host.write(households=HOUSEHOLDS.replace("own,10\n", "own,-10\n"))
    dbt("run")
    with pytest.raises(DbtFailed, match="incomes"):
        dbt("test")
    host.write(households=HOUSEHOLDS)
    assert "did not publish run 4" in dbt("build", "--select", "survey")
    assert statuses(host) == ["failed", "incomplete", "incomplete", "failed"]

    dbt("build")
    dbt("build", "--empty")
    assert statuses(host)[4:] == ["passed"]
    assert published_size(host) == host.value("select count(*) from reweighted_households") == 130


def test_a_run_that_warn_error_refused_is_not_completed_by_another_command(host):
    with pytest.raises(DbtFailed, match="popsmith warning"):
        unreachable = tables()["zones"].replace(",20\n", ",25\n")
        host.build(settings(), "--warn-error", **tables(zones=unreachable))
    assert "out of date: diagnostics" in host.dbt("build", "--select", "fit_summary").log
    assert statuses(host) == ["failed", "incomplete"]


def test_a_dry_run_of_every_route_passes_on_a_new_warehouse(host):
    shutil.copytree(
        PACKAGE / "seeds", host.folder / "seeds", ignore=shutil.ignore_patterns("*.yml")
    )
    host.add_node("models/own.sql", "select person_id from {{ ref('simulated_persons') }}")
    demo = yaml.safe_load((PACKAGE / "dbt_project.yml").read_text())["vars"]["popsmith_demo"]
    demo["reweight"] |= {"validate": ["cars"], "replicates": 10}
    assert host.build(demo, "--empty").status("own") == "success"
    assert statuses(host) == []
