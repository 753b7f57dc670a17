"""The user's tables as planning sees them: a name, SQL to read them, and columns."""

from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from popsmith.errors import PopsmithError, listing, suggestion
from popsmith.planning.files import Query, file_sql, locate_file
from popsmith.sql_text import identifier, is_numeric_type

RESERVED_PREFIX = "_popsmith"


@dataclass(frozen=True)
class Table:
    name: str
    sql: str
    types: dict[str, str] | None  # by column; None for a CTE, which cannot be inspected
    may_hold_totals: bool = False  # among its zones, as a downloaded file may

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


def total_among_rows(table: Table, column: str, totals: list[str]) -> PopsmithError:
    return PopsmithError(
        f"In column '{column}' of {table.name}, {listing(totals)} looks like a total of other "
        "rows, which would count them twice. Under the file's name in the `files` setting, keep "
        "only the others with `where`, or set `check_totals: false` if it is no total."
    )


class Catalog:
    """Looks up tables by the names that the settings give them.

    Jinja resolves each name to one of {"relation": sql}, {"cte": name} and {"file": path, ...}.
    """

    def __init__(self, locations: dict[str, dict[str, Any]], query: Query) -> None:
        self._locations = locations
        self._tables: dict[str, Table] = {}
        self._ahead: dict[str, Future[Table]] = {}
        self.query = query

    @contextmanager
    def reading_ahead(self) -> Iterator[None]:
        """Checks the files side by side. A file's error still waits until it is looked up."""
        with ThreadPoolExecutor() as pool:
            for name, location in self._locations.items():
                if "file" in location:
                    self._ahead[name] = pool.submit(self._inspect, name, location)
            yield

    def table(self, name: str) -> Table:
        if name in self._ahead:
            self._tables[name] = self._ahead[name].result()
        elif name not in self._tables:
            self._tables[name] = self._inspect(name, self._locations[name])
        return self._tables[name]

    def inspected(self) -> dict[str, str]:
        """The SQL that reads each table that has been looked up."""
        return {name: table.sql for name, table in self._tables.items()}

    def _inspect(self, name: str, location: dict[str, Any]) -> Table:
        if "cte" in location:
            return Table(name, location["cte"], None)
        if "relation" in location:
            return self._describe(name, location["relation"])
        source = locate_file(location)
        table = self._describe(name, file_sql(source, self.query))
        sql = table.sql
        if source.options.where:
            from popsmith.planning.expressions import parse_condition  # which imports this module

            condition = parse_condition(source.options.where, [table], f"`where` of {name}")
            sql = f"(select * from {sql} where {condition.sql})"
        table = Table(name, sql, table.types, source.options.check_totals)
        if table.may_hold_totals and source.format in ("text", "Excel"):
            self._refuse_a_row_called_total(table)
        return table

    def _refuse_a_row_called_total(self, table: Table) -> None:
        first, type_name = next(iter((table.types or {}).items()))
        if type_name != "VARCHAR":
            return
        is_total = f"lower({identifier(first)}) in ('total', 'totals', 'grand total', 'total:')"
        counts = f"select count_if({is_total}) = 1 and count(*) > 1 from {table.sql}"
        if self.query(counts)[0][0]:
            raise total_among_rows(table, first, ["Total"])

    def _describe(self, name: str, sql: str) -> Table:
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


def table_sql(catalog: Catalog, name: str) -> str:
    return catalog.table(name).sql
