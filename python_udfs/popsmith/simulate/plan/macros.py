"""Plans for the simulate macros, which take a population of the user's own."""

from dataclasses import replace
from typing import Any

from popsmith.core.errors import PopsmithError
from popsmith.core.names import HOUSEHOLD, PERSON
from popsmith.core.settings import Plan, check
from popsmith.inputs.amounts import retyped_sql, with_numbers
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.tables import Table
from popsmith.simulate import step_settings
from popsmith.simulate.plan.anneal import plan_anneal
from popsmith.simulate.plan.pipeline import Column, Pipeline
from popsmith.simulate.plan.steps import StepPlanner
from popsmith.simulate.plan.zones import plan_zones
from popsmith.simulate.settings import Anneal


def plan_model(
    catalog: Catalog,
    kind: str,
    options: Any,
    tables: dict[str, str],
    given: dict[str, Any],
    root: str,
) -> Plan:
    """`kind` is categorical, relation, continuous or components."""
    settings = check(getattr(step_settings, kind.title()), options, root)
    population, survey = (
        with_numbers(catalog.table(tables[role]), getattr(settings, "amounts", []), catalog.query)
        for role in ("population", "survey")
    )
    key = population.column(given["key"], f"{root}.key")
    weight = given["weight"] and survey.column(given["weight"], f"{root}.weight")
    household_id = given["household_id"]
    if household_id:
        for table in (population, survey):
            table.column(household_id, f"{root}.household_id")
    elif kind == "relation" or getattr(settings, "by_household", None):
        raise PopsmithError(f"{root} needs `household_id` to find each household's members.")

    pipeline = _pipeline(population, PERSON, given["seed"])
    pipeline.is_open |= survey.types is None
    bookkeeping = {str(name).casefold() for name in (key, weight, household_id)}
    for name, column in pipeline.columns.items():
        if name.casefold() in bookkeeping or not survey.find(name):
            pipeline.columns[name] = replace(column, role="other")

    def survey_column(name: str, setting: str) -> Column:
        column = survey.column(name, setting)
        return Column(column, PERSON, "kept", survey.type_of(column), survey)

    members = step_settings.Members() if household_id else None
    planner = StepPlanner(
        pipeline, catalog, survey.name, survey_column, [], members, checks_labels=True
    )
    getattr(planner, kind)(settings, root)
    rows = [retyped_sql(table, catalog.table(table.name)) for table in (population, survey)]
    return pipeline.as_plan(survey.name) | {"population_rows": rows[0], "survey_rows": rows[1]}


def plan_placing(catalog: Catalog, options: Any, table: str, seed: int, root: str) -> Plan:
    pipeline = _pipeline(catalog.table(table), HOUSEHOLD, seed)
    return plan_zones(check(step_settings.Zones, options, root), pipeline, catalog, [], root)


def plan_annealing(catalog: Catalog, options: Any, table: str, seed: int, root: str) -> Plan:
    """Any column may be a household's; SQL checks that those used as such are."""
    pipeline = _pipeline(catalog.table(table), HOUSEHOLD, seed)
    pipeline.levels.append(PERSON)
    return plan_anneal(check(Anneal, options, root), pipeline, catalog, root)


def _pipeline(population: Table, level: str, seed: int) -> Pipeline:
    types = population.types or {}
    columns = {n: Column(n, level, "kept", kind, population) for n, kind in types.items()}
    return Pipeline(
        seed,
        [level],
        columns=columns,
        is_open=population.types is None,
        name=population.name,
    )
