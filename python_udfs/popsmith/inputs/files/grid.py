"""The cells of a text file or a sheet, in batches, without the notes and comments among them."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

import pyarrow as pa
import pyarrow.compute as pc

from popsmith.core.errors import listing
from popsmith.inputs.files import patterns
from popsmith.inputs.files.cells import Cells, Declared, named_columns
from popsmith.inputs.files.layout import ROWS_SAMPLED, Layout, find_layout, refuse_leaving_out_data
from popsmith.inputs.files.source import Source
from popsmith.inputs.files.text import Row

_ROWS_AT_ONCE = 500  # more would live long enough to keep the garbage collector busy
_BATCH_BYTES = 16 * 2**20
# The Census Bureau's margin for an estimate that is controlled, and so has no sampling error.
_CONTROLLED = {"*****": 0.0}
_NOTE_LABEL = re.compile(r"[^\W\d][^:]{0,20}: \S")  # as in `Source: the census`
_FULL_STOP = re.compile(r"\w\w\)?\.$")
_WORD = re.compile(r"[^\W\d]{4}")


def grid_cells(rows: Iterator[Row], source: Source, separator: str | None = None) -> Cells:
    sample = list(islice(rows, ROWS_SAMPLED + max(source.options.header_row or [0])))
    layout = find_layout(sample, source)
    for row in layout.left_out:
        source.leave_out(*row)
    names = _distinct_names(layout.names, source)
    columns = {}
    for name, own, heading in zip(names, layout.names, layout.headings, strict=True):
        is_margin = any(re.match("(?i)margin of error!!", part) for part in heading)
        columns[name] = Declared(is_optional=not own, marks=_CONTROLLED if is_margin else {})
        if heading:
            source.found.headings[name] = heading
    beneath = chain((row for row in sample if row[0] > layout.last_line), rows)
    body = (_fitted(row, len(names), source) for row in _data_rows(beneath, layout, source))
    batches = batched(body, names)
    if listed := named_columns("fill_down", source.options.fill_down, names, source):
        batches = _filled_down(batches, listed)
    return Cells(columns, batches, separator)


def batched(rows: Iterator[list[str]], names: list[str]) -> Iterator[pa.Table]:
    pieces, size = [], 0
    while some := list(islice(rows, _ROWS_AT_ONCE)):
        arrays = [pa.array(cells, pa.string()) for cells in zip(*some, strict=True)]
        pieces.append(pa.record_batch(arrays, names))
        size += pieces[-1].get_total_buffer_size()
        if size > _BATCH_BYTES:
            yield pa.Table.from_batches(pieces)
            pieces, size = [], 0
    if pieces:
        yield pa.Table.from_batches(pieces)


def _distinct_names(names: list[str], source: Source) -> list[str]:
    """A repeated name is a problem only for a setting that uses it."""
    uses = Counter(name.casefold() for name in names)
    taken, distinct = set(uses), list[str]()
    seen: set[str] = set()
    for place, name in enumerate(names):
        own = name
        if not name or name.casefold() in seen:
            own = f"{name}_{place}" if name else f"column{place}"
            while own.casefold() in taken:
                own += "_"
            taken.add(own.casefold())
        elif uses[name.casefold()] > 1:
            alike = [other for other in names if other.casefold() == name.casefold()]
            source.found.problems[own] = str(
                source.unclear(
                    f"it has more than one column named {listing(alike)}",
                    "Rename them, or set `header_row` to the line or lines with the names",
                )
            )
        seen.add(name.casefold())
        distinct.append(own)
    return distinct


def _filled_down(batches: Iterator[pa.Table], names: set[str]) -> Iterator[pa.Table]:
    last = {name: pa.nulls(1, pa.string()) for name in names}
    for batch in batches:
        for name in names:
            cells = batch[name].combine_chunks()
            cells = pc.if_else(pc.equal(pc.utf8_trim_whitespace(cells), ""), None, cells)
            filled = pc.fill_null_forward(pa.concat_arrays([last[name], cells]))[1:]
            last[name] = filled[-1:]
            batch = batch.set_column(batch.column_names.index(name), name, filled)
        yield batch


def _data_rows(rows: Iterator[Row], layout: Layout, source: Source) -> Iterator[Row]:
    """Without empty rows and notes. In a table of one column, an empty row is a missing value."""
    footer = source.options.footer_rows
    is_narrow = len(layout.names) == 1
    held: list[Row] = []  # until it is known that they are not the last
    after_a_gap = is_set_apart = False
    for row in rows:
        cells = row[1]
        if len(cells) > 1 and cells[0] and cells[0][0] != "#" and cells[-1].strip():
            if not held and not footer and not (after_a_gap and _is_split_prose(cells, layout)):
                after_a_gap = False
                yield row  # as nearly all are
                continue
        elif not "".join(cells).strip():
            after_a_gap = True
            if is_narrow and not footer:
                held.append((row[0], [""]))
                if cells == [""]:  # written as "", which no stray line is
                    yield from held
                    held.clear()
            continue
        elif not footer and _is_comment(cells, layout):
            source.leave_out(*row)
            continue
        is_set_apart, after_a_gap = is_set_apart if held else after_a_gap, False
        held.append(row)
        is_prose = is_set_apart and _is_split_prose(cells, layout)
        if footer is None and not is_narrow and (is_prose or _could_be_a_note(cells, layout)):
            continue
        if (ready := len(held) - (footer or 0)) > 0:
            for own in held[:ready]:
                if _is_comment(own[1], layout):
                    source.leave_out(*own)
                else:
                    yield own
            del held[:ready]
    if footer or not is_narrow:
        _leave_out_notes(held, is_set_apart, layout, source)


def _leave_out_notes(notes: list[Row], is_set_apart: bool, layout: Layout, source: Source) -> None:
    if notes and not source.options.footer_rows:
        text = " ".join(notes[0][1]).strip()
        if not (is_set_apart and len(text.split()) > 3):
            raise source.unclear(
                f"from line {notes[0][0]} on it has what look like notes: '{text[:60]}'",
                f"Set `footer_rows: {len(notes)}` to leave them out, or to 0 if they are data",
            )
    for row in reversed(notes):
        refuse_leaving_out_data(row, "footer_rows", layout, source)
    for row in notes:
        source.leave_out(*row)


def _is_comment(cells: list[str], layout: Layout) -> bool:
    if not cells[0].startswith("#") or re.match(r"#(\d|[A-Z/0]+[!?]?$)", cells[0]):
        return False
    is_spaced, fits = cells[0].startswith("# "), len(cells) == len(layout.names)
    if layout.looks_like_data(cells):
        return is_spaced and not (fits or layout.numeric)
    return is_spaced or not fits


def _could_be_a_note(cells: list[str], layout: Layout) -> bool:
    filled = [place for place, cell in enumerate(cells) if cell.strip()]
    if len(filled) > 1:
        return False
    text = cells[filled[0]].strip()
    if filled == [0]:
        return len(cells) == 1 or " " in text
    is_misplaced = filled[0] in layout.numeric or len(cells) < len(layout.names)
    return is_misplaced and " " in text and any(map(str.isalpha, text))


def _is_split_prose(cells: list[str], layout: Layout) -> bool:
    """A note that its own commas cut up. Even a broken row has its numbers, and is no sentence."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    among_numbers = [cell.strip() for place, cell in enumerate(cells) if place in layout.numeric]
    numbers = [cell for cell in among_numbers if re.fullmatch(patterns.NUMBER_LIKE, cell)]
    if not all(re.fullmatch(rf"{patterns.YEAR}\.?", number) for number in numbers):
        return False
    is_labelled, has_full_stop = bool(_NOTE_LABEL.match(filled[0])), _FULL_STOP.search(filled[-1])
    is_sentence = bool(has_full_stop) and (is_labelled or len(filled[0].split()) > 3)
    if len(cells) == len(layout.names):
        return is_sentence and not numbers and any(map(_WORD.search, among_numbers))
    return is_labelled or is_sentence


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
