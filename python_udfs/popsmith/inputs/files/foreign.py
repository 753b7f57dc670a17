"""Excel, SPSS, Stata and SAS files, through the libraries of the `files` extra."""

import importlib
import re
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from popsmith.core.errors import PopsmithError, listing, suggestion
from popsmith.inputs.files.archives import require_modest_size
from popsmith.inputs.files.cells import Cells, Declared
from popsmith.inputs.files.grid import grid_cells
from popsmith.inputs.files.numbers import as_text
from popsmith.inputs.files.source import Source, require_file

_CELLS_AT_ONCE = 2_000_000
_EITHER_WAY = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_DATE_FORMAT = re.compile(r"(?i)%-?[td]|.*(DATE|TIME|YY|8601)")


def sheet_cells(source: Source) -> Cells:
    calamine = library("python_calamine", source)
    with reading(source):
        if zipfile.is_zipfile(source.content):
            with zipfile.ZipFile(source.content) as parts:
                require_modest_size(sum(part.file_size for part in parts.infolist()), source)
        # Given a path, the library would go by the extension.
        with source.content.open("rb") as file:
            book = calamine.CalamineWorkbook.from_filelike(file)
        sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
        used = {name: sheet for name, sheet in sheets.items() if sheet.start is not None}
        sheet = chosen(used, "sheet", source)
        rows = sheet.to_python(skip_empty_area=False)
        # Only downwards: a title that is merged across the table would pass for its header.
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or []:
            for row in rows[top + 1 : bottom + 1]:
                row[left : left + 1] = rows[top][left : left + 1]
    decimal = source.options.decimal

    def text(cell: Any) -> str:
        return as_text(cell).replace(".", decimal or ".") if isinstance(cell, float) else str(cell)

    cells = grid_cells(((n, list(map(text, row))) for n, row in enumerate(rows, 1)), source)
    names, as_written = list(cells.columns), {name.casefold() for name in source.options.text}
    for number, row in enumerate([] if decimal else rows, 1):
        for name, cell in zip(names, row, strict=False):
            is_unclear = isinstance(cell, str) and _EITHER_WAY.fullmatch(cell.strip())
            if (
                is_unclear
                and name not in source.found.problems
                and name.casefold() not in as_written
            ):
                source.found.problems[name] = str(
                    source.unclear(
                        f"row {number} has '{cell}' as text in column '{name}', which can be read "
                        "in two ways",
                        "Set `decimal` to its decimal mark, ',' or '.'",
                    )
                )
    return cells


def statistics_cells(source: Source) -> Cells:
    readstat, options = library("pyreadstat", source), source.options
    readers = {".dta": "read_dta", ".sas7bdat": "read_sas7bdat", ".xpt": "read_xport"}
    read = getattr(readstat, readers.get(source.content.suffix.lower(), "read_sav"))
    path, keeps = str(source.content), dict[str, Any](encoding=options.encoding)
    if options.user_missing == "keep":
        keeps["user_missing"] = True
    with reading(source):
        try:
            frame, meta = read(path, **keeps)
        except (OverflowError, ValueError):
            frame, meta = read(path, disable_datetime_conversion=True, **keeps)
            for name, shown in meta.original_variable_types.items():
                if _DATE_FORMAT.match(shown or ""):
                    frame[name] = _dates(read, path, name, keeps, source, frame[name])
        labels = meta.variable_value_labels
        if options.catalog:
            # SAS keeps labels in a file of their own, by the name of each column's format.
            require_file(catalog := source.path.parent / options.catalog)
            formats = readstat.read_sas7bcat(str(catalog), encoding=options.encoding)[1]
            used = meta.variable_to_label.items()
            labels = {column: formats.value_labels.get(name, {}) for column, name in used}
    for name, stored in meta.readstat_variable_types.items():
        if stored == "float" and frame[name].dtype == np.float64:
            # 32 bits hold 0.3 as 0.30000001192..., but every whole number that they hold exactly.
            places, distinct = pd.factorize(frame[name].to_numpy(), use_na_sentinel=False)
            printed = distinct.astype(np.float32).astype(str).astype(np.float64)
            frame[name] = np.where(distinct % 1 == 0, distinct, printed)[places]
    return frame_cells(frame, labels)


def _dates(
    read: Any, path: str, name: str, options: dict[str, Any], source: Source, stored: pd.Series
) -> pd.Series:
    try:
        return read(path, usecols=[name], **options)[0][name]
    except (OverflowError, ValueError) as error:
        source.found.problems[name] = (
            f"{source.path}: column '{name}' has a date that no calendar holds ({error}). "
            "Declare it missing in the file."
        )
        return stored


def frame_cells(frame: pd.DataFrame, labels: Mapping[str, Mapping[Any, str]]) -> Cells:
    columns = {}
    for name, values in frame.items():
        held = pd.api.types.infer_dtype(values, skipna=True)
        own = {as_text(code): label for code, label in labels.get(str(name), {}).items()}
        columns[str(name)] = declared = Declared(labels=own)
        if held in ("floating", "integer", "mixed-integer-float"):
            declared.kind = "number"
        elif held != "boolean":
            declared.kind = "text"

    def cells(values: pd.Series) -> pa.Array:
        if values.dtype in (np.float64, np.int64):
            return pa.array(values.to_numpy(), from_pandas=True)
        places, distinct = pd.factorize(values)
        spelt = pa.array([as_text(value) for value in distinct.tolist()], pa.string())
        return spelt.take(pa.array(places, mask=places < 0))

    step = max(_CELLS_AT_ONCE // max(len(columns), 1), 1)
    parts = (frame.iloc[start : start + step] for start in range(0, len(frame), step))
    return Cells(columns, (pa.table({str(n): cells(v) for n, v in p.items()}) for p in parts))


def library(name: str, source: Source) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise PopsmithError(
            f"{source.path}: reading {source.format} files needs more Python packages. Install "
            "them with `pip install 'dbt-popsmith[files]'`."
        ) from None


@contextmanager
def reading(source: Source) -> Iterator[None]:
    try:
        yield
    except PopsmithError:
        raise
    except Exception as error:  # the libraries share no narrower class
        raise PopsmithError(
            f"{source.path} could not be read as a file of {source.format}: {error}"
        ) from None


def chosen(tables: dict[str, Any], option: str, source: Source) -> Any:
    name = getattr(source.options, option)
    if not tables:
        raise PopsmithError(f"{source.path} holds no table.")
    if name is None and len(tables) > 1:
        raise source.unclear(f"it holds {listing(tables, 20)}", f"Set `{option}` to one of them")
    if name is not None and name not in tables:
        raise source.unclear(
            f"it holds no table '{name}'", f"{suggestion(name, tables)} Correct `{option}`"
        )
    return tables[name or next(iter(tables))]
