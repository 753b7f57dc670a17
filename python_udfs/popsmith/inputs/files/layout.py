"""Finds the table in a grid of cells: its header, and the titles and labels around it."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

from popsmith.core.errors import PopsmithError, listing
from popsmith.inputs.files import patterns
from popsmith.inputs.files.source import Source
from popsmith.inputs.files.text import Row

ROWS_SAMPLED = 200
_MOST_LABEL_ROWS = 4
_NUMBER = re.compile(patterns.NUMBER_LIKE)
_YEAR = re.compile(patterns.YEAR)
_NO_VALUE = re.compile(f"|{patterns.MISSING_NUMBER}|{patterns.MARK}")


@dataclass(frozen=True)
class Layout:
    names: list[str]  # empty for a column without one
    headings: list[list[str]]  # by column, where several rows name it or one describes it
    left_out: list[Row]  # titles and labels
    last_line: int  # before the data
    numeric: set[int]  # the columns of numbers

    def looks_like_data(self, cells: list[str]) -> bool:
        cells = [cell.strip() for cell in cells]
        if len(cells) < len(self.names) or not cells[0]:
            return False
        if not self.numeric:
            return len(self.names) > 1 and all(cells[: len(self.names)])
        values = [cells[place] for place in self.numeric if not _NO_VALUE.fullmatch(cells[place])]
        return bool(values) and all(map(_NUMBER.fullmatch, values))


def find_layout(sample: list[Row], source: Source) -> Layout:
    rows = [(line, [cell.strip() for cell in cells]) for line, cells in sample]
    if not any(any(cells) for _, cells in rows):
        raise PopsmithError(f"{source.path} is empty. It needs a header, and rows beneath it.")
    options = source.options
    places = _stated_header(rows, source) if options.header_row else [_header(rows, source)]
    header = places[-1]
    headings = _stacked([rows[place][1] for place in places])
    names = [unicodedata.normalize("NFC", " / ".join(parts)) for parts in headings]
    body = [row for row in rows[header + 1 :] if any(row[1])]
    while not names[-1] and not any(any(cells[len(names) - 1 :]) for _, cells in body):
        names.pop()
    data = [row for row in body if not row[1][0].startswith("#")] or body
    count = _label_rows(data, source) if options.label_rows is None else options.label_rows
    labels, beneath = data[:count], data[count:]
    if options.footer_rows:
        beneath = beneath[: -options.footer_rows] or beneath
    if len(places) == 1:
        _refuse_half_a_header(rows, header, labels, source)
        described = [*labels[0][1], *[""] * len(names)] if labels else [""] * len(names)
        headings = [[label] if label else [] for label in described]
    last_line = (labels or [rows[header]])[-1][0]
    left_out = [r for place, r in enumerate(rows) if r[0] <= last_line and place not in places]
    numeric = {place for place in range(len(names)) if _is_mostly_numbers(place, beneath)}
    layout = Layout(names, headings[: len(names)], left_out, last_line, numeric)
    if options.header_row:
        _refuse_data_above(rows[: places[0] + 1], layout, source)
    for row in labels if options.label_rows and numeric else []:
        refuse_leaving_out_data(row, "label_rows", layout, source)
    return layout


def refuse_leaving_out_data(row: Row, option: str, layout: Layout, source: Source) -> None:
    line, cells = row
    if layout.looks_like_data(cells) and not re.search(r"(?i)\btotals?\b", " ".join(cells)):
        raise source.unclear(
            f"`{option}` would leave out line {line}, {listing(cells)}, which looks like data",
            "Correct it: of these options, only `header_row` counts blank lines. To leave out "
            "data, use `where`",
        )


def _refuse_data_above(rows: list[Row], layout: Layout, source: Source) -> None:
    """One line of an export's details, such as its year, can look like a row of a narrow table."""
    *above, header = rows
    alike = [row for row in above if layout.looks_like_data(row[1]) and not _is_detail(row[1])]
    if len(alike) > 1 and len(layout.numeric) > 1:
        refuse_leaving_out_data(alike[0], "header_row", layout, source)
    follows_a_row = above and len(_filled(above[-1][1])) == len(layout.names) > 1
    if follows_a_row and not _could_be_names(header[1]) and not _is_detail(above[-1][1]):
        refuse_leaving_out_data(header, "header_row", layout, source)


def _could_be_names(cells: list[str]) -> bool:
    """The numbers that head columns are years, or count upwards as ages do."""
    numbers = [cell for cell in cells if _NUMBER.fullmatch(cell)]
    wholes = [int(cell) for cell in numbers if cell.isdecimal()]
    counts_up = len(wholes) > 2 and wholes == list(range(wholes[0], wholes[0] + len(numbers)))
    return counts_up or all(map(_YEAR.fullmatch, numbers))


def _refuse_half_a_header(rows: list[Row], header: int, labels: list[Row], source: Source) -> None:
    line, names = rows[header]
    spellings = Counter(name.casefold() for name in names if name)
    if not (repeated := [name for name in names if spellings[name.casefold()] > 1]):
        return
    above = rows[header - 1 : header] if header else []
    for other, cells in (*above, *labels[:1]):
        if len(_filled(cells)) > 1 and not source.options.header_row:
            raise source.unclear(
                f"line {line} has more than one column named {listing(repeated)}",
                f"Set `header_row: {sorted([line, other])}` if both lines name the columns, or "
                "to the one line that does",
            )


def _stacked(rows: list[list[str]]) -> list[list[str]]:
    """Each column's names from the top down. An upper name spans the blanks to its right."""
    width = max(map(len, rows))
    columns: list[list[str]] = []
    spanning = [""] * len(rows)
    for cells in zip(*([*row, *[""] * (width - len(row))] for row in rows), strict=True):
        first = next((level for level, cell in enumerate(cells) if cell), None)
        spanning = list(cells) if first is None else [*spanning[:first], *cells[first:]]
        parts = [part for level, part in enumerate(spanning) if [part] != spanning[:level][-1:]]
        columns.append(list(filter(None, parts)))
    return columns


def _filled(cells: list[str]) -> set[int]:
    return {place for place, cell in enumerate(cells) if cell}


def _is_detail(cells: list[str]) -> bool:
    """As in `Units :, Persons`."""
    return cells[0].endswith(":") and not any(cells[2:]) and not "".join(cells[1:]).endswith(":")


def _is_mostly_numbers(place: int, rows: list[Row]) -> bool:
    column = [cells[place] for _, cells in rows if place < len(cells) and cells[0]]
    values = [value for value in column if not _NO_VALUE.fullmatch(value)]
    return 2 * sum(bool(_NUMBER.fullmatch(value)) for value in values) > len(values)


def _stated_header(rows: list[Row], source: Source) -> list[int]:
    places = {line: place for place, (line, cells) in enumerate(rows) if any(cells)}
    lines = sorted(set(source.options.header_row or ()))
    for line in lines:
        if line not in places:
            raise source.unclear(f"line {line} is empty", "Correct `header_row`")
    return [places[line] for line in lines]


def _preamble(rows: list[Row], source: Source) -> int:
    """How many rows at the top are comments, or details of an export that a blank line ends."""
    filled = [place for place, (_, cells) in enumerate(rows) if any(cells)]
    start = next((place for place in filled if not rows[place][1][0].startswith("#")), 0)
    if start and start - 1 in filled:
        (line, last), first = rows[start - 1], rows[start][1]
        if len(_filled(last)) >= len(_filled(first)) > 1:
            # A header may start with # too.
            if any(map(_NUMBER.fullmatch, first)):
                return start - 1
            if not _words_over_numbers(first, rows[start + 1 :]):
                raise source.unclear(
                    f"line {line} may be a comment or the column names", "Set `header_row`"
                )
    for place in filled[:-1]:
        cells = rows[place][1]
        if place >= start and len(_filled(cells)) > 1 and not _is_detail(cells):
            break
        if _is_detail(cells) and place + 1 not in filled:
            start = max(start, place + 1)
    return start


def _header(rows: list[Row], source: Source) -> int:
    """The first row that names every column in use. R and pandas leave the first unnamed."""
    start = _preamble(rows, source)
    filled = {p: _filled(cells) for p, (_, cells) in enumerate(rows) if p >= start and any(cells)}
    uses = Counter(column for columns in filled.values() for column in columns)
    used = {column for column, count in uses.items() if 2 * count >= len(filled)}
    first = min(filled)
    header = next((place for place in filled if filled[place] >= (used - {0} or used)), first)
    line, names = rows[header]
    numbers = [bool(_NUMBER.fullmatch(name)) for name in names if name]
    above = filled.get(header - 1, set())
    is_doubtful = header > first and (any(numbers) or len(above) > max(len(used) / 2, 1))
    if all(numbers) or is_doubtful or (start and not _could_be_names(names)):
        raise source.unclear(
            f"it is not clear whether line {line}, {listing(names)}, holds the column names",
            "Set `header_row` to the line that does, or to a list if several do, and `separator` "
            "if it is split wrongly",
        )
    # Details of an export can be as wide as the table that follows them.
    for place in range(header + 2, min(len(rows), 30)):
        if place - 1 not in filled and filled.get(place, set()) >= used:
            cells, beneath = rows[place][1], [row for row in rows[place + 1 :] if any(row[1])]
            words = set(_words_over_numbers(cells, beneath)) - set(patterns.MISSING)
            if words or (place > header + 2 and _are_years(cells, beneath)):
                raise source.unclear(
                    f"both line {line} and line {rows[place][0]} look like column names",
                    "Set `header_row` to the right one",
                )
    return header


def _are_years(cells: list[str], beneath: list[Row]) -> bool:
    """Whether the row has only years, over other numbers."""
    rows = [cells, *(row for _, row in beneath[:3])]
    first, *others = (bool(row[1:]) and all(map(_YEAR.fullmatch, row[1:])) for row in rows)
    return first and bool(others) and not any(others)


def _words_over_numbers(cells: list[str], beneath: list[Row]) -> list[str]:
    """The row's words in columns that are numbers further down; none if it has a number there."""
    words = []
    rows = [row for _, row in beneath]
    rows = [row for row in rows if len(row) - row.count("") > 1] or rows  # without notes
    for place, cell in enumerate(cells):
        column = [row[place] for row in rows if place < len(row)]
        values = [value for value in column if not _NO_VALUE.fullmatch(value)]
        if values and all(map(_NUMBER.fullmatch, values)):
            if _NUMBER.fullmatch(cell):
                return []
            if cell:
                words.append(cell)
    return words


def _recurs(cells: list[str], beneath: list[Row]) -> bool:
    """Data repeats its categories. A description stands once."""
    return any(
        own and own == cell for _, row in beneath for own, cell in zip(cells, row, strict=False)
    )


def _label_rows(body: list[Row], source: Source) -> int:
    if not body:
        return 0
    options = source.options
    explained = {*options.marks, *(c for codes in (options.missing or {}).values() for c in codes)}

    def strays_in(cells: list[str], beneath: list[Row]) -> tuple[list[str], list[str]]:
        strays = [cell for cell in _words_over_numbers(cells, beneath) if cell not in explained]
        return strays, [cell for cell in strays if not _NO_VALUE.fullmatch(cell)]

    (line, cells), beneath = body[0], body[1:]
    strays, words = strays_in(cells, beneath)
    is_census = any("!!" in cell for cell in cells) and "Geography" in cells
    is_described = words and (not cells[0] or len(set(words)) == len(words) > 1)
    if is_census or (is_described and not _recurs(cells, beneath)):
        return 1
    if is_described or (words and len(beneath) >= 3) or (strays and cells[0] in ("", "-")):
        raise source.unclear(
            f"line {line} has {listing(strays)} where the lines beneath it have numbers",
            "Set `label_rows: 1` if it describes the columns, or `label_rows: 0` if it is data",
        )
    for count in range(2, min(_MOST_LABEL_ROWS, len(body) - 2) + 1):
        top, rest = [cells for _, cells in body[:count]], body[count:]
        if all(not _recurs(cells, rest) and strays_in(cells, rest)[1] for cells in top):
            raise source.unclear(
                f"the {count} rows from line {line} on have words where the others have numbers",
                f"Set `label_rows: {count}` if they describe the columns, or 0 if they are data",
            )
    return 0
