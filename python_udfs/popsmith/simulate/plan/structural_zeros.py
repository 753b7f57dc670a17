"""`limit` and `censor`, as SQL that is true for a forbidden row, or as a table's rows."""

from collections.abc import Sequence
from dataclasses import dataclass

from popsmith.core.errors import PopsmithError, listing
from popsmith.core.settings import Plan
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.expressions import parse_condition
from popsmith.inputs.tables import Table
from popsmith.simulate.step_settings import Censor, Limit, Modelled


@dataclass(frozen=True)
class Rule:
    setting: str
    forbids: str | None
    columns: list[str]
    outcome: str  # the last to be drawn of its columns, whose draw has to respect it
    table: Plan | None


def plan_rules(
    settings: Modelled, drawn: list[str], columns: Table, catalog: Catalog, path: str
) -> list[Rule]:
    """`columns` holds the population's columns and those in `drawn`."""
    rules = []
    options: dict[str, Sequence[Limit | Censor]] = {
        "limit": settings.limit,
        "censor": settings.censor,
    }
    for option, given in options.items():
        for index, rule in enumerate(given):
            setting, forbids, listed = f"{path}.{option}[{index}]", None, None
            if rule.table:
                table = catalog.table(rule.table)
                names = list(table.types or [])
                used = [columns.column(name, f"{table.name} ({setting})") for name in names]
                rows = catalog.distinct_labels(table, names) if names else []
                listed = {"name": table.name, "rows": rows, "is_limit": option == "limit"}
            else:
                forbids, used = _from_conditions(rule, columns, catalog, setting)
            rules.append(Rule(setting, forbids, used, _last_drawn(used, drawn, setting), listed))
    return rules


def _last_drawn(used: list[str], drawn: list[str], setting: str) -> str:
    mentioned = {name.casefold() for name in used}
    if own := [name for name in drawn if name.casefold() in mentioned]:
        return own[-1]
    raise PopsmithError(f"{setting} has to mention a column that it restricts: {listing(drawn)}.")


def _from_conditions(
    rule: Limit | Censor, columns: Table, catalog: Catalog, setting: str
) -> tuple[str, list[str]]:
    where = parse_condition(str(rule.where), [columns], setting, catalog.query)
    if isinstance(rule, Censor):
        return f"({where.sql}) is true", where.columns
    allowed = parse_condition(str(rule.to), [columns], f"{setting}.to", catalog.query)
    return f"({where.sql}) is true and ({allowed.sql}) is not true", where.columns + allowed.columns
