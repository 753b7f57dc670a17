"""Finds the standard error or margin of error of each control. They are staged like targets."""

from popsmith.core.errors import PopsmithError, listing, suggestion
from popsmith.core.settings import Plan
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.control_settings import ControlTable, Errors
from popsmith.inputs.labels import folded
from popsmith.inputs.tables import Table


def plan_errors(
    settings: ControlTable,
    shaped: Table | None,
    planned: Plan,
    groups: list[Plan],
    catalog: Catalog,
    path: str,
) -> Plan | None:
    """The table's plan and its numbered `groups`, with the errors' columns for the targets'."""
    if not (errors := settings.errors):
        return None
    path += ".standard_errors" if settings.standard_errors else ".margins_of_error"
    table = shaped or table_of_errors(errors, settings.table, catalog, path)
    estimates = [control["column"] for group in groups for control in group["controls"]]
    for name in errors.columns:
        if folded(name) not in map(folded, estimates):
            raise PopsmithError(
                f"{path}.columns names '{name}', which holds no target of {settings.table}. "
                f"{suggestion(name, estimates)}"
            )

    def has_errors(group: Plan) -> bool:
        if not group["is_total"]:
            return True
        name = error_column(errors, group["controls"][0]["column"])
        return bool(not group["is_hard"] and not settings.count and name and table.find(name))

    with_errors = [_group(g, errors, table, catalog, path) for g in groups if has_errors(g)]
    if not with_errors:
        raise PopsmithError(f"{path} has no effect: {settings.table} only gives a total.")
    return planned | {
        "table": table.name,
        "sql": table.sql,
        "zone_column": planned["zone_column"] and table.column(planned["zone_column"], path),
        "tolerance_column": None,
        "holds": "standard errors" if settings.standard_errors else "margins of error",
        "groups": with_errors,
    }


def table_of_errors(errors: Errors, targets: str, catalog: Catalog, path: str) -> Table:
    name = errors.table or targets
    if name == targets and not (errors.column or errors.columns or errors.suffix):
        raise PopsmithError(f"{path} names the targets' own table. Give the errors' `suffix`.")
    return catalog.table(name)


def error_column(errors: Errors, estimate: str) -> str | None:
    if errors.columns:
        return {folded(own): name for own, name in errors.columns.items()}.get(folded(estimate))
    return errors.column or estimate.removesuffix(errors.estimate_suffix or "") + (
        errors.suffix or ""
    )


def _group(group: Plan, errors: Errors, table: Table, catalog: Catalog, path: str) -> Plan:
    label_columns = [table.column(name, path) for name in group["label_columns"]]
    spellings: dict[tuple[str | None, ...], list[tuple[str | None, ...]]] = {
        _key(control["labels"]): [] for control in group["controls"]
    }
    for labels in catalog.distinct_labels(table, label_columns) if label_columns else []:
        if _key(labels) not in spellings:
            raise PopsmithError(
                f"{table.name} has the labels {listing(labels)} in {listing(label_columns)}, and "
                f"{group['table']} does not. Give both tables the same rows."
            )
        spellings[_key(labels)].append(labels)

    def control(own: Plan) -> Plan:
        if not (name := error_column(errors, own["column"])):
            raise PopsmithError(f"{path}.columns has no entry for '{own['column']}'.")
        return own | {
            "column": table.column(name, path),
            "spellings": spellings[_key(own["labels"])],
        }

    return group | {"label_columns": label_columns, "controls": [*map(control, group["controls"])]}


def _key(labels: tuple[str | None, ...]) -> tuple[str | None, ...]:
    return tuple(None if label is None else folded(label) for label in labels)
