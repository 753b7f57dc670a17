"""Finds a total among the rows of a table of counts, which would count everybody twice."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from math import isclose

from popsmith.core.errors import PopsmithError, listing
from popsmith.core.sql_text import Query, identifier, is_text_type
from popsmith.inputs.labels import is_number
from popsmith.inputs.tables import Table

Labels = Sequence[str | None]
_TOTAL = re.compile(r"(?i)\s*((grand |sub-?)?totals?\b.*|.*\b(sub-?)?total)\s*")
# These may name a category too, so the counts have to agree.
_PERHAPS_TOTAL = re.compile(
    r"(?i)\s*((all|both|overall|everyone|insgesamt|gesamt|zusammen|ensemble|totale|totaal|totalt"
    r"|i alt|razem|ogółem|celkem|yhteensä|ambos|todos|tous|tutti)\b.*|_?t|tot|persons|people)\s*"
)
# Offices round and perturb each cell, so parts add up to their total only nearly.
_MANY_ZONES, _ROUNDING, _NAMED_ROUNDING = 10, 0.002, 0.02
# How many different cells have to add up before a label with any name is taken for their total.
_MANY_SUMS = 8
_OTHER_COLUMN = chr(30)  # in a long table's summary, which has one column's label to a row


def is_named_total(label: str, is_largest: bool) -> bool:
    is_likely = is_largest and not label.lower().startswith("all other")
    return bool(_TOTAL.fullmatch(label) or (is_likely and _PERHAPS_TOTAL.fullmatch(label)))


def total_among_rows(table: str, column: str, totals: Labels) -> PopsmithError:
    return PopsmithError(
        f"In column '{column}' of {table}, {listing(totals)} looks like a total of other rows, "
        "which would count them twice. Keep only the others, in a model or with the file's "
        "`where` option, or set `check_totals: false` if it is no total."
    )


def refuse_total_rows(
    query: Query, table: Table, zone: str | None, counts: list[str], are_shares: bool = False
) -> None:
    """For a table by zone, whose `counts` are columns. Among a few shares, one is often a half."""
    if not (table.may_hold_totals and zone and counts):
        return
    zones = {
        code: cells for code, cells in _sums_by(query, table, zone, counts).items() if any(cells)
    }
    sums = {code: sum(cells) for code, cells in zones.items()}
    named = sorted(filter(_TOTAL.fullmatch, zones)) or _named_total(sums)
    is_telling = not are_shares or len(zones) > _MANY_ZONES
    if totals := named or (_sum_of_the_rest(zones) if is_telling else []):
        raise total_among_rows(table.name, zone, totals)


def refuse_a_row_called_total(query: Query, table: Table) -> None:
    """For a table of any kind: the line that people add under a spreadsheet."""
    first, type_name = next(iter((table.types or {}).items()), ("", ""))
    if not (table.may_hold_totals and is_text_type(type_name)):
        return
    label = f"lower(trim({identifier(first)}::varchar))"
    is_total = f"{label} in ('total', 'totals', 'grand total', 'total:')"
    if query(f"select count_if({is_total}) = 1 and count(*) > 1 from {table.sql}")[0][0]:
        raise total_among_rows(table.name, first, ["Total"])


def refuse_total_cells(
    table: str, columns: Labels, rows: Sequence[Labels], counts: Sequence[float]
) -> None:
    """For counts by any number of dimensions, with no other table to say which labels are real."""
    for place, column in enumerate(columns):
        sums: dict[str, float] = defaultdict(float)
        unlabelled = 0.0
        for row, count in zip(rows, counts, strict=True):
            if (label := row[place]) == _OTHER_COLUMN:
                continue
            if label:
                sums[label] += count
            else:
                unlabelled += count
        if is_rolled_up(unlabelled, sums):
            raise total_among_rows(table, str(column), [None])
        if totals := _named_total(sums) or _sum_in_every_cell(sums, place, rows, counts):
            raise total_among_rows(table, str(column), totals)


def refuse_repeated_cells(table: str, rows: Sequence[Labels]) -> None:
    if repeated := [row for row, times in Counter(map(tuple, rows)).items() if times > 1]:
        shown = sorted(
            " ".join("NULL" if cell is None else cell for cell in row) for row in repeated
        )
        raise PopsmithError(
            f"{table} has rows that differ in nothing but their count: {listing(shown)}. Remove or "
            "add up the duplicates, or set `check_totals: false` to have them added."
        )


def is_rolled_up(unlabelled: float, sums: Mapping[str, float]) -> bool:
    """Whether the rows without a label are exactly the others' sum, once for each level above."""
    total = sum(sums.values())
    return len(sums) > 1 and total > 0 and any(isclose(unlabelled, n * total) for n in (1, 2, 3))


def suspected_totals(sums: Mapping[str, float]) -> list[str]:
    """The labels to take for totals, unless a survey has them as categories."""
    suspects = {*filter(_TOTAL.fullmatch, sums), *_named_total(sums)}
    largest = _largest(sums)
    if largest is not None and len(sums) > 2 and _is_sum(largest, sums, _ROUNDING):
        suspects.add(largest)
    return sorted(label for label in suspects if sums[label])


def column_sums(query: Query, table: Table, counts: list[str]) -> list[float]:
    return list(query(f"select {_sums(counts)} from {table.sql}")[0][0])


def _sums_by(query: Query, table: Table, label: str, counts: list[str]) -> dict[str, list[float]]:
    sums = _sums(list(dict.fromkeys(counts)))
    rows = query(f"select {identifier(label)}::varchar, {sums} from {table.sql} group by 1")
    return {code: cells for code, cells in rows if code is not None}


def _sums(counts: list[str]) -> str:
    sums = (f"coalesce(sum(try_cast({identifier(column)} as double)), 0)" for column in counts)
    return f"[{', '.join(sums)}]"


def _largest(sums: Mapping[str, float]) -> str | None:
    return max(sorted(sums), key=sums.__getitem__, default=None)


def _is_sum(label: str, sums: Mapping[str, float], slack: float) -> bool:
    return abs(sum(sums.values()) - 2 * sums[label]) <= slack * sums[label]


def _named_total(sums: Mapping[str, float]) -> list[str]:
    """A total is at least as large as each part, which a category called Total need not be."""
    if len(sums) < 2 or (most := max(sums.values())) <= 0:
        return []
    return sorted(
        label
        for label, own in sums.items()
        if own >= most * (1 - 1e-9)
        and (
            _TOTAL.fullmatch(label)
            or (
                _PERHAPS_TOTAL.fullmatch(label)
                and len(sums) > 2
                and _is_sum(label, sums, _NAMED_ROUNDING)
            )
        )
    )


def _sum_in_every_cell(
    sums: Mapping[str, float], place: int, rows: Sequence[Labels], counts: Sequence[float]
) -> list[str]:
    """The largest label, if the others add up to it wherever the other columns agree."""
    largest = _largest(sums)
    if largest is None or len(sums) < 3 or is_number(largest):
        return []
    if not _is_sum(largest, sums, _ROUNDING):
        return []
    own: dict[tuple[str | None, ...], float] = defaultdict(float)
    parts = defaultdict(list)
    for row, count in zip(rows, counts, strict=True):
        cell = (*row[:place], *row[place + 1 :])
        if row[place] == largest:
            own[cell] += count
        else:
            parts[cell].append(count)
    # A category that is half of every cell by design leaves the same shares everywhere.
    shares = {round(max(parts[cell]) / n, 2) for cell, n in own.items() if n and parts[cell]}
    adds_up = all(abs(sum(parts[cell]) - n) <= _ROUNDING * n for cell, n in own.items())
    return [largest] if adds_up and len(own) >= _MANY_SUMS and len(shares) > 2 else []


def _sum_of_the_rest(zones: dict[str, list[float]]) -> list[str]:
    """The largest zone, if the others add up to it, or to it once for each level of subtotals."""
    others = len(zones) - 1
    if others < 3:
        return []
    largest = max(sorted(zones), key=lambda code: sum(zones[code]))
    own = zones[largest]
    rest = [
        sum(cells) - cell
        for cell, cells in zip(own, zip(*zones.values(), strict=True), strict=True)
    ]
    is_large = others >= _MANY_ZONES
    slack = _ROUNDING * max(own) if is_large else 1e-6
    for levels in (1, 2, 3) if is_large else (1,):
        gaps = [abs(total - levels * cell) for cell, total in zip(own, rest, strict=True)]
        if max(gaps) <= (slack if levels == 1 or len(own) > 1 else 1e-6):
            return [largest]
    return []
