"""Text that is a number where it is used as one: amounts padded with zeros, or fully labelled."""

from collections.abc import Iterable
from dataclasses import replace

from popsmith.core.sql_text import Query, identifier, is_numeric_type, is_text_type, literal
from popsmith.inputs.tables import Table

DIGITS = r"-?[0-9]{1,15}(\.[0-9]+)?"


def as_number(table: Table, column: str, query: Query) -> str | None:
    """SQL for the column's number, or None if it has none."""
    name, kind = identifier(column), table.type_of(column) or ""
    if is_numeric_type(kind):
        return f"{name}::varchar::double" if kind == "FLOAT" else name
    if not is_text_type(kind):
        return None
    table = table.origins.get(column, table)
    if amounts := table.amounts.get(column):
        whens = " ".join(f"when {literal(label)} then {code}" for label, code in amounts.items())
        return f"cast(case {name} {whens} end as {_type(any('.' in c for c in amounts.values()))})"
    if not table.is_readable(column):
        return None
    if column not in table.number_types:
        table.number_types[column] = _number_type(table, name, query)
    return (number := table.number_types[column]) and f"try_cast({name} as {number})"


def with_numbers(table: Table, names: Iterable[str], query: Query) -> Table:
    """For a step that computes new values of these columns. Those that are no amounts stay."""
    columns = [own for own in map(table.find, names) if own and not table.could_be_numeric(own)]
    numbers = {own: sql for own in columns if (sql := as_number(table, own, query))}
    if not numbers:
        return table
    replaced = ", ".join(f"{sql} as {identifier(column)}" for column, sql in numbers.items())
    sql = f"(select * replace ({replaced}) from {table.sql})"
    return replace(
        table,
        sql=sql,
        types={row[0]: row[1] for row in query(f"describe from {sql}")},
        amounts={column: own for column, own in table.amounts.items() if column not in numbers},
    )


def retyped_sql(table: Table, given: Table) -> str:
    """What a macro reads in place of the table that it was given."""
    return given.name if table is given else table.sql


def _number_type(table: Table, name: str, query: Query) -> str | None:
    """Codes such as 1.1 and 1.10 are no amounts, since they would become one."""
    [(are_digits, has_fractions, stay_apart)] = query(
        f"select bool_and(regexp_full_match(own, {literal(DIGITS)})), bool_or('.' in own), "
        "count(own) = count(distinct try_cast(own as double)) "
        f"from (select distinct {name}::varchar as own from {table.sql})"
    )
    return _type(has_fractions) if are_digits and (stay_apart or not has_fractions) else None


def _type(has_fractions: bool) -> str:
    return "double" if has_fractions else "bigint"
