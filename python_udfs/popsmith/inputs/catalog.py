"""Finds the user's tables, whichever way they come in."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from popsmith.core.errors import PopsmithError, listing
from popsmith.core.sql_text import Query, identifier, literal, opaque
from popsmith.inputs.expressions import parse_condition
from popsmith.inputs.files.sql import file_sql, locate_file
from popsmith.inputs.labels import folded
from popsmith.inputs.tables import Table
from popsmith.inputs.total_rows import refuse_a_row_called_total

RESERVED_PREFIX = "_popsmith"


class Catalog:
    """Looks up tables by the names that the settings give them.

    Jinja resolves each name to one of {"relation": sql}, {"cte": name} and {"file": path, ...}.
    """

    def __init__(
        self,
        locations: dict[str, dict[str, Any]],
        query: Query,
        report: Callable[[str], None] = lambda note: None,
    ) -> None:
        self._locations = locations
        self._tables: dict[str, Table] = {}
        self._ahead: dict[str, Future[Table]] = {}
        self._spreadsheets: set[str] = set()  # which may end in a total
        self._cleared: set[str] = set()  # of that suspicion
        self._dimensions: dict[str, set[str]] = {}
        self.query, self.report = query, report

    @contextmanager
    def reading_ahead(self) -> Iterator[None]:
        """Checks the files side by side. A file's error still waits until it is looked up."""
        with ThreadPoolExecutor() as pool:
            for name, location in self._locations.items():
                if "file" in location:
                    self._ahead[name] = pool.submit(self._inspect, name, location)
            yield

    def table(self, name: str, check_totals: bool = True) -> Table:
        """`check_totals` is the setting that stands beside the table's name."""
        self.expect_totals(name, [], check_totals)
        if name in self._ahead:
            self._tables[name] = self._ahead[name].result()
        elif name not in self._tables:
            self._tables[name] = self._inspect(name, self._locations[name])
        table = self._tables[name]
        if name in self._spreadsheets:
            self.refuse_a_row_called_total(name)
        return table if check_totals else replace(table, may_hold_totals=False)

    def expect_totals(self, name: str, dimensions: Iterable[str], check_totals: bool) -> None:
        """A row called Total is no mistake in these columns, whose reader will check it."""
        self._dimensions.setdefault(name, set()).update(map(folded, dimensions))
        if not check_totals:
            self._cleared.add(name)

    def refuse_a_row_called_total(self, name: str) -> None:
        """Once for each table that has been looked up, since it takes a scan."""
        table = self._tables[name]
        first = folded(next(iter(table.types or [""])))
        if name not in self._cleared and first not in self._dimensions[name]:
            refuse_a_row_called_total(self.query, table)
        self._cleared.add(name)

    def inspected(self) -> dict[str, str]:
        """The SQL that reads each table that has been looked up."""
        return {name: table.sql for name, table in self._tables.items()}

    def filtered_out(self) -> dict[str, str]:
        """The SQL that reads what each file's `where` leaves out."""
        return {name: t.filtered_out for name, t in self._tables.items() if t.filtered_out}

    def _inspect(self, name: str, location: dict[str, Any]) -> Table:
        if "cte" in location:
            return Table(name, location["cte"], None)
        if "relation" in location:
            return self._describe(name, location["relation"])
        source = locate_file(location)
        sql, found = file_sql(source, self.query)
        table = self._describe(name, self._without_reserved_names(sql))
        table = replace(
            table, problems=found.problems, headings=found.headings, amounts=found.amounts
        )
        if found.problems:
            self.report(f"{name}: unclear, so text that cannot be used: {listing(found.problems)}")
        table = replace(table, may_hold_totals=source.options.check_totals)
        if where := source.options.where:
            condition = parse_condition(where, [table], f"`where` of {name}", self.query).sql
            table = replace(
                table,
                sql=f"(select * from {table.sql} where {condition})",
                filtered_out=f"(select * from {table.sql} where ({condition}) is not true)",
            )
        if source.format in ("text", "Excel", "zip", "gzip"):
            self._spreadsheets.add(name)
        return table

    def _without_reserved_names(self, sql: str) -> str:
        names = [row[0] for row in self.query(f"describe select * from {sql}")]
        renamed = [
            f"{identifier(name)} as {identifier(f'file{name}')}"
            for name in names
            if name.lower().startswith(RESERVED_PREFIX)
        ]
        return f"(select * rename ({', '.join(renamed)}) from {sql})" if renamed else sql

    def _describe(self, name: str, sql: str) -> Table:
        types = {row[0]: row[1] for row in self.query(f"describe select * from {sql}")}
        if reserved := [column for column in types if column.lower().startswith(RESERVED_PREFIX)]:
            raise PopsmithError(
                f"{name} has columns {listing(reserved)}. Names that start with "
                f"'{RESERVED_PREFIX}' are reserved; rename them."
            )
        return Table(name, opaque(sql), types)

    def distinct_labels(self, table: Table, columns: list[str]) -> list[tuple[str | None, ...]]:
        labels = ", ".join(f"{identifier(column)}::varchar" for column in columns)
        return self.query(f"select distinct {labels} from {table.sql} order by all")


def table_sql(catalog: Catalog, name: str) -> str:
    """An unclear column raises its error only in a query that reads it."""
    table = catalog.table(name)
    refusals = ", ".join(
        f"error({literal(problem)})::varchar as {identifier(column)}"
        for column, problem in table.problems.items()
    )
    return f"(select * replace ({refusals}) from {table.sql})" if refusals else table.sql
