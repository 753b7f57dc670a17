"""R's data frames, tables and matrices."""

import re
from datetime import UTC, datetime, timedelta
from itertools import product
from math import prod
from typing import Any

import numpy as np
import pandas as pd

from popsmith.core.errors import PopsmithError
from popsmith.inputs.files.cells import Cells
from popsmith.inputs.files.foreign import chosen, frame_cells, reading
from popsmith.inputs.files.r_format import NA_INTEGER, Kind, RObject, read_r
from popsmith.inputs.files.source import Source
from popsmith.inputs.labels import is_number

_ATOMIC = (Kind.LOGICAL, Kind.INTEGER, Kind.REAL, Kind.TEXT)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_ROW_NAMES, _COUNT = "row_names", "Freq"


def _listed(own: RObject, name: str) -> list[Any]:
    """An attribute's values."""
    found = own.attributes.get(name)
    return _values(found).tolist() if found and found.kind in _ATOMIC else []


def _values(vector: RObject) -> pd.Series:
    values = vector.value
    if vector.kind == Kind.TEXT:
        return pd.Series(values, dtype=object)
    if vector.kind != Kind.REAL:
        series = pd.Series(values, dtype="Int64").mask(values == NA_INTEGER)
        return series.astype("boolean") if vector.kind == Kind.LOGICAL else series
    if "integer64" in _listed(vector, "class"):
        whole = values.view(np.int64)
        return pd.Series(whole, dtype="Int64").mask(whole == np.iinfo(np.int64).min)
    return pd.Series(values)


def _is_frame(own: RObject) -> bool:
    return own.kind == Kind.LIST and "data.frame" in _listed(own, "class")


def r_cells(source: Source) -> Cells:
    with reading(source):
        content = read_r(source)
    objects = {source.path.stem: content}
    if content.kind == Kind.PAIRS:
        objects = dict(content.value)
    elif content.kind == Kind.LIST and not _is_frame(content):
        objects = dict(zip(_listed(content, "names"), content.value, strict=False))
    tables = {name: own for name, own in objects.items() if _is_frame(own)}
    if source.options.object or not tables:
        tables |= {n: v for n, v in objects.items() if v.kind in _ATOMIC and "dim" in v.attributes}
    table = chosen(tables, "object", source)
    if not _has_valid_text(table):
        raise source.unclear("its text is not valid", "Set `encoding` to its code page")
    with reading(source):
        return _frame(table, source) if _is_frame(table) else _array(table)


def _has_valid_text(own: RObject) -> bool:
    if own.kind == Kind.TEXT and re.search("[\udc80-\udcff]", "".join(filter(None, own.value))):
        return False
    parts = own.value if own.kind == Kind.LIST else []
    return all(map(_has_valid_text, (*parts, *own.attributes.values())))


def _frame(table: RObject, source: Source) -> Cells:
    columns: dict[str, pd.Series] = {}
    labels: dict[str, dict[Any, str]] = {}
    numeric_levels = []
    for place, (name, column) in enumerate(zip(_listed(table, "names"), table.value, strict=True)):
        if not name or name.casefold() in map(str.casefold, columns):
            name = f"{name or 'column'}_{place}"
        if column.kind not in _ATOMIC or prod(_listed(column, "dim")[1:]) > 1:
            source.found.notes.append(f"column '{name}' holds no plain values, and is not read")
            continue
        values, classes = _values(column), _listed(column, "class")
        if "factor" in classes:
            levels = dict(enumerate(_listed(column, "levels"), 1))
            values = values.mask(values.isin([n for n, level in levels.items() if level is None]))
            if all(level is None or is_number(level) for level in levels.values()):
                values = values.map(levels).astype(object)
                numeric_levels.append(name)
            else:
                labels[name] = {n: level for n, level in levels.items() if level is not None}
        elif "Date" in classes:
            values = values.astype(float).map(_date, na_action="ignore")
        elif codes := column.attributes.get("labels"):
            labels[name] = dict(zip(_values(codes).tolist(), _listed(codes, "names"), strict=False))
        if source.options.user_missing == "null":
            if missing := _listed(column, "na_values"):
                values = values.mask(values.isin(missing))
            if bounds := _listed(column, "na_range"):
                values = values.mask(values.between(*bounds))
        columns[name] = values
    rows = table.attributes.get("row.names")
    if rows and rows.kind == Kind.TEXT:
        columns.setdefault(_ROW_NAMES, _values(rows))
    if not columns:
        raise PopsmithError(f"{source.path} holds no column of numbers or text.")
    cells = frame_cells(pd.DataFrame(columns), labels)
    for name in numeric_levels:
        cells.columns[name].kind = None
    return cells


def _date(days: float) -> str:
    try:
        return str((_EPOCH + timedelta(float(days))).date())
    except OverflowError:  # R allows Inf
        return str(days)


def _array(array: RObject) -> Cells:
    """A matrix keeps its columns. A table becomes long, as by `as.data.frame`."""
    shape, values, names = _listed(array, "dim"), _values(array), array.attributes.get("dimnames")
    given = names.value if names else [None] * len(shape)
    levels = [_values(own).tolist() if own and own.kind == Kind.TEXT else None for own in given]
    titles = (_listed(names, "names") if names else None) or [""] * len(shape)
    if len(shape) == 2 and "table" not in _listed(array, "class"):
        height, width = shape
        columns = {titles[0] or _ROW_NAMES: pd.Series(levels[0])} if levels[0] else {}
        for place, name in enumerate(levels[1] or [f"V{n + 1}" for n in range(width)]):
            name = name if name and name not in columns else f"{name or 'column'}_{place}"
            columns[name] = values[place * height : (place + 1) * height].reset_index(drop=True)
        return frame_cells(pd.DataFrame(columns), {})
    titles = [title or f"Var{place}" for place, title in enumerate(titles, 1)]
    labels = [
        own or [str(n + 1) for n in range(size)] for own, size in zip(levels, shape, strict=True)
    ]
    # R's first dimension changes fastest.
    frame = pd.DataFrame([cell[::-1] for cell in product(*labels[::-1])], columns=titles)
    cells = frame_cells(frame.assign(**{_COUNT: values}), {})
    for title in titles:
        cells.columns[title].kind = None
    return cells
