"""The plans of the EU-SILC macros."""

from typing import Any

from popsmith.core.errors import PopsmithError
from popsmith.core.sql_text import identifier, literal
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.tables import Table

_WAVE = {"year": "b010", "country": "b020"}


def plan_merge(
    catalog: Catalog, names: dict[str, str], wanted: dict[str, Any]
) -> dict[str, dict[str, Any]]:
    """`names` are the tables by their letter, and `wanted` the year and country, if any."""
    tables = {letter: catalog.table(name) for letter, name in names.items()}
    if ctes := [table.name for table in tables.values() if table.types is None]:
        raise PopsmithError(f"merge_silc has to inspect {ctes[0]}. Give it a relation or a file.")
    # Ids start again in each year and country.
    wave = [
        part
        for part, suffix in _WAVE.items()
        if wanted[part] is not None or all(t.find(letter + suffix) for letter, t in tables.items())
    ]
    plan, taken = {}, set()
    for letter, table in tables.items():
        own = {part: _code(table, letter + _WAVE[part]) for part in wave}
        columns = {}
        for column in table.types or {}:
            name = column.lower()
            columns[column] = f"{name}_{letter}" if name in taken else name
            taken.add(name)
        chosen = [
            f"{code} = {literal(str(wanted[part]).upper())}"
            for part, code in own.items()
            if wanted[part] is not None
        ]
        plan[letter] = table.as_plan() | {
            "columns": columns,
            "where": " and ".join(chosen) or "true",
            "key": " || '/' || ".join([*own.values(), _code(table, f"{letter}b030")]),
        }
        if letter == "r":
            plan[letter]["household"] = " || '/' || ".join([*own.values(), _household_of(table)])
    return plan


def _code(table: Table, name: str) -> str:
    """SQL for a code as text that is the same whether a file stores 12, 12.0 or 0012."""
    column = identifier(table.column(name, "merge_silc"))
    return f"regexp_replace(upper({column}::varchar), '^0*([0-9]+?)(\\.0+)?$', '\\1')"


def _household_of(register: Table) -> str:
    """Without a column for it, a person's id is the household's and two more digits."""
    for name in ("rb040", "rx030"):
        if register.find(name):
            return _code(register, name)
    return f"left({_code(register, 'rb030')}, -2)"
