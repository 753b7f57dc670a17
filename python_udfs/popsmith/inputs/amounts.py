"""Text that is a number where it is used as one: amounts padded with zeros, or fully labelled."""

from popsmith.core.sql_text import Query, identifier, is_numeric_type, is_text_type, literal
from popsmith.inputs.tables import Table


def as_number(table: Table, column: str, query: Query) -> str | None:
    """SQL for the column's number, or None if it has none."""
    name, kind = identifier(column), table.type_of(column) or ""
    if is_numeric_type(kind):
        return f"{name}::varchar::double" if kind == "FLOAT" else name
    if amounts := table.amounts.get(column):
        whens = " ".join(f"when {literal(label)} then {code}" for label, code in amounts.items())
        return f"case {name} {whens} end"
    if not (is_text_type(kind) and table.is_readable(column)):
        return None
    if column not in table.is_padded:
        text = f"{name}::varchar"
        [(is_padded,)] = query(
            rf"select bool_and(regexp_full_match({text}, '-?[0-9]{{1,15}}(\.[0-9]+)?')) "
            f"and bool_or(regexp_matches({text}, '^-?0[0-9]')) from {table.sql}"
        )
        table.is_padded[column] = bool(is_padded)
    return f"cast({name} as double)" if table.is_padded[column] else None
