"""Labels of a long control table that are mistakes, unless the survey has them as categories."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher
from itertools import permutations
from math import isclose

from popsmith.core.sql_text import Query, identifier
from popsmith.inputs.labels import folded, sort_key
from popsmith.inputs.tables import Table
from popsmith.inputs.total_rows import is_rolled_up, suspected_totals, total_among_rows

Counts = Mapping[str, Mapping[str | None, float]]  # by label and zone
# Pairs and runs of labels are tried, which would be slow among very many.
_MOST_LABELS, _FEWEST_ZONES, _ALIKE = 200, 3, 0.7


def suspect_labels(
    query: Query, table: Table, column: str, zone: str | None, count: str, spelt: Mapping[str, str]
) -> dict[str, str]:
    """The error for each. `spelt` has each label's usual spelling, by its folded one."""
    counts: dict[str, dict[str | None, float]] = defaultdict(lambda: defaultdict(float))
    unlabelled = 0.0
    for label, code, own in query(
        f"select {identifier(column)}::varchar, {identifier(zone) if zone else 'null'}::varchar, "
        f"coalesce(sum(try_cast({identifier(count)} as double)), 0) from {table.sql} group by 1, 2"
    ):
        if label:
            counts[spelt.get(folded(label), label)][code] += own
        else:
            unlabelled += own
    errors = {
        label: f"In column '{column}' of {table.name}, '{label}' is not in the survey, and stands "
        f"only in the zones that lack '{usual}'. Spell them alike."
        for label, usual in misspellings(counts)
    }
    if table.may_hold_totals:
        sums = {label: sum(own.values()) for label, own in counts.items()}
        if is_rolled_up(unlabelled, sums):
            raise total_among_rows(table.name, column, [None])
        for label in (*suspected_totals(sums), *subtotals(counts)):
            errors[label] = str(total_among_rows(table.name, column, [label]))
    return errors


def misspellings(counts: Counts) -> Iterator[tuple[str, str]]:
    """Pairs of like labels that share the zones between them."""
    zones = {zone for own in counts.values() for zone in own}
    partial = [label for label, own in counts.items() if len(own) < len(zones)]
    for one, other in permutations(partial if len(partial) <= _MOST_LABELS else [], 2):
        is_split = counts[one].keys() == zones - counts[other].keys()
        # Ranges such as 80-84 and 85-89 look alike too, but differ in their digits.
        is_alike = _digits(one) == _digits(other)
        if is_split and is_alike and SequenceMatcher(None, one, other).ratio() >= _ALIKE:
            yield one, other


def subtotals(counts: Counts) -> Iterator[str]:
    """Labels such as 15+ that are the sum of neighbouring ones in every zone."""
    labels = sorted(counts, key=sort_key) if len(counts) <= _MOST_LABELS else []
    sums = {label: sum(counts[label].values()) for label in labels}
    for label in labels:
        if sum(own > 0 for own in counts[label].values()) < _FEWEST_ZONES:
            continue
        others = [other for other in labels if other != label]
        for first in range(len(others)):
            total, last = 0.0, first
            while last < len(others) and total < sums[label] * (1 - 1e-9):
                total, last = total + sums[others[last]], last + 1
            parts = [counts[other] for other in others[first:last] if sums[other]]
            if len(parts) > 1 and isclose(total, sums[label]) and _add_up(parts, counts[label]):
                yield label
                break


def _add_up(parts: list[Mapping[str | None, float]], whole: Mapping[str | None, float]) -> bool:
    return all(isclose(sum(p.get(zone, 0) for p in parts), n) for zone, n in whole.items())


def _digits(label: str) -> str:
    return "".join(filter(str.isdigit, label))
