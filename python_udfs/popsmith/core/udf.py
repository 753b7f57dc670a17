"""How a Python function over whole tables becomes a SQL function.

SQL packs each input table as a list of structs, adds the options as JSON, and `udf_rows` unnests
the list of structs that comes back. With `group by`, each group is one call of the function, and
the calls are spread over threads.

Every dbt command imports the modules that define functions, so those import their algorithms
only when called.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from popsmith.core.errors import PopsmithError
from popsmith.core.parallel import Workers
from popsmith.core.sql_text import Query

if TYPE_CHECKING:
    import pyarrow as pa

Columns = dict[str, Any]  # NumPy arrays by name; as a result, anything that Arrow takes
Schema = Mapping[str, str]  # DuckDB types by column name


@dataclass(frozen=True)
class Context:
    """What the plugin lends to a function."""

    workers: Workers
    query: Query
    evaluate: Callable[[str, "pa.Table"], Columns]  # runs SQL on a table called `given`


@dataclass(frozen=True)
class Udf:
    name: str
    parameters: list[str]
    returns: str
    run: Callable[..., "pa.Array"]  # takes the context, then one Arrow array per parameter


def rows_type(schema: Schema) -> str:
    return "STRUCT(" + ", ".join(f'"{name}" {kind}' for name, kind in schema.items()) + ")[]"


def table_udf(
    name: str,
    function: Callable[..., Columns],
    inputs: list[Schema],
    returns: Schema,
    takes_context: bool = False,
) -> Udf:
    """`function` takes each input's columns, then the options, then the workers or the context.

    Rows arrive in no fixed order: sort them before any sum or draw. NULL integers arrive as NaN.
    """

    def run(context: Context, *arguments: "pa.ChunkedArray") -> "pa.Array":
        import pyarrow as pa

        from popsmith.core.arrow import from_rows, list_of_rows_column, to_rows

        *tables, options = (argument.combine_chunks() for argument in arguments)

        def call(row: int) -> "pa.StructArray":
            columns = function(
                *(from_rows(_rows_of(table, row)) for table in tables),
                json.loads(options[row].as_py()),
                context if takes_context else context.workers,
            )
            return to_rows({name: columns[name] for name in returns})

        rows = range(len(options))
        nulls = pa.nulls(len(rows))
        try:
            results = context.workers.map(call, rows, name)
        except PopsmithError as error:
            # SQL raises it, since DuckDB would present an exception as a fault in Python.
            return to_rows({"rows": nulls, "error": [str(error)] * len(rows)})
        return to_rows({"rows": list_of_rows_column(results), "error": nulls})

    answer = f'STRUCT("rows" {rows_type(returns)}, error VARCHAR)'
    return Udf(name, [*map(rows_type, inputs), "VARCHAR"], answer, run)


def _rows_of(table: "pa.ListArray", row: int) -> "pa.StructArray":
    """SQL packs a table without rows as NULL."""
    rows = table[row].values
    return table.values[:0] if rows is None else rows


def sorted_by(columns: Columns, *keys: str) -> Columns:
    import numpy as np

    order = np.lexsort([columns[key] for key in reversed(keys)])
    return {name: values[order] for name, values in columns.items()}
