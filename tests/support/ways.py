"""The same table by every way in, in other types and spellings, and with a fault put in."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir
from dataclasses import dataclass, field
from itertools import count

import duckdb
import numpy as np
import pandas as pd
from dbt.cli.main import dbtRunner
from dbt_common.exceptions import DbtRuntimeError

from popsmith.plugin import Plugin
from support.host import Host, release_database

RAW_ERROR = re.compile("Binder Error|Conversion Error|Parser Error|Python exception|Traceback")
WAYS = ("table", "view", "cte", "csv", "parquet")
# By the role of a column. A `code` is a whole-number label, and a `half` has fractions too.
TYPES = {
    "key": ["integer", "bigint", "uinteger", "double", "decimal(12, 1)"],
    "age": ["utinyint", "bigint", "double", "decimal(5, 1)"],
    "count": ["integer", "hugeint", "double", "float", "decimal(12, 2)", "varchar"],
    "weight": ["double", "float", "decimal(12, 2)", "varchar"],
    "amount": ["double", "float", "decimal(12, 2)"],
    "code": ["tinyint", "bigint", "double", "float", "decimal(6, 2)", "varchar", "enum"],
    "half": ["double", "float", "decimal(6, 2)", "varchar"],
    "word": ["varchar", "enum"],
    "flag": ["boolean", "varchar", "integer"],
}
SPELLINGS = {
    "word": [str.upper, str.title, lambda word: f" {word} "],
    "code": [lambda code: f"0{code}", lambda code: f"{code}.0"],
    "flag": [
        lambda flag, pair=pair: pair[flag] for pair in (("FALSE", "TRUE"), "FT", ("no", "Yes"))
    ],
}
# A message shows a label as its own table prints it.
_IGNORED = re.compile("unused|worst_cell|^control$")
_LEND_RENDER = {"name": "lent", "sql": "{% do var('borrow')(render) %} select 1"}
_QUIET = ["--log-level", "none", "--log-level-file", "none", "--no-write-json"]


@dataclass(frozen=True)
class Data:
    rows: pd.DataFrame
    roles: dict[str, str]
    is_looked_up: bool = False  # its labels are matched with another table's, which has the say
    by_name: bool = False  # a setting names it, so it cannot be a CTE
    types: dict[str, str] = field(default_factory=dict)

    def with_rows(self, rows):
        return Data(rows, self.roles, self.is_looked_up, self.by_name)

    def disguised(self, rng):
        """The same data in another order, types and spellings, with a column that nothing uses."""
        rows = self.rows.iloc[rng.permutation(len(self.rows))].assign(unused="x")
        types = {}
        for column, role in self.roles.items():
            if self.is_looked_up and role in SPELLINGS and rng.random() < 0.5:
                rows[column] = rows[column].map(rng.choice(SPELLINGS[role]))
            else:
                types[column] = rng.choice(TYPES[role])
        return Data(rows, self.roles, self.is_looked_up, self.by_name, types)

    def select(self):
        """SQL on the frame `rows`."""
        casts = []
        for column in self.rows:
            kind = self.types.get(column)
            if kind == "enum":
                labels = ", ".join(f"'{label}'" for label in sorted(set(self.rows[column])))
                kind = f"varchar::enum({labels})"
            casts.append(f'"{column}"::{kind} as "{column}"' if kind else f'"{column}"')
        return f"select {', '.join(casts)} from rows"


class Bench:
    """Renders many calls of a macro in one dbt command, and runs each by itself."""

    def __init__(self, folder):
        self.host = Host(folder)
        self._runner = dbtRunner(self.host.dbt("parse").results)
        self._numbers = count()

    def store(self, connection, data, way):
        """Jinja for the table as an argument, and the CTE that it needs."""
        name = f"input_{next(self._numbers)}"
        connection.register("rows", data.rows)
        path = self.host.folder / f"{name}.{'parquet' if way == 'parquet' else 'csv'}"
        if way in ("table", "cte"):
            connection.execute(f"create table {name} as {data.select()}")
        else:
            connection.execute(f"copy ({data.select()}) to '{path}'")
        if way == "view":
            connection.execute(f"create view {name} as from read_csv('{path}')")
        if way in ("table", "view") or (way == "cte" and data.by_name):
            return f"table('{name}')", None
        if data.by_name:
            return f"'{path}'", None
        source = f"from {name}" if way == "cte" else f"{{{{ popsmith.read_file('{path}') }}}}"
        return f"'{name}_rows'", f"{name}_rows as ({source})"

    def outcomes(self, call, variants):
        """For each {name: (data, way)}, the rows that `call` gives, or its error as text."""
        templates = []
        with duckdb.connect(self.host.database) as connection:
            for tables in variants:
                stored = {name: self.store(connection, *own) for name, own in tables.items()}
                ctes = ", ".join(cte for _, cte in stored.values() if cte)
                macro = re.sub(r"\$(\w+)", lambda found, own=stored: own[found[1]][0], call)
                templates.append(
                    f"{'with ' if ctes else ''}{ctes} from ({{{{ popsmith.{macro} }}}})"
                )
        return self.run(templates)

    def run(self, templates):
        rendered = self._rendered(templates)
        with duckdb.connect(self.host.database, config={"threads": 1}) as connection:
            Plugin("popsmith", {}).configure_connection(connection)
            return [
                str(sql) if isinstance(sql, Exception) else _run(connection, sql)
                for sql in rendered
            ]

    def _rendered(self, templates):
        """Jinja cannot catch an error, so a macro lends its `render` to Python."""
        rendered = []

        def borrow(render):
            for template in templates:
                try:
                    rendered.append(render(template))
                except DbtRuntimeError as error:
                    rendered.append(error)

        command = ["run-operation", "select_into", "--args", json.dumps(_LEND_RENDER), *_QUIET]
        with chdir(self.host.folder), ThreadPoolExecutor(1) as thread:
            ended = thread.submit(self._runner.invoke, command, vars={"borrow": borrow}).result()
        release_database()
        assert ended.success, ended
        return rendered


def _run(connection, sql):
    try:
        return comparable(connection.sql(sql))
    except duckdb.Error as error:
        return str(error)


def comparable(relation):
    """The rows in order, with each value as it is whatever its type."""
    kept = [place for place, name in enumerate(relation.columns) if not _IGNORED.search(name)]
    return sorted(
        (tuple(_value(row[place]) for place in kept) for row in relation.fetchall()), key=repr
    )


def _value(value):
    if value is None or isinstance(value, list | dict):
        return repr(value)
    if isinstance(value, str):
        value = {"true": 1, "false": 0}.get(value.strip().lower(), value.strip().lower())
    try:
        return float(np.format_float_scientific(float(value), 6)) + 0
    except ValueError:
        return value
