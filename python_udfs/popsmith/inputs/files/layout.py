"""Finds the table in a grid of cells: its header, and the titles, labels and notes around it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

import pyarrow as pa

from popsmith.core.errors import PopsmithError, listing
from popsmith.inputs.files import patterns
from popsmith.inputs.files.source import Source
from popsmith.inputs.files.text import Row

ROWS_SAMPLED = 200
_BATCH = 500  # rows; more would live long enough to keep the garbage collector busy
_NUMBER = re.compile(patterns.NUMBER_LIKE)
_NO_VALUE = re.compile(f"|{patterns.MISSING_NUMBER}|{patterns.MARK}")


@dataclass(frozen=True)
class Layout:
    names: list[str]  # empty for a column without one
    header: int  # its place among the rows
    label_rows: list[Row]


def find_layout(sample: list[Row], source: Source) -> Layout:
    rows = [(line, [cell.strip() for cell in cells]) for line, cells in sample]
    if not any(any(cells) for _, cells in rows):
        raise PopsmithError(f"{source.path} is empty. It needs a header, and rows beneath it.")
    header = _stated_header(rows, source) if source.options.header_row else _header(rows, source)
    names = [unicodedata.normalize("NFC", name) for name in rows[header][1]]
    spellings = Counter(name.casefold() for name in names if name)
    if repeated := [name for name in names if spellings[name.casefold()] > 1]:
        raise source.unclear(
            f"line {rows[header][0]} has more than one column named {listing(repeated)}",
            "Rename them, or set `header_row` if the names are on another line",
        )
    body = [row for row in rows[header + 1 :] if any(row[1])]
    while not names[-1] and not any(any(cells[len(names) - 1 :]) for _, cells in body):
        names.pop()
    count = source.options.label_rows
    return Layout(names, header, body[: _label_rows(body, source) if count is None else count])


def text_columns(rows: Iterator[Row], source: Source) -> dict[str, pa.ChunkedArray]:
    """The table's cells by column name."""
    sample = list(islice(rows, ROWS_SAMPLED + (source.options.header_row or 0)))
    layout = find_layout(sample, source)
    for line, cells in [*sample[: layout.header], *layout.label_rows]:
        if text := " ".join(cells).strip():
            source.notes.append(f"line {line} is not read as data: {text[:60]}")
    last_line = (layout.label_rows or [sample[layout.header]])[-1][0]
    beneath = chain((row for row in sample if row[0] > last_line), rows)
    width = len(layout.names)
    body = (_fitted(row, width, source) for row in _data_rows(beneath, layout, source))

    chunks: list[list[pa.Array]] = [[] for _ in layout.names]
    while batch := list(islice(body, _BATCH)):
        for chunk, values in zip(chunks, zip(*batch, strict=True), strict=True):
            chunk.append(pa.array(values, pa.string()))
    columns = {}
    for place, (name, chunk) in enumerate(zip(layout.names, chunks, strict=True)):
        column = pa.chunked_array(chunk, pa.string())
        if name or any(cell.strip() for cell in column.unique().to_pylist()):
            columns[name or f"column{place}"] = column
    return columns


def _filled(cells: list[str]) -> set[int]:
    return {place for place, cell in enumerate(cells) if cell}


def _stated_header(rows: list[Row], source: Source) -> int:
    for place, (line, cells) in enumerate(rows):
        if line == source.options.header_row and any(cells):
            return place
    raise source.unclear(f"line {source.options.header_row} is empty", "Correct `header_row`")


def _header(rows: list[Row], source: Source) -> int:
    """The first row that names every column in use. R and pandas leave the first unnamed."""
    filled = {place: _filled(cells) for place, (_, cells) in enumerate(rows) if any(cells)}
    uses = Counter(column for columns in filled.values() for column in columns)
    used = {column for column, count in uses.items() if 2 * count >= len(filled)}
    first = min(filled)
    header = next((place for place in filled if filled[place] >= (used - {0} or used)), first)
    line, names = rows[header]
    numbers = [bool(_NUMBER.fullmatch(name)) for name in names if name]
    above = filled.get(header - 1, set())
    if all(numbers) or (header > first and (any(numbers) or len(above) > max(len(used) / 2, 1))):
        raise source.unclear(
            f"it is not clear whether line {line}, {listing(names)}, holds the column names",
            "Set `header_row` to the line that does, and `separator` if it is split wrongly",
        )
    # Details of an export can be as wide as the table that follows them.
    for place in range(header + 2, min(len(rows), 30)):
        if place - 1 not in filled and filled.get(place, set()) >= used:
            beneath = [row for row in rows[place + 1 :] if any(row[1])]
            if set(_words_over_numbers(rows[place][1], beneath)) - set(patterns.MISSING):
                raise source.unclear(
                    f"both line {line} and line {rows[place][0]} look like column names",
                    "Set `header_row` to the right one",
                )
    return header


def _words_over_numbers(cells: list[str], beneath: list[Row]) -> list[str]:
    """The row's words in columns that are numbers further down; none if it has a number there."""
    words = []
    for place, cell in enumerate(cells):
        column = [row[place] for _, row in beneath if place < len(row)]
        values = [value for value in column if not _NO_VALUE.fullmatch(value)]
        if values and all(map(_NUMBER.fullmatch, values)):
            if _NUMBER.fullmatch(cell):
                return []
            if cell:
                words.append(cell)
    return words


def _label_rows(body: list[Row], source: Source) -> int:
    if not body:
        return 0
    (line, cells), beneath = body[0], body[1:]
    options = source.options
    explained = {*options.marks, *(options.missing or ())}
    strays = [cell for cell in _words_over_numbers(cells, beneath) if cell not in explained]
    words = [cell for cell in strays if not _NO_VALUE.fullmatch(cell)]
    if words and (not cells[0] or len(set(words)) == len(words) > 1):
        return 1
    if (words and len(beneath) >= 3) or (strays and cells[0] in ("", "-")):
        raise source.unclear(
            f"line {line} has {listing(strays)} where the lines beneath it have numbers",
            "Set `label_rows: 1` if it describes the columns, or `label_rows: 0` if it is data",
        )
    return 0


def _data_rows(rows: Iterator[Row], layout: Layout, source: Source) -> Iterator[Row]:
    """Without empty rows and notes. In a table of one column, an empty row is a missing value."""
    footer = source.options.footer_rows
    is_narrow = len(layout.names) == 1
    held: list[Row] = []  # until it is known that they are not the last
    for row in rows:
        cells = row[1]
        if not held and not footer and cells and cells[-1].strip() and len(cells) > 1:
            yield row  # as nearly all are
        elif "".join(cells).strip():
            held.append(row)
            if footer is None and not is_narrow and _could_be_a_note(cells):
                continue
            ready = len(held) - (footer or 0)
            if ready > 0:
                yield from held[:ready]
                del held[:ready]
        elif is_narrow and not footer:
            held.append((row[0], [""]))
            if cells == [""]:  # written as "", which no stray line is
                yield from held
                held.clear()
    if held and footer is None and not is_narrow:
        raise source.unclear(
            f"from line {held[0][0]} on it has what look like notes: '{held[0][1][0][:60]}'",
            f"Set `footer_rows: {len(held)}` to leave them out, or to 0 if they are data",
        )


def _could_be_a_note(cells: list[str]) -> bool:
    return not "".join(cells[1:]).strip() and (len(cells) == 1 or " " in cells[0].strip())


def _fitted(row: Row, width: int, source: Source) -> list[str]:
    line, cells = row
    if len(cells) == width:
        return cells
    if len(cells) > width and not "".join(cells[width:]).strip():
        return cells[:width]
    raise source.unclear(
        f"line {line} has {len(cells)} cells, {listing(cells)}, but the header has {width}",
        "Correct the line, or set `separator`, `header_row` or `footer_rows`",
    )
