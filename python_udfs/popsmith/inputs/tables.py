"""The user's tables as planning sees them: a name, SQL to read them, and columns."""

from dataclasses import dataclass, replace
from typing import Any

from popsmith.core.errors import PopsmithError, suggestion
from popsmith.core.sql_text import is_numeric_type


@dataclass(frozen=True)
class Table:
    name: str
    sql: str
    types: dict[str, str] | None  # by column; None for a CTE, which cannot be inspected
    may_hold_totals: bool = True  # unless the user says that what looks like one is none
    filtered_out: str | None = None  # SQL for the rows of a file that its `where` leaves out
    added: tuple[str, ...] = ()  # columns in `types` that later steps make, and `sql` lacks

    def find(self, name: str) -> str | None:
        """The column's own spelling, ignoring case and padding as DuckDB's readers do."""
        if self.types is None or name in self.types:
            return name
        wanted = name.strip().casefold()
        return next((column for column in self.types if column.strip().casefold() == wanted), None)

    def column(self, name: str, setting: str) -> str:
        return find_column([self], name, setting)[1]

    def type_of(self, column: str) -> str | None:
        return self.types[column] if self.types else None

    def could_be_numeric(self, column: str) -> bool:
        type_name = self.type_of(column)
        return type_name is None or is_numeric_type(type_name)

    def with_totals_checked(self, check_totals: bool) -> "Table":
        return replace(self, may_hold_totals=self.may_hold_totals and check_totals)

    def as_plan(self) -> dict[str, Any]:
        return {"name": self.name, "sql": self.sql, "columns": list(self.types or [])}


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
