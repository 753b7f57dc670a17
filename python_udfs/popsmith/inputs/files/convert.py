"""Any file as a Parquet copy that lasts as long as the dbt command. It is made batch by batch."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from threading import Lock
from typing import NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from popsmith.core import scratch
from popsmith.core.errors import PopsmithError, listing, suggestion
from popsmith.inputs.files.archives import unpacked
from popsmith.inputs.files.cells import Cells, Column, named_columns
from popsmith.inputs.files.encodings import encoding_of
from popsmith.inputs.files.eurostat import eurostat_cells, is_eurostat
from popsmith.inputs.files.fixed_width import fixed_width_cells
from popsmith.inputs.files.grid import grid_cells
from popsmith.inputs.files.settings import EVERY_COLUMN
from popsmith.inputs.files.source import Findings, Source
from popsmith.inputs.files.text import read_rows, separator_of


class _Copy(NamedTuple):
    path: Path
    version: tuple[int, int, int]  # of the file that it was made from
    found: Findings


_copies: dict[tuple[Path, str], _Copy] = {}
_converting = Lock()


def parquet_copy(source: Source) -> tuple[Path, Findings]:
    """The copy is made afresh whenever the file has changed."""
    source.check()
    status = source.path.stat()
    version = (status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    key = (source.path.resolve(), repr(source.options.for_reading()))
    with _converting:
        copy = _copies.get(key)
        if copy is None or copy.version != version or not copy.path.exists():
            if copy:
                copy.path.unlink(missing_ok=True)
            copy = _Copy(scratch.new_file(".parquet"), version, Findings())
            with unpacked(replace(source, found=copy.found)) as inner:
                if inner.format == "Parquet":
                    shutil.move(inner.content, copy.path)
                else:
                    _write(_cells(inner), inner, copy.path)
            _copies[key] = copy
        return copy.path, copy.found


def _cells(source: Source) -> Cells:
    if source.format == "fixed-width":
        return fixed_width_cells(source)
    if source.format == "text":
        encoding = encoding_of(source)
        separator = separator_of(source, encoding)
        rows = read_rows(source, encoding, separator)
        first = next(rows, (1, []))
        if is_eurostat(first[1], separator):
            return eurostat_cells(first[1], rows, source)
        return grid_cells(chain([first], rows), source, separator)

    from popsmith.inputs.files import foreign, r_objects

    readers = {"Excel": foreign.sheet_cells, "R": r_objects.r_cells}
    return readers.get(source.format, foreign.statistics_cells)(source)


def _write(cells: Cells, source: Source, path: Path) -> None:
    _check_named_columns(cells, source)
    columns = [Column(name, declared, source) for name, declared in cells.columns.items()]
    first = list(islice(cells.batches, 1))
    given = first[0].schema if first else pa.schema(dict.fromkeys(cells.columns, pa.string()))
    spool = scratch.new_file(".arrow")
    try:
        packed = pa.ipc.IpcWriteOptions(compression="lz4")
        with pa.ipc.new_stream(str(spool), given, options=packed) as stream:
            for batch in chain(first, cells.batches):
                for column in columns:
                    column.see(batch[column.name])
                stream.write_table(batch.combine_chunks())
        columns = [c for c in columns if not (c.is_empty and cells.columns[c.name].is_optional)]
        _choose_types(columns, cells.separator, source)
        schema = pa.schema({column.name: column.type for column in columns})
        with pa.OSFile(str(spool)) as file, pq.ParquetWriter(path, schema) as writer:
            for batch in pa.ipc.open_stream(file):
                arrays = [c.convert(pa.chunked_array([batch[c.name]])) for c in columns]
                writer.write_table(pa.table(arrays, schema=schema), row_group_size=122_880)
    finally:
        spool.unlink(missing_ok=True)


def _choose_types(columns: list[Column], separator: str | None, source: Source) -> None:
    problems = source.found.problems

    @contextmanager
    def deferring(column: Column) -> Iterator[None]:
        try:
            yield
        except PopsmithError as error:
            problems[column.name] = str(error)

    for column in columns:
        if column.name not in problems:
            with deferring(column):
                column.classify()
    # Only delimited text is written in one convention. Between commas, "1,2" may be a list.
    sure = {column.decimals for column in columns if len(column.decimals) == 1}
    shown = set() if separator is None else sure - {separator}
    for column in columns:
        with deferring(column):
            column.settle(shown, separator)


def _check_named_columns(cells: Cells, source: Source) -> None:
    options, names = source.options, list(cells.columns)
    named_columns("missing", (options.missing or {}).keys() - {EVERY_COLUMN}, names, source)
    text = named_columns("text", options.text, names, source)
    if both := text & named_columns("numbers", options.numbers, names, source):
        raise source.unclear(f"{listing(both)} is under both `text` and `numbers`", "Choose one")
    labelled = [name for name, declared in cells.columns.items() if declared.labels]
    for name in options.labels if isinstance(options.labels, list) else []:
        if name.casefold() not in map(str.casefold, labelled):
            raise source.unclear(
                f"'{name}' has no value labels", f"{suggestion(name, labelled)} Correct `labels`"
            )
