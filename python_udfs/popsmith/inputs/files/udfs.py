"""`popsmith_parquet_copy`: the argument of `read_parquet` for a file that DuckDB cannot read.

DuckDB calls it whenever it binds the query, so stored SQL always reads the file as it is now.
"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from popsmith.core.errors import PopsmithError
from popsmith.core.udf import Context, Udf

if TYPE_CHECKING:
    import pyarrow as pa


def _copy(context: Context, path: str, options: str) -> str:
    from popsmith.inputs.files.convert import parquet_copy
    from popsmith.inputs.files.settings import FileOptions
    from popsmith.inputs.files.source import Source

    copy, found = parquet_copy(Source(Path(path), FileOptions.model_validate_json(options)))
    notes, found.notes = found.notes, []
    for note in notes:
        context.workers.report(f"{path}: {note}")
    return str(copy)


def _problem(context: Context, path: str, options: str) -> str:
    """Why a file that has changed since it was planned cannot be copied, for SQL to raise."""
    try:
        _copy(context, path, options)
    except PopsmithError as error:
        return str(error)
    return ""


def _by_file(name: str, function: Callable[[Context, str, str], str]) -> Udf:
    def run(context: Context, paths: "pa.ChunkedArray", options: "pa.ChunkedArray") -> "pa.Array":
        from popsmith.core.arrow import to_arrow

        files = zip(paths.to_pylist(), options.to_pylist(), strict=True)
        return to_arrow([function(context, *file) for file in files])

    return Udf(name, ["VARCHAR", "VARCHAR"], "VARCHAR", run)


UDFS = [_by_file("popsmith_parquet_copy", _copy), _by_file("popsmith_file_problem", _problem)]
