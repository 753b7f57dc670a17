"""The user's tables as planning sees them: a name, SQL to read them, and columns."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from popsmith.errors import PopsmithError, listing, suggestion
from popsmith.planning.files import file_sql
from popsmith.sql_text import identifier

Query = Callable[[str], list[tuple[Any, ...]]]
RESERVED_PREFIX = "_popsmith"
_NUMERIC_TYPES = ("INT", "DOUBLE", "FLOAT", "DECIMAL", "BIGNUM")


@dataclass(frozen=True)
class Table:
    name: str
    sql: str
    types: dict[str, str] | None  # by column; None for a CTE, which cannot be inspected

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
        return type_name is None or (
            any(word in type_name for word in _NUMERIC_TYPES)
            and not any(word in type_name for word in ("INTERVAL", "[", "STRUCT"))
        )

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


class Catalog:
    """Looks up tables by the names that the settings give them.

    Jinja resolves each name to one of {"relation": sql}, {"cte": name} and {"file": path}.
    """

    def __init__(self, locations: dict[str, dict[str, str]], query: Query) -> None:
        self._locations = locations
        self._tables: dict[str, Table] = {}
        self.query = query

    def table(self, name: str) -> Table:
        if name not in self._tables:
            self._tables[name] = self._inspect(name, self._locations[name])
        return self._tables[name]

    def inspected(self) -> dict[str, str]:
        """The SQL that reads each table that has been looked up."""
        return {name: table.sql for name, table in self._tables.items()}

    def _inspect(self, name: str, location: dict[str, str]) -> Table:
        if "cte" in location:
            return Table(name, location["cte"], None)
        sql = location.get("relation") or file_sql(Path(location["file"]), self.query)
        types = {row[0]: row[1] for row in self.query(f"describe select * from {sql}")}
        if reserved := [column for column in types if column.lower().startswith(RESERVED_PREFIX)]:
            raise PopsmithError(
                f"{name} has columns {listing(reserved)}. Names that start with "
                f"'{RESERVED_PREFIX}' are reserved; rename them."
            )
        return Table(name, sql, types)

    def distinct_labels(self, table: Table, columns: list[str]) -> list[tuple[str | None, ...]]:
        labels = ", ".join(f"{identifier(column)}::varchar" for column in columns)
        return self.query(f"select distinct {labels} from {table.sql} order by all")
