"""The categories of a wide table, read from the names and labels of its columns."""

import re
from dataclasses import dataclass, field

from popsmith.core.sql_text import Query, identifier, is_numeric_type
from popsmith.inputs.ranges import parse_range
from popsmith.inputs.tables import Table

Path = tuple[str, ...]
_NO_CATEGORY = re.compile(
    r"(?i)date|year|time|period|.*\b(code|id)|.*_(code|id)|mnemonic|column\d+"
)
# A repeated name has a number after it.
_SHARE = re.compile(r"(?i)(?:(.*?)[ _(]+)?(?:%|per ?cent(?:age)?|pct)(?: of .*)?\)?(?:_\d+)?")
_NUMBER = re.compile(r"(?i)(^|[ _(]+)(numbers?|counts?|no\.|n)\)?$")
_MEASURE = re.compile(r"(?i); measures: value$")


@dataclass(frozen=True)
class Headings:
    dimensions: list[str]  # their names, or else their levels from 1
    paths: dict[str, Path]  # by column. In a tree, a shorter one is the total of those beneath it
    is_tree: bool = False
    margins: dict[str, str] = field(default_factory=dict)  # the column of each column's margin
    shares: list[str] = field(default_factory=list)  # percentages beside the counts


def read_headings(table: Table, taken: set[str], query: Query) -> Headings:
    """`taken` are the columns that settings give another job."""
    columns = [column for column in table.types or [] if column not in taken]
    labels = {column: (table.headings.get(column) or [column])[-1] for column in columns}
    if any("!!" in label for label in labels.values()):
        return _census_bureau(labels)
    numeric = _with_numbers(table, columns, query)
    # Counts padded with zeros are text, as codes are.
    counts = [column for column in columns if column in numeric or parse_range(labels[column])]
    if named := _named({column: labels[column] for column in counts}):
        return named
    paths = {
        c: tuple(table.headings.get(c) or [c]) for c in counts if not _NO_CATEGORY.fullmatch(c)
    }
    # `Under 30 percent` is a category, unless there is a column `Under 30`.
    counted = {None, *(_NUMBER.sub("", label) for label in labels.values())}
    shares = [c for c in columns if (own := _SHARE.fullmatch(labels[c])) and own[1] in counted]
    if shares and len(paths.keys() - shares) > 1:
        paths = {c: _without_its_measure(path) for c, path in paths.items() if c not in shares}
    else:
        shares = []
    depth = max(map(len, paths.values()), default=0)
    # One name for all rows of the header, as Total often has, holds for each of them.
    paths = {c: (*path, *path[-1:] * (depth - len(path))) for c, path in paths.items()}
    return Headings([str(level + 1) for level in range(depth)], paths, shares=shares)


def _without_its_measure(path: Path) -> Path:
    """`Male / Number` and `Male (n)` are `Male`."""
    return tuple(filter(None, (*path[:-1], _NUMBER.sub("", path[-1])))) or path


def _with_numbers(table: Table, columns: list[str], query: Query) -> list[str]:
    """Also those with gaps or stray words, so that these are refused and not passed over."""
    tests = ", ".join(
        f"count(try_cast({own}::varchar as double)) between 1 and count({own}) - 1 "
        f"or count({own}) = 0"
        for own in map(identifier, columns)
    )
    [(are_spoilt,)] = query(f"select [{tests}]::boolean[] from {table.sql}")
    return [
        column
        for column, is_spoilt in zip(columns, are_spoilt, strict=True)
        if is_spoilt or is_numeric_type(table.type_of(column) or "") or column in table.problems
    ]


def _census_bureau(labels: dict[str, str]) -> Headings:
    """`Estimate!!Total:!!Male:!!5 to 9 years`"""
    estimates: dict[str, Path] = {}
    margins: dict[Path, str] = {}
    for column, label in labels.items():
        kind, *rest = (part.strip().removesuffix(":") for part in label.split("!!"))
        path = tuple(rest if kind in ("", "Estimate", "Margin of Error") else [kind, *rest])
        path = path[1:] if path[:1] == ("Total",) else path
        if kind == "Margin of Error":
            margins[path] = column
        elif (rest or kind == "Total") and not kind.startswith("Annotation"):
            estimates[column] = path
    depth = max(map(len, estimates.values()), default=0)
    paired = {column: margins[path] for column, path in estimates.items() if path in margins}
    return Headings([str(level + 1) for level in range(depth)], estimates, True, paired)


def _named(labels: dict[str, str]) -> Headings | None:
    """Nomis: `Sex: Male; Age: Aged 5 to 9 years; measures: Value`"""
    cells = {}
    for column, label in labels.items():
        if ": " in label and not re.search(r"(?i)measures: (?!value$)", label):
            parts = re.split(r"; (?=[^:;]+: )", _MEASURE.sub("", label))
            cells[column] = dict(part.partition(": ")[::2] for part in parts)
    names = {tuple(own) for own in cells.values()}
    if len(names) != 1 or 2 * len(cells) < sum("measures: P" not in own for own in labels.values()):
        return None
    return Headings(list(names.pop()), {c: tuple(own.values()) for c, own in cells.items()})
