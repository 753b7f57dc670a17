"""How a Python function over whole tables becomes a SQL function.

SQL packs each input table as a list of structs, adds the options as JSON, and unnests the list
of structs that comes back. With `group by`, each group is one call of the function, and the
calls are spread over threads.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from popsmith.parallel import Workers

if TYPE_CHECKING:
    import pyarrow as pa

Columns = dict[str, Any]  # NumPy arrays by name; as a result, anything that Arrow takes
Schema = Mapping[str, str]  # DuckDB types by column name


@dataclass(frozen=True)
class Context:
    """What the plugin lends to a function."""

    workers: Workers
    query: Callable[[str], list[tuple[Any, ...]]]


@dataclass(frozen=True)
class Udf:
    name: str
    parameters: list[str]
    returns: str
    run: Callable[..., "pa.Array"]  # takes the context, then one Arrow array per parameter


def rows_type(schema: Schema) -> str:
    return "STRUCT(" + ", ".join(f'"{name}" {kind}' for name, kind in schema.items()) + ")[]"


def table_udf(
    name: str, function: Callable[..., Columns], inputs: list[Schema], returns: Schema
) -> Udf:
    """`function` takes each input's columns, then the options, then the workers.

    Rows arrive in no fixed order: sort them before any sum or draw. NULL integers arrive as NaN.
    """

    def run(context: Context, *arguments: "pa.ChunkedArray") -> "pa.Array":
        import pyarrow as pa

        *tables, options = (argument.combine_chunks() for argument in arguments)

        def call(row: int) -> "pa.StructArray":
            columns = function(
                *(_columns(table.slice(row, 1).flatten()) for table in tables),
                json.loads(options[row].as_py()),
                context.workers,
            )
            return pa.StructArray.from_arrays([_arrow(columns[c]) for c in returns], list(returns))

        rows = range(len(options))
        results = [call(0)] if len(rows) == 1 else context.workers.map(call, rows, name)
        return _one_list_per_result(results)

    return Udf(name, [*map(rows_type, inputs), "VARCHAR"], rows_type(returns), run)


def sorted_by(columns: Columns, *keys: str) -> Columns:
    import numpy as np

    order = np.lexsort([columns[key] for key in reversed(keys)])
    return {name: values[order] for name, values in columns.items()}


def list_column(pieces: list[Any], dtype: str) -> "pa.Array":
    """A column of lists, from one NumPy array per row."""
    import numpy as np
    import pyarrow as pa

    offsets = np.cumsum([0, *map(len, pieces)])
    values = np.concatenate([np.empty(0, dtype), *pieces], dtype=dtype, casting="same_kind")
    return pa.LargeListArray.from_arrays(offsets, values)


def _columns(rows: "pa.StructArray") -> Columns:
    return {
        field.name: column.to_numpy(zero_copy_only=False, writable=True)
        for field, column in zip(rows.type, rows.flatten(), strict=True)
    }


def _arrow(values: Any) -> "pa.Array":
    import pyarrow as pa

    return values if isinstance(values, pa.Array) else pa.array(values)


def _one_list_per_result(results: list["pa.StructArray"]) -> "pa.Array":
    import numpy as np
    import pyarrow as pa

    rows = results[0]
    if len(results) > 1:
        # An empty result cannot show its types, so the others' are taken.
        tables = [pa.Table.from_struct_array(result) for result in results]
        joined = pa.concat_tables(tables, promote_options="permissive")
        rows = pa.StructArray.from_arrays(
            [column.combine_chunks() for column in joined.columns], joined.column_names
        )
    return pa.LargeListArray.from_arrays(np.cumsum([0, *map(len, results)]), rows)
