"""Stands in for the package's macros while SQLFluff renders a model, which it does without dbt.

The plan is the demo's own, made from its seeds, so the models' loops and branches are linted too.
"""

import importlib
import sys
from functools import cache
from pathlib import Path

import duckdb
import yaml

_PACKAGE = Path(__file__).parents[3]
_DEMO = yaml.safe_load((_PACKAGE / "dbt_project.yml").read_text())["vars"]["popsmith_demo"]
_EXPRESSIONS = {
    "exact_sum",
    "group_name",
    "household_key",
    "input_fingerprints",
    "is_female",
    "label_text",
    "part_label",
    "precise_sum",
    "random_key",
    "refuse",
    "refuse_bad_heads",
    "survey_columns",
    "uniform",
    "within_margin",
    "zone_label",
}


@cache
def _demo_plan():
    # SQLFluff loads this file under the package's name, which the real package needs for a while.
    stand_in = sys.modules.pop("popsmith")
    try:
        project = importlib.import_module("popsmith.project")
        seeds = {p.stem: {"relation": f"read_csv('{p}')"} for p in _PACKAGE.glob("seeds/*.csv")}
        catalog = project.Catalog(seeds, lambda sql: duckdb.sql(sql).fetchall())
        return project.plan_project(catalog, _DEMO)
    finally:
        sys.modules["popsmith"] = stand_in


def stored_plan(model="stg_plan"):
    return _demo_plan()


def ref_with(path, model):
    return model


def literal(value):
    return "'some text'"


def identifier(name):
    return "some_column"


def identifiers(names, table=None):
    return ""


def named_tables(plan, steps):
    return ""


def route_ctes(plan, inputs):
    return ""


def staged_survey():
    return {"households": "stg_households", "persons": "stg_persons"}


def weighted_persons(households, persons):
    return persons


def population_cells():
    return {"reweighted": "reweight_cells"}


def warehouse_functions():
    return {"weighted_mean": ([], {})}


def fetch(query):
    return [{"n": 1, "column_name": "age"}]


def ask_python(*arguments):
    return None


def settings():
    return _DEMO


def settings_digest():
    return ""


def store():
    return {"run_log": "run_log"}


def __getattr__(name):
    if name.startswith("__"):
        raise AttributeError(name)
    return lambda *arguments, **options: "null" if name in _EXPRESSIONS else "select 1 as stand_in"
