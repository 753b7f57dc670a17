"""Plans for correcting heaped values: in a macro's own table, or in the survey."""

from typing import Any

from popsmith.core.errors import PopsmithError
from popsmith.core.settings import Plan, check
from popsmith.heaping.settings import Correction, Heaping
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.expressions import parse_condition, parse_expression
from popsmith.inputs.survey import SurveyTables
from popsmith.inputs.tables import Table, find_column


def plan_correction(
    catalog: Catalog, relation: str, columns: dict[str, str | None], options: Any, root: str
) -> Plan:
    """`columns` names the value, key and weight."""
    table = catalog.table(relation)
    named = {role: name and table.column(name, f"{root}.{role}") for role, name in columns.items()}
    return (
        _correction(check(Correction, options, root), table, str(named["column"]), catalog, root)
        | named
    )


def plan_heaping(
    settings: Heaping, survey: SurveyTables, survey_plan: Plan, catalog: Catalog
) -> Plan:
    """Adds the column of reported values to `survey_plan`, so that populations carry it."""
    level = "person" if survey.persons else "household"
    table, column = find_column(survey.tables(level), settings.column, "heaping.column")
    derived = {
        table.column(name, "heaping.derived"): parse_expression(
            sql, [table], f"heaping.derived.{name}", catalog.query
        ).sql
        for name, sql in settings.derived.items()
    }
    role = "persons" if table is survey.persons else "households"
    reported = f"{column}_reported" if settings.correct else None
    if reported and table.find(reported):
        raise PopsmithError(
            f"{table.name} has a column '{reported}', which `heaping` needs for itself. Rename it."
        )
    if reported:
        columns = (
            survey_plan["household_columns"]
            if role == "households"
            else survey_plan[role]["columns"]
        )
        columns.append(reported)
    return _correction(settings, table, column, catalog, "heaping") | {
        "table": role,
        "reported": reported,
        "correct": settings.correct,
        "derived": derived,
        "open_age": settings.open_age,
    }


def _correction(
    settings: Correction, table: Table, column: str, catalog: Catalog, root: str
) -> Plan:
    if not table.could_be_numeric(column):
        raise PopsmithError(
            f"Column '{column}' of {table.name} is {table.type_of(column)}, but {root} needs "
            "numbers. Cast it first."
        )
    options = settings.model_dump(include=set(Correction.model_fields))
    if table.type_of(column) and "INT" in str(table.type_of(column)) and settings.resolution % 1:
        raise PopsmithError(
            f"Column '{column}' of {table.name} holds whole numbers, so `resolution` must too."
        )
    fixed = (
        settings.fixed
        and parse_condition(settings.fixed, [table], f"{root}.fixed", catalog.query).sql
    )
    return {
        "source": f"column '{column}' of {table.name}",
        "table_name": table.name,
        "column": column,
        "options": options,
        "spacing": settings.spacing,
        "fixed": fixed or "false",
        "by": [table.column(name, f"{root}.by") for name in settings.by],
        "covariates": [table.column(name, f"{root}.covariates") for name in settings.covariates],
    }
