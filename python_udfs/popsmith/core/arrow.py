"""Moves columns between Arrow and NumPy.

pyarrow's own conversions import pandas, which takes as long as a small job's solve. So the common
cases are done here, with the same results, and only the others are left to it.
"""

from collections.abc import Sequence
from itertools import chain, pairwise
from typing import Any

import numpy as np
import pyarrow as pa

# Beyond this, going through Python's objects costs more than the import.
MOST_OBJECTS = 100_000


def to_numpy(column: pa.Array) -> np.ndarray:
    """A writable copy. NULL is NaN among numbers, and None otherwise."""
    kind = column.type
    is_number = pa.types.is_integer(kind) or pa.types.is_floating(kind)
    if is_number and not column.null_count:
        return np.from_dlpack(column).copy()
    if len(column) <= MOST_OBJECTS:
        if is_number:
            return np.array(column.to_pylist(), float)
        if pa.types.is_string(kind) or pa.types.is_large_string(kind):
            return np.array(column.to_pylist(), object)
        if pa.types.is_boolean(kind) and not column.null_count:
            return np.array(column.to_pylist(), bool)
        if pa.types.is_list(kind) and len(column) and not column.null_count:
            offsets = np.from_dlpack(column.offsets)
            items = to_numpy(column.values[offsets[0] : offsets[-1]])
            rows = (items[start:stop] for start, stop in pairwise(offsets - offsets[0]))
            return np.fromiter(rows, object, len(column))
    return column.to_numpy(zero_copy_only=False, writable=True)


def to_arrow(values: Any) -> pa.Array:
    if isinstance(values, pa.Array):
        return values
    if type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind in "iuf":
        data = pa.py_buffer(np.ascontiguousarray(values))
        return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, data])
    if isinstance(values, list):
        kinds = set(map(type, values))
        if not kinds:
            return pa.nulls(0)
        if kinds in ({int}, {float}):
            return to_arrow(np.array(values))
        if kinds == {str}:
            texts = [text.encode() for text in values]
            buffers = map(pa.py_buffer, (_offsets(texts), b"".join(texts)))
            return pa.Array.from_buffers(pa.large_string(), len(values), [None, *buffers])
        if kinds == {list}:
            return split_column(to_arrow(list(chain.from_iterable(values))), values)
        if kinds == {dict}:
            return to_rows({name: [row[name] for row in values] for name in values[0]})
    return pa.array(values)


def from_rows(rows: pa.StructArray) -> dict[str, np.ndarray]:
    fields = zip(rows.type, rows.flatten(), strict=True)
    return {field.name: to_numpy(column) for field, column in fields}


def to_rows(columns: dict[str, Any]) -> pa.StructArray:
    return pa.StructArray.from_arrays([to_arrow(c) for c in columns.values()], list(columns))


def list_column(pieces: list[np.ndarray], dtype: str) -> pa.Array:
    """A column of lists, from one NumPy array per row."""
    values = np.concatenate([np.empty(0, dtype), *pieces], dtype=dtype, casting="same_kind")
    return split_column(to_arrow(values), pieces)


def list_of_lists_column(pieces: list[np.ndarray], dtype: str) -> pa.Array:
    """A column of lists of lists, from one matrix per row. All have the same width."""
    values = np.concatenate([np.empty(0, dtype), *pieces], axis=None, dtype=dtype)
    offsets = np.arange(0, len(values) + 1, pieces[0].shape[1])
    return split_column(pa.LargeListArray.from_arrays(to_arrow(offsets), to_arrow(values)), pieces)


def list_of_rows_column(pieces: list[pa.StructArray]) -> pa.Array:
    rows = pieces[0]
    if len(pieces) > 1:
        # An empty piece cannot show its types, so the others' are taken.
        tables = [pa.Table.from_struct_array(piece) for piece in pieces]
        joined = pa.concat_tables(tables, promote_options="permissive")
        rows = to_rows({name: joined[name].combine_chunks() for name in joined.column_names})
    return split_column(rows, pieces)


def split_column(items: pa.Array, pieces: Sequence[Any]) -> pa.Array:
    """A column of lists, each as long as its piece."""
    return pa.LargeListArray.from_arrays(to_arrow(_offsets(pieces)), items)


def _offsets(pieces: Sequence[Any]) -> np.ndarray:
    return np.cumsum([0, *map(len, pieces)], dtype=np.int64)
