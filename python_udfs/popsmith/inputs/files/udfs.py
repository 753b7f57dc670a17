"""`popsmith_parquet_copy`: the argument of `read_parquet` for a file that DuckDB cannot read.

DuckDB calls it whenever it binds the query, so stored SQL always reads the file as it is now.
"""

from pathlib import Path
from typing import TYPE_CHECKING

from popsmith.core.udf import Context, Udf

if TYPE_CHECKING:
    import pyarrow as pa


def _run(context: Context, paths: "pa.ChunkedArray", options: "pa.ChunkedArray") -> "pa.Array":
    from popsmith.core.arrow import to_arrow
    from popsmith.inputs.files.convert import parquet_copy
    from popsmith.inputs.files.settings import FileOptions
    from popsmith.inputs.files.source import Source

    copies = []
    for path, text in zip(paths.to_pylist(), options.to_pylist(), strict=True):
        copy, notes = parquet_copy(Source(Path(path), FileOptions.model_validate_json(text)))
        while notes:
            context.workers.report(f"{path}: {notes.pop(0)}")
        copies.append(str(copy))
    return to_arrow(copies)


UDFS = [Udf("popsmith_parquet_copy", ["VARCHAR", "VARCHAR"], "VARCHAR", _run)]
