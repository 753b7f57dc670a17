"""DuckDB's own `read_csv`, for a text file of which one scan shows that it gets it right."""

import glob
import re
from collections import defaultdict
from contextlib import closing
from enum import IntFlag, auto
from itertools import islice
from typing import Any

from popsmith.core.errors import PopsmithError
from popsmith.core.sql_text import Query, identifier, literal
from popsmith.inputs.files import patterns
from popsmith.inputs.files.encodings import encoding_of
from popsmith.inputs.files.layout import ROWS_SAMPLED, find_layout
from popsmith.inputs.files.source import Source
from popsmith.inputs.files.text import read_rows, separator_of

_MOST_JUDGED = 100_000
_MOST_UNTIDY = 10  # columns, each of which takes a scan of its own
_SURE_POINT = re.compile(r"\.(?![0-9]{3}$)[0-9]|^-?0\.|[0-9]{4}\.")
_BETWEEN_CELLS = chr(31)


class _Cell(IntFlag):
    WHOLE = auto()
    DECIMAL = auto()
    WORD = auto()
    BOOLEAN = auto()
    MISSING = auto()
    CODE = auto()
    MARK = auto()
    UNTIDY = auto()


def clean_csv_sql(source: Source, query: Query) -> str | None:
    """None unless one scan shows that `read_csv` gives what the careful reader would."""
    if not (encoding := encoding_of(source)).startswith("utf-8"):
        return None
    separator = separator_of(source, encoding)
    with closing(read_rows(source, encoding, separator)) as rows:
        sample = list(islice(rows, ROWS_SAMPLED))
    if not sample or "\\" in "".join(sample[0][1][:1]):  # as in Eurostat's layout
        return None
    layout = find_layout(sample, source)
    names = layout.names
    is_plain = not layout.left_out and all(names) and names == sample[0][1]
    # With one column, DuckDB would take blank lines at the end for rows.
    if not is_plain or len(names) == 1 or len(set(map(str.casefold, names))) < len(names):
        return None

    reader = (
        f"read_csv({literal(glob.escape(str(source.path)))}, header = true, skip = 0, "
        f"delim = {literal(separator)}, quote = '\"', escape = '\"', comment = '', "
        f"compression = '{'gzip' if source.is_gzipped else 'none'}', hive_partitioning = false, "
        "auto_detect = false"
    )
    as_text = ", ".join(f"{literal(name)}: 'VARCHAR'" for name in names)
    texts = f"{reader}, columns = {{{as_text}}})"
    try:
        first = _scan(f"(from {texts} limit {ROWS_SAMPLED})", names, [0] * len(names), query)
        # Decimal commas, say: the rest of the file need not be scanned to know.
        if sum(_Cell.UNTIDY in _Cell(row[0]) for row in first) > _MOST_UNTIDY:
            return None
        by_place = _scan(texts, names, [row[0] for row in first], query)
    except PopsmithError:
        return None
    # Empty rows and comments, or a note in a column of numbers.
    if any(
        odd or (note and place in layout.numeric) for place, (_, odd, note) in enumerate(by_place)
    ):
        return None

    types: dict[str, str | None] = {}
    for place, (name, (found, _, _)) in enumerate(zip(names, by_place, strict=True)):
        cells = _Cell(found)
        seen = [row[place] for _, row in sample[1:] if place < len(row)]
        may_be_a_code = _Cell.WORD in cells and (patterns.could_name_a_place(seen) or not any(seen))
        types[name] = None if _Cell.MISSING in cells and may_be_a_code else _type(cells)
        # Beside another separator than the comma, 1.234 may be a thousand and more.
        if types[name] == "DOUBLE" and separator != "," and not any(map(_SURE_POINT.search, seen)):
            return None
    for name in [name for name, type_name in types.items() if type_name is None]:
        distinct = f"select distinct {identifier(name)} from {texts}"
        if not _is_unclear(name, query(f"{distinct} order by 1 limit {_MOST_JUDGED}"), source):
            return None
        types[name] = "VARCHAR"
    listed = ", ".join(f"{literal(name)}: '{type_name}'" for name, type_name in types.items())
    missing = ", ".join(map(literal, ("", *patterns.MISSING)))
    return f"{reader}, nullstr = [{missing}], columns = {{{listed}}})"


def _scan(texts: str, names: list[str], known: list[int], query: Query) -> list[tuple[Any, ...]]:
    """For each column: its kinds of cell, with the `known` ones, and two signs of odd rows.

    One match clears all of a row's cells that would tell nothing new, as nearly all do.
    """
    columns = [identifier(name) for name in names]
    is_odd = f"coalesce({', '.join(columns[1:])}) is null or starts_with({columns[0]}, '#')"
    groups = defaultdict(list)
    for place, kinds in enumerate(known):
        groups[_nothing_new(_Cell(kinds))].append(place)
    lists = []
    for pattern, places in groups.items():
        own = ", ".join(columns[place] for place in places)
        is_cleared = "false"
        if pattern:
            row = literal(f"(?:{pattern})?(?:{_BETWEEN_CELLS}(?:{pattern}))*")
            is_cleared = f"regexp_full_match(concat_ws({literal(_BETWEEN_CELLS)}, {own}), {row})"
        is_cleared += f" and {columns[0]} is not null and not ({is_odd})"
        lists.append(f"case when not ({is_cleared}) then list_zip({places}, [{own}]) end")
    # As one column of cells, so that the patterns are compiled once.
    cells = f"select {is_odd}, {columns[0]} is null, unnest(flatten([{', '.join(lists)}]))"
    found = query(
        f"select own[1], bit_or({_kind('own[2]')}), bool_or(is_odd), "
        "bool_or(is_unnamed and contains(own[2], ' ')) "
        f"from ({cells} from {texts}) as cells (is_odd, is_unnamed, own) group by 1"
    )
    by_place = [(kinds, False, False) for kinds in known]
    for place, kinds, *signs in found:
        by_place[place] = (known[place] | kinds, *signs)
    return by_place


def _nothing_new(seen: _Cell) -> str:
    """A pattern for cells that cannot change the type of a column that has these kinds."""
    if _Cell.WORD in seen:
        # Any tidy word but NA, which may be a code.
        return f"[A-MO-Za-z](?:[ -~]*[!-~])?|N(?:[!-@B-~]|[ -~]+[!-~])?|{patterns.WHOLE}"
    if _Cell.DECIMAL in seen:
        return rf"{patterns.DECIMAL}|NA|\."
    if _Cell.CODE in seen:
        return "[0-9]+"
    return rf"{patterns.WHOLE}|NA|\." if _Cell.WHOLE in seen else ""


def _is_unclear(name: str, values: list[tuple[Any, ...]], source: Source) -> bool:
    """A column that cannot be used in any case is no reason to convert the file."""
    import pyarrow as pa

    from popsmith.inputs.files.cells import Column, Declared

    column = Column(name, Declared(), source)
    column.see(pa.chunked_array([[value for (value,) in values]], pa.string()))
    try:
        column.classify()
    except PopsmithError as error:
        source.found.problems[name] = str(error)
    return name in source.found.problems and len(values) < _MOST_JUDGED and ("NA",) not in values


def _kind(column: str) -> str:
    """SQL for a cell's kind. The commonest come first, since `case` stops at a match."""
    # Nearly every word, and nothing that a later test would take.
    plain_word = "[A-EG-MO-SU-Za-eg-mo-su-z][ -~]*[0-9A-Za-z]"
    tests = [
        (patterns.WHOLE, _Cell.WHOLE),
        (plain_word, _Cell.WORD),
        (patterns.DECIMAL, _Cell.DECIMAL),
        (patterns.BOOLEAN, _Cell.BOOLEAN),
        (r"NA|\.", _Cell.MISSING),
        (patterns.CODE, _Cell.CODE),
        (f"{patterns.MARK}|{patterns.MISSING_NUMBER}", _Cell.MARK),
        (patterns.NUMBER_LIKE, _Cell.UNTIDY),
        (r"(?s)[\pZ\pC].*|.*[\pZ\pC]|.*[\pM\x{ff10}-\x{ff19}].*", _Cell.UNTIDY),
    ]
    whens = " ".join(
        f"when regexp_full_match({column}, {literal(pattern)}) then {kind.value}"
        for pattern, kind in tests
    )
    return f"case when {column} is null then 0 {whens} else {_Cell.WORD.value} end"


def _type(cells: _Cell) -> str | None:
    """None where the careful reader has to decide."""
    cells &= ~_Cell.MISSING
    if cells == _Cell.WHOLE:
        return "BIGINT"
    if cells == _Cell.BOOLEAN:
        return "BOOLEAN"
    if _Cell.DECIMAL in cells:
        return "DOUBLE" if cells in _Cell.WHOLE | _Cell.DECIMAL else None
    # Marks without numbers, as zones A, B and C, are plain text.
    is_doubtful = cells == _Cell.MARK | _Cell.WHOLE
    return None if is_doubtful or _Cell.UNTIDY in cells else "VARCHAR"
