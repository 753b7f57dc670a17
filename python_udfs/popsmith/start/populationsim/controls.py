"""The rows of controls.csv as popsmith's control tables."""

from dataclasses import replace
from typing import Any

from popsmith.inputs.control_settings import WIDEST_IMPORTANCES
from popsmith.start.populationsim.setup import Control

_LEVELS = {"households": "household", "persons": "person"}


def control_tables(
    controls: list[Control], total: Control | None, tables: dict[str, str]
) -> list[dict[str, Any]]:
    """One for each geography and seed table. `tables` names each geography's."""
    # Only their ratios matter.
    unit = min((c.importance for c in controls if c.importance and c is not total), default=1)
    found = []
    for geography, seed_table in dict.fromkeys((c.geography, c.seed_table) for c in controls):
        own = [c for c in controls if (c.geography, c.seed_table) == (geography, seed_table)]
        table: dict[str, Any] = {
            "table": tables[geography],
            "zone": geography,
            "level": _LEVELS[seed_table],
        }
        if total in own:
            table["total"] = total.field
        if groups := _groups([control for control in own if control is not total]):
            table["columns"] = {
                name: {control.field: _column(control) for control in members}
                for name, members in groups.items()
            }
            if importance := _importance(groups, unit):
                table["importance"] = importance
        found.append(table)
    return found


def capped(controls: list[Control], total: Control | None) -> list[Control]:
    """With no importance further above the least than the solver can tell."""
    soft = [control for control in controls if control.importance and control is not total]
    most = WIDEST_IMPORTANCES * min((control.importance for control in soft), default=1)
    return [
        replace(c, importance=most) if c in soft and c.importance > most else c for c in controls
    ]


def _groups(controls: list[Control]) -> dict[str, list[Control]]:
    """Controls on the same columns form a group, named after those."""
    groups: dict[str, list[Control]] = {}
    fields = [control.field for control in controls]
    for control in controls:
        name = " x ".join(sorted(control.expression.columns)) or control.target
        # An importance is given by name, which then has to mean one thing.
        if fields.count(control.field) > 1 or control.expression.sum:
            name = control.target
        groups.setdefault(f"{name} controls" if name in (*fields, "total") else name, []).append(
            control
        )
    return groups


def _column(control: Control) -> str | dict[str, str]:
    where, column = control.expression.where, control.expression.sum
    return ({"sum": column} | ({"where": where} if where else {})) if column else str(where)


def _importance(groups: dict[str, list[Control]], unit: float) -> dict[str, float]:
    found = {}
    for name, members in groups.items():
        if len({control.importance for control in members}) == 1:
            found[name] = members[0].importance / unit
        else:
            found |= {control.field: control.importance / unit for control in members}
    return {
        name: int(value) if value % 1 == 0 else round(value, 6)
        for name, value in found.items()
        if value != 1
    }
