"""Any file as a typed table, and as a Parquet copy that lasts as long as the dbt command."""

from pathlib import Path
from threading import Lock
from typing import NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from popsmith.core import scratch
from popsmith.inputs.files.cells import typed_table
from popsmith.inputs.files.layout import text_columns
from popsmith.inputs.files.source import Source
from popsmith.inputs.files.text import read_rows, separator_of


class _Copy(NamedTuple):
    path: Path
    version: tuple[int, int, int]  # of the file that it was made from
    notes: list[str]


_copies: dict[tuple[Path, str], _Copy] = {}
_converting = Lock()


def read_table(source: Source) -> pa.Table:
    source.check()
    if source.format == "text":
        separator = separator_of(source)
        texts = text_columns(read_rows(source, separator), source)
        return typed_table(texts, source, separator, set())

    from popsmith.inputs.files import foreign

    if source.format == "Excel":
        return typed_table(text_columns(foreign.sheet_rows(source), source), source, None, set())
    texts, words = foreign.labelled_columns(source)
    return typed_table(texts, source, None, words)


def parquet_copy(source: Source) -> tuple[Path, list[str]]:
    """The copy, made afresh whenever the file has changed, and notes on what it leaves out."""
    source.check()
    status = source.path.stat()
    version = (status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    key = (source.path.resolve(), repr(source.options.for_reading()))
    with _converting:
        copy = _copies.get(key)
        if copy is None or copy.version != version or not copy.path.exists():
            if copy:
                copy.path.unlink(missing_ok=True)
            copy = _Copy(scratch.new_file(".parquet"), version, source.notes)
            pq.write_table(read_table(source), copy.path, row_group_size=122_880)
            _copies[key] = copy
        return copy.path, copy.notes
