"""SQL that reads a data file: with DuckDB's own readers if they get it right, else from a copy."""

import glob
import json
import re
from contextlib import closing
from enum import IntFlag, auto
from itertools import islice
from pathlib import Path
from typing import Any

from popsmith.core.errors import PopsmithError
from popsmith.core.settings import check
from popsmith.core.sql_text import Query, identifier, literal
from popsmith.inputs.files import patterns
from popsmith.inputs.files.encodings import encoding_of
from popsmith.inputs.files.layout import ROWS_SAMPLED, find_layout
from popsmith.inputs.files.settings import FileOptions
from popsmith.inputs.files.source import Findings, Source, require_file
from popsmith.inputs.files.text import read_rows, separator_of

_MOST_JUDGED = 100_000
_SURE_POINT = re.compile(r"\.(?![0-9]{3}$)[0-9]|^-?0\.|[0-9]{4}\.")


class _Cell(IntFlag):
    WHOLE = auto()
    DECIMAL = auto()
    WORD = auto()
    BOOLEAN = auto()
    MISSING = auto()
    CODE = auto()
    MARK = auto()
    UNTIDY = auto()


def locate_file(location: dict[str, Any]) -> Source:
    """The file with its entry of the `files` setting, overridden by `read_file`'s own options."""
    path, options = _found(Path(location["file"]), location), {}
    for name, entry in (location.get("files") or {}).items():
        # Or a misspelt name would leave its options unused without a word.
        require_file(named := _found(Path(location.get("folder") or "") / name, location))
        if named.resolve() == path.resolve():
            checked = check(FileOptions, entry, f"popsmith.files.{name}")
            options = checked.model_dump(exclude_unset=True)
    given = {
        name: value for name, value in location.get("options", {}).items() if value is not None
    }
    return Source(path, check(FileOptions, options | given, "read_file"))


def _found(path: Path, location: dict[str, Any]) -> Path:
    """Under --project-dir, a file that is not where dbt runs is sought in the project."""
    in_project = Path(location.get("project") or "") / path
    return in_project if in_project.is_file() and not path.is_file() else path


def file_sql(source: Source, query: Query) -> tuple[str, Findings]:
    source.check()
    if source.format == "Parquet":
        return f"read_parquet({literal(glob.escape(str(source.path)))})", source.found
    options = source.options.for_reading()
    if source.format == "text" and not options and (sql := _clean_csv_sql(source, query)):
        return sql, source.found

    from popsmith.inputs.files.convert import parquet_copy

    _, found = parquet_copy(source)  # so that its errors come while planning
    arguments = f"{literal(source.path)}, {literal(json.dumps(options))}"
    refusal = f"error(nullif(popsmith_file_problem({arguments}), ''))"
    return f"read_parquet(coalesce({refusal}, popsmith_parquet_copy({arguments})))", found


def _clean_csv_sql(source: Source, query: Query) -> str | None:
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
    columns = [identifier(name) for name in names]
    # As one column of cells, so that the patterns are compiled once.
    is_odd = f"coalesce({', '.join(columns[1:])}) is null or starts_with({columns[0]}, '#')"
    cells_sql = (
        f"select {is_odd}, {columns[0]} is null, unnest({list(range(len(names)))}), "
        f"unnest([{', '.join(columns)}]) from {reader}, columns = {{{as_text}}})"
    )
    try:
        by_place = query(
            f"select bit_or({_kind('cell')}), bool_or(is_odd), "
            "bool_or(is_unnamed and contains(cell, ' ')) "
            f"from ({cells_sql}) as cells (is_odd, is_unnamed, place, cell) "
            "group by place order by place"
        )
    except PopsmithError:
        return None
    kinds = [row[0] for row in by_place] or [0] * len(names)
    # Empty rows and comments, or a note in a column of numbers.
    if any(
        odd or (note and place in layout.numeric) for place, (_, odd, note) in enumerate(by_place)
    ):
        return None

    types: dict[str, str | None] = {}
    for place, (name, found) in enumerate(zip(names, kinds, strict=True)):
        cells = _Cell(found or 0)
        seen = [row[place] for _, row in sample[1:] if place < len(row)]
        may_be_a_code = _Cell.WORD in cells and (patterns.could_name_a_place(seen) or not any(seen))
        types[name] = None if _Cell.MISSING in cells and may_be_a_code else _type(cells)
        # Beside another separator than the comma, 1.234 may be a thousand and more.
        if types[name] == "DOUBLE" and separator != "," and not any(map(_SURE_POINT.search, seen)):
            return None
    for name in [name for name, type_name in types.items() if type_name is None]:
        distinct = f"select distinct {identifier(name)} from {reader}, columns = {{{as_text}}})"
        if not _is_unclear(name, query(f"{distinct} order by 1 limit {_MOST_JUDGED}"), source):
            return None
        types[name] = "VARCHAR"
    listed = ", ".join(f"{literal(name)}: '{type_name}'" for name, type_name in types.items())
    missing = ", ".join(map(literal, ("", *patterns.MISSING)))
    return f"{reader}, nullstr = [{missing}], columns = {{{listed}}})"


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
