"""Plans for correcting heaped values: in a macro's own table, or in the survey."""

from typing import Any

from popsmith.core.errors import PopsmithError
from popsmith.core.settings import Plan, check
from popsmith.heaping.limits import (
    declared_limits,
    edge_limits,
    find_edges,
    label_columns,
    label_sql,
)
from popsmith.heaping.settings import AUTO, Correction, Heaping
from popsmith.inputs.amounts import retyped_sql, with_numbers
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.expressions import parse_condition, parse_expression
from popsmith.inputs.survey import SurveyTables
from popsmith.inputs.tables import Table, find_column

MOST_STEPS = 10**7  # stands for no limit


def plan_correction(
    catalog: Catalog, relation: str, columns: dict[str, Any], options: Any, root: str
) -> Plan:
    """`columns` names the value, and the key and weight or else the count."""
    table, settings = catalog.table(relation), check(Correction, options, root)
    table = with_numbers(table, [str(columns["column"])], catalog.query)
    rows = retyped_sql(table, catalog.table(relation))
    names = columns.pop("key", [])
    key = [
        table.column(str(n), f"{root}.key") for n in (names if isinstance(names, list) else [names])
    ]
    named = {role: name and table.column(name, f"{root}.{role}") for role, name in columns.items()}
    if "count" in named:
        if settings.covariates or settings.gaps or settings.m > 1 or settings.nulls != "keep":
            raise PopsmithError(f"{root} takes no `covariates`, `gaps`, `m` or `nulls`.")
        named["weight"] = named["count"]
    elif not key:
        raise PopsmithError(f"{root}.key names no column.")
    # A CTE cannot be inspected, and every way in has to give the same rows: no band is looked for.
    skipped = list(table.types or [])
    plan = _correction(settings, table, str(named["column"]), catalog, root, skipped, [])
    weights = named["weight"] and f"column '{named['weight']}' of {table.name}"
    return plan | named | {"key": key, "weights": weights, "rows": rows}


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
    home = (
        [own] if (own := survey_plan["household_id"].get("persons")) and role == "persons" else []
    )
    weight = survey_plan["weight"] or {}
    skipped = [*derived, *home, weight.get("column", "")]
    if not settings.correct:
        skipped = list(table.types or [])
    return _correction(settings, table, column, catalog, "heaping", skipped, home) | {
        "weights": weight.get("source"),
        "table": role,
        "reported": reported,
        "correct": settings.correct,
        "derived": derived,
        "open_age": settings.open_age,
    }


def _correction(
    settings: Correction,
    table: Table,
    column: str,
    catalog: Catalog,
    root: str,
    skipped: list[str],
    household: list[str],
) -> Plan:
    """No band is looked for in the `skipped` columns. `household` is the default of that option."""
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
    household = [
        table.column(name, f"{root}.household") for name in settings.household
    ] or household
    limits = declared_limits(settings, table, column, household, catalog.query, root)
    labels = label_columns(table, column, skipped, catalog.query)
    edges = find_edges(table, column, labels, catalog.query) if settings.bands is None else {}
    limits += [
        edge_limits(label_sql(name, labels[name]), own, column) for name, own in edges.items()
    ]
    return {
        "limits": limits,
        "reach": settings.window_steps(
            settings.steps(max(settings.spacings, default=0)) // 2 or MOST_STEPS
        ),
        "labels": {name: label_sql(name, is_labels) for name, is_labels in labels.items()},
        "household": household,
        "on_heap": _on_heap(settings),
        "source": f"column '{column}' of {table.name}",
        "table_name": table.name,
        "column": column,
        "options": options,
        "fixed": fixed or "false",
        "by": [table.column(name, f"{root}.by") for name in settings.by],
        "covariates": [table.column(name, f"{root}.covariates") for name in settings.covariates],
    }


def _on_heap(settings: Correction) -> str:
    """SQL for whether a row's step may be a heap."""
    if isinstance(settings.heaps, list):
        return f"_popsmith_step in ({', '.join(str(settings.steps(h)) for h in settings.heaps)})"
    if settings.heaps == AUTO:
        return "true"
    offset = f"(_popsmith_step - {settings.steps(settings.start)})"
    return " or ".join(f"{offset} % {settings.steps(every)} = 0" for every in settings.spacings)
