"""Any file as a typed table, and as a Parquet copy that lasts as long as this process."""

import tempfile
from functools import cache
from pathlib import Path
from threading import Lock

import pyarrow as pa
import pyarrow.parquet as pq

from popsmith.inputs.files.cells import typed_table
from popsmith.inputs.files.layout import text_columns
from popsmith.inputs.files.source import Source
from popsmith.inputs.files.text import read_rows, separator_of

_copies: dict[tuple[object, ...], tuple[Path, list[str]]] = {}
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
    key = (source.path.resolve(), *version, repr(source.options.for_reading()))
    with _converting:
        if key not in _copies:
            copy = Path(_scratch().name) / f"{len(_copies)}.parquet"
            pq.write_table(read_table(source), copy, row_group_size=122_880)
            _copies[key] = copy, source.notes
        return _copies[key]


@cache
def _scratch() -> "tempfile.TemporaryDirectory[str]":
    """Private to the user and removed at exit, since surveys are confidential."""
    return tempfile.TemporaryDirectory(prefix="popsmith-")
