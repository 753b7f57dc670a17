"""Excel, SPSS, Stata, SAS and R files, through the libraries of the `files` extra."""

import importlib
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from popsmith.core.errors import PopsmithError, listing, suggestion
from popsmith.inputs.files.source import Source, require_file
from popsmith.inputs.files.text import Row

_LARGEST_WHOLE = 1e18
_EITHER_WAY = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")


@dataclass
class Labelled:
    """A data frame whose user-defined missing values are dealt with, and its value labels."""

    frame: pd.DataFrame
    labels: dict[str, dict[Any, str]] = field(default_factory=dict)


def sheet_rows(source: Source) -> Iterator[Row]:
    calamine = _library("python_calamine", source)
    with _reading(source), calamine.CalamineWorkbook.from_path(str(source.path)) as book:
        sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
        used = {name: sheet for name, sheet in sheets.items() if sheet.start is not None}
        rows = _chosen(used, "sheet", source).to_python(skip_empty_area=False)
    decimal = source.options.decimal

    def text(cell: Any, number: int) -> str:
        if isinstance(cell, float):
            return _text(cell).replace(".", decimal or ".")
        if not decimal and isinstance(cell, str) and _EITHER_WAY.fullmatch(cell.strip()):
            raise source.unclear(
                f"row {number} has '{cell}' as text, which can be read in two ways",
                "Set `decimal` to its decimal mark, ',' or '.'",
            )
        return str(cell)

    return ((number, [text(cell, number) for cell in row]) for number, row in enumerate(rows, 1))


def labelled_columns(source: Source) -> tuple[dict[str, pa.ChunkedArray], set[str]]:
    """Each column as text, and the names of those that hold words and not numbers."""
    with _reading(source):
        data = _r_frame(source) if source.format == "R" else _statistics_frame(source)
    wanted = source.options.labels
    listed = {name.casefold() for name in wanted} if isinstance(wanted, list) else set()
    if unknown := listed - {name.casefold() for name in data.labels}:
        raise source.unclear(
            f"{listing(sorted(unknown))} has no value labels",
            f"{suggestion(min(unknown), data.labels)} Correct `labels`",
        )
    columns, words = {}, set()
    for name, values in data.frame.items():
        name = str(name)
        places, distinct = pd.factorize(values)
        texts = [_text(value) for value in distinct.tolist()]
        labels = {_text(code): label for code, label in data.labels.get(name, {}).items()}
        codes = set(texts) - {"", *(source.options.missing or ())}
        # A label on a few values, as 99 for "99 or more", does not make an amount a category.
        is_category = wanted is True and bool(labels) and codes <= labels.keys()
        if is_category or name.casefold() in listed:
            uses = Counter(labels[code] for code in codes if code in labels)
            shown = {
                code: label if uses[label] == 1 else f"{label} ({code})"
                for code, label in labels.items()
                if code in codes
            }
            texts = [shown.get(text, text) for text in texts]
            words.add(name)
        elif any(isinstance(value, str) for value in distinct):
            words.add(name)
        taken = pa.array(texts, pa.string()).take(pa.array(places, mask=places < 0))
        columns[name] = pa.chunked_array([taken])
    return columns, words


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < _LARGEST_WHOLE:
        return str(int(value))
    return str(value)


def _library(name: str, source: Source) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise PopsmithError(
            f"{source.path}: reading {source.format} files needs more Python packages. Install "
            "them with `pip install 'dbt-popsmith[files]'`."
        ) from None


@contextmanager
def _reading(source: Source) -> Iterator[None]:
    try:
        yield
    except PopsmithError:
        raise
    except Exception as error:  # the libraries share no narrower class
        raise PopsmithError(
            f"{source.path} could not be read as a {source.format} file: {error}"
        ) from None


def _chosen(tables: dict[str, Any], option: str, source: Source) -> Any:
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


def _statistics_frame(source: Source) -> Labelled:
    readstat, options = _library("pyreadstat", source), source.options
    suffix = source.path.suffix.lower()
    readers = {".dta": "read_dta", ".sas7bdat": "read_sas7bdat", ".xpt": "read_xport"}
    keeps = {"user_missing": True} if options.user_missing == "keep" else {}
    read = getattr(readstat, readers.get(suffix, "read_sav"))
    frame, meta = read(str(source.path), encoding=options.encoding, **keeps)
    if not options.catalog:
        return Labelled(frame, meta.variable_value_labels)
    # SAS keeps labels in a file of their own, by the name of each column's format.
    require_file(catalog := source.path.parent / options.catalog)
    formats = readstat.read_sas7bcat(str(catalog), encoding=options.encoding)[1].value_labels
    used = meta.variable_to_label.items()
    return Labelled(frame, {column: formats[name] for column, name in used if name in formats})


def _r_frame(source: Source) -> Labelled:
    rdata, options = _library("rdata", source), source.options
    epoch = datetime(1970, 1, 1, tzinfo=UTC)

    def labelled(values: Any, attributes: dict[str, Any]) -> pd.Series:
        """haven's columns, which keep what SPSS and Stata knew."""
        series = pd.Series(values)
        if options.user_missing == "null":
            series = series.mask(series.isin(np.ravel(attributes.get("na_values", []))))
            if "na_range" in attributes:
                series = series.mask(series.between(*attributes["na_range"]))
        if (codes := attributes.get("labels")) is not None:
            names = codes.coords[codes.dims[0]].values.tolist()
            series.attrs["labels"] = dict(zip(codes.values.tolist(), names, strict=True))
        return series

    def factor(values: Any, attributes: dict[str, Any]) -> pd.Series:
        series = pd.Series(values)
        series.attrs["labels"] = dict(enumerate(np.ravel(attributes["levels"]).tolist(), 1))
        return series

    def dates(values: Any, _: dict[str, Any]) -> pd.Series:
        return pd.Series(values).map(lambda n: (epoch + timedelta(n)).date(), na_action="ignore")

    def frame(columns: dict[str, Any], _: dict[str, Any]) -> Labelled:
        series = {str(name): _series(values) for name, values in columns.items()}
        labels = {name: s.attrs["labels"] for name, s in series.items() if "labels" in s.attrs}
        return Labelled(pd.DataFrame(series), labels)

    def integer64(values: Any, _: dict[str, Any]) -> pd.Series:
        whole = np.asarray(values).view(np.int64)
        return pd.Series(whole, dtype="Int64").mask(whole == np.iinfo(np.int64).min)

    classes = {"haven_labelled": labelled, "factor": factor, "Date": dates, "data.frame": frame}
    with warnings.catch_warnings():
        # It warns of each class that it passes over on the way to one of these.
        warnings.simplefilter("ignore")
        content = rdata.read_rds(
            source.path,
            constructor_dict=classes | {"integer64": integer64},
            default_encoding=options.encoding or "utf-8",
        )
    objects = content if isinstance(content, dict) else {source.path.stem: content}
    frames = {str(name): value for name, value in objects.items() if isinstance(value, Labelled)}
    return _chosen(frames, "object", source)


def _series(values: Any) -> pd.Series:
    if isinstance(values, pd.Series):
        return values
    if np.ma.isMaskedArray(values):
        return pd.Series(values.tolist(), dtype=object)
    return pd.Series(values)
