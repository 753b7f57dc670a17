"""The user's tables as planning sees them: a name, SQL to read them, and columns."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from popsmith.core.errors import PopsmithError, suggestion
from popsmith.core.sql_text import identifier, is_numeric_type, literal


@dataclass(frozen=True)
class Table:
    name: str
    sql: str
    types: dict[str, str] | None  # by column; None for a CTE, which cannot be inspected
    may_hold_totals: bool = True  # unless the user says that what looks like one is none
    filtered_out: str | None = None  # SQL for the rows of a file that its `where` leaves out
    added: tuple[str, ...] = ()  # columns in `types` that later steps make, and `sql` lacks
    # From a file: the error for using a column, its headings, and the numbers behind its labels.
    problems: dict[str, str] = field(default_factory=dict)
    headings: dict[str, list[str]] = field(default_factory=dict)
    amounts: dict[str, dict[str, str]] = field(default_factory=dict)
    # Where a table is yet to be built: the table that each column takes its values from.
    origins: dict[str, "Table"] = field(default_factory=dict, compare=False)
    # The type of the numbers in a column of text, as it is found out.
    number_types: dict[str, str | None] = field(default_factory=dict, compare=False)

    def find(self, name: str) -> str | None:
        """The column's own spelling, ignoring case and padding as DuckDB's readers do."""
        found: str | None = name
        if self.types is not None and name not in self.types:
            wanted = name.strip().casefold()
            found = next((own for own in self.types if own.strip().casefold() == wanted), None)
        if found in self.problems:
            raise PopsmithError(self.problems[str(found)])
        return found

    def is_readable(self, column: str) -> bool:
        """Whether its values can be looked at while planning."""
        return bool(self.sql) and column in (self.types or {}) and column not in self.added

    def column(self, name: str, setting: str) -> str:
        return find_column([self], name, setting)[1]

    def type_of(self, column: str) -> str | None:
        return self.types[column] if self.types else None

    def could_be_numeric(self, column: str) -> bool:
        type_name = self.type_of(column)
        return type_name is None or is_numeric_type(type_name)

    def as_plan(self) -> dict[str, Any]:
        return {"name": self.name, "sql": self.sql, "columns": list(self.types or [])}


def is_among(column: str, labels: Iterable[str]) -> str:
    listed = ", ".join(map(literal, sorted(labels)))
    return f"{identifier(column)}::varchar in (select unnest([{listed}]::varchar[]))"


def find_column(tables: list[Table], name: str, setting: str) -> tuple[Table, str]:
    """The first of the tables that has the column."""
    for table in tables:
        if (column := table.find(name)) is not None:
            return table, column
    valid = [column for table in tables for column in table.types or []]
    raise PopsmithError(
        f"There is no column '{name}' in {' or '.join(table.name for table in tables)}, but "
        f"{setting} names it. {suggestion(name, valid)}"
    )
