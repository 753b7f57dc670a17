"""Finds a total among the zones of a downloaded table, which would count everybody twice."""

import re

from popsmith.core.errors import PopsmithError, listing
from popsmith.core.sql_text import Query, identifier
from popsmith.inputs.tables import Table

_TOTAL_LABEL = re.compile(r"(?i)\s*((grand |sub-?)?totals?\b.*|.*\b(sub-?)?total)\s*")
# Offices round and perturb each cell, so many zones add up to their total only nearly.
_MANY_ZONES, _ROUNDING = 10, 0.002


def refuse_total_rows(query: Query, table: Table, zone: str | None, counts: list[str]) -> None:
    if not (table.may_hold_totals and zone and counts):
        return
    sums = ", ".join(
        f"coalesce(sum(try_cast({identifier(column)} as double)), 0)"
        for column in dict.fromkeys(counts)
    )
    rows = query(f"select {identifier(zone)}::varchar, [{sums}] from {table.sql} group by 1")
    zones = {code: cells for code, cells in rows if code is not None and any(cells)}
    if totals := sorted(filter(_TOTAL_LABEL.fullmatch, zones)) or _sum_of_the_rest(zones):
        raise total_among_rows(table, zone, totals)


def refuse_total_labels(query: Query, table: Table, columns: list[str]) -> None:
    """For tables of several dimensions, where only the word itself gives a total away."""
    for column in columns if table.may_hold_totals else []:
        label = f"{identifier(column)}::varchar"
        rows = query(
            f"select distinct {label} from {table.sql} where lower(trim({label})) = 'total'"
        )
        if rows:
            raise total_among_rows(table, column, sorted(row[0] for row in rows))


def refuse_a_row_called_total(query: Query, table: Table) -> None:
    first, type_name = next(iter((table.types or {}).items()))
    if type_name != "VARCHAR":
        return
    is_total = f"lower({identifier(first)}) in ('total', 'totals', 'grand total', 'total:')"
    counts = f"select count_if({is_total}) = 1 and count(*) > 1 from {table.sql}"
    if query(counts)[0][0]:
        raise total_among_rows(table, first, ["Total"])


def total_among_rows(table: Table, column: str, totals: list[str]) -> PopsmithError:
    return PopsmithError(
        f"In column '{column}' of {table.name}, {listing(totals)} looks like a total of other "
        "rows, which would count them twice. Under the file's name in the `files` setting, keep "
        "only the others with `where`, or set `check_totals: false` if it is no total."
    )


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
