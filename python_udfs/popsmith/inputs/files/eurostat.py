"""Eurostat's TSV: dimensions joined by commas in the first column, and flags after the values."""

import re
from collections.abc import Iterator
from dataclasses import replace

from popsmith.inputs.files.cells import Cells
from popsmith.inputs.files.grid import grid_cells
from popsmith.inputs.files.source import Source
from popsmith.inputs.files.text import Row

_CORNER = re.compile(r"\w+(,\w+)+\\\w+|\w+\\(?i:time|time_period)")
_FLAG = "_flag"


def is_eurostat(header: list[str], separator: str) -> bool:
    return separator == "\t" and len(header) > 1 and bool(_CORNER.fullmatch(header[0].strip()))


def eurostat_cells(header: list[str], rows: Iterator[Row], source: Source) -> Cells:
    """A column for each dimension and period, and one for a period's flags if it has any."""
    periods = [name.strip() for name in header[1:] if name.strip()]
    dimensions = header[0].strip().partition("\\")[0].split(",")

    def split() -> Iterator[Row]:
        yield 1, [*dimensions, *(name + end for name in periods for end in ("", _FLAG))]
        for line, cells in rows:
            parts = cells[0].split(",") if cells else []
            for cell in cells[1:]:
                value, _, flag = cell.strip().partition(" ")
                parts += ["" if value == ":" else value, flag]
            yield line, parts

    fixed = {"header_row": [1], "label_rows": 0}
    cells = grid_cells(
        split(), replace(source, options=source.options.model_copy(update=fixed)), ","
    )
    for name in dimensions:
        cells.columns[name].kind = "text"
    for name in periods:
        cells.columns[name + _FLAG].kind = "text"
        cells.columns[name + _FLAG].is_optional = True
    return cells
