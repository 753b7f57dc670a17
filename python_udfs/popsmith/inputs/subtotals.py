"""Recognises the totals among a dimension's labels, and checks them against their parts."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from math import isclose

from popsmith.core.errors import PopsmithError, listing
from popsmith.core.sql_text import Query, identifier, literal
from popsmith.inputs.labels import is_number
from popsmith.inputs.ranges import read_ranges, subtotal_ranges
from popsmith.inputs.total_rows import is_named_total

# Offices round each cell on its own, some of them at random to a multiple of 3, 5 or 10.
_RELATIVE_SLACK, _BASES = 0.005, (10, 5, 3)


def candidate_totals(sums: Mapping[str, float]) -> dict[str, list[str]]:
    """The labels whose wording makes them totals, with their parts. `sums` are their counts."""
    stems = {label: re.sub(r"(?i)\s*[:,]\s*total$", "", label.strip()) for label in sums}
    beneath = defaultdict(list)
    for label in sums:
        for colon in re.finditer(":", label.strip()):
            beneath[colon.string[: colon.start()]].append(label)
    parents = {
        label: own
        for label, stem in stems.items()
        if (own := [n for n in beneath[stem] if n != label])
    }
    most = max(sums.values(), default=0)
    named = [n for n in sums if n not in parents and is_named_total(n, sums[n] >= most)]
    rest = [label for label in sums if label not in parents and label not in named]
    spanning = subtotal_ranges(read_ranges(rest))
    leaves = [label for label in rest if label not in spanning]
    totals = {label: [n for n in own if n in leaves] for label, own in parents.items()}
    return totals | spanning | dict.fromkeys(named if leaves else [], leaves)


def sum_of_the_others(sums: Mapping[str, float]) -> dict[str, list[str]]:
    """The label, whatever its name, that is as large as all others together."""
    largest = max(sorted(sums), key=sums.__getitem__, default="")
    others = [label for label in sums if label != largest]
    is_sum = sum(sums[label] > 0 for label in others) > 1 and isclose(
        sums[largest], sum(sums[label] for label in others), rel_tol=_RELATIVE_SLACK
    )
    # A band can hold half of everyone. One that spans the others is found by its range.
    ranges = read_ranges(sums)
    is_a_band = largest in ranges and not all(map(is_number, ranges))
    return {largest: others} if is_sum and not is_a_band else {}


@dataclass(frozen=True)
class Comparison:
    cells: int  # in which the total is not 0
    misses: list[str]


@dataclass(frozen=True)
class Counts:
    """A table with one count to a row."""

    query: Query
    name: str
    sql: str
    count: str
    is_partial: bool

    @property
    def _number(self) -> str:
        return f"try_cast({identifier(self.count)} as double)"

    def sums(self, column: str) -> dict[str, float]:
        rows = self.query(
            f"select {identifier(column)}::varchar, coalesce(sum({self._number}), 0) "
            f"from {self.sql} group by 1 order by 1"
        )
        return {label: own for label, own in rows if label is not None}

    def compare(
        self, column: str, totals: Mapping[str, list[str]], keys: list[str]
    ) -> dict[str, Comparison]:
        """Each total with its parts, wherever the `keys` agree."""
        if not totals:
            return {}
        members = ", ".join(
            f"({literal(total)}, {literal(label)})"
            for total, parts in totals.items()
            for label in (total, *parts)
        )
        place = ", ".join(f"{identifier(key)}::varchar" for key in keys) or "'all'"
        base = " ".join(f"when bool_and(n % {base} = 0) then {base}" for base in _BASES)
        rows = self.query(f"""
            with cells as (
                select {identifier(column)}::varchar as label, concat_ws(', ', {place}) as place,
                    {self._number} as n
                from {self.sql}
            ),
            compared as (
                select total, place, sum(n) filter (label = total) as stated,
                    coalesce(sum(n) filter (label <> total), 0) as added,
                    {self.is_partial} or count(n) < count(*) as may_fall_short,
                    greatest({_RELATIVE_SLACK} * abs(stated), count(*) * (
                        select case {base} else 0.5 end
                            * (case when count(distinct n) > 10 then 1 else 0 end) from cells
                    ), if(bool_and(n % 1 = 0), count(*) / 2, 0)) as slack
                from cells inner join (values {members}) as members (total, label) using (label)
                group by total, place
            )
            select total, count(*) filter (stated <> 0), list(
                format('{{}}: {{:g}} against {{:g}}', place, stated, added) order by place
            ) filter (added - stated > slack or (stated - added > slack and not may_fall_short))
            from compared group by total
        """)
        return {total: Comparison(cells, misses or []) for total, cells, misses in rows}

    def refuse_repeats(self, columns: list[str]) -> None:
        keys = ", ".join(f"{identifier(key)}::varchar" for key in columns)
        if repeated := self.query(
            f"select concat_ws(', ', {keys}) from {self.sql} group by {keys} "
            "having count(*) > 1 order by 1"
        ):
            raise PopsmithError(
                f"{self.name} has more than one row for "
                f"{listing(cell for (cell,) in repeated)}. Remove or add up the duplicates, or "
                "name the column of zones under `zone`."
            )

    def mismatch(
        self, where: str, total: str, parts: list[str], misses: list[str]
    ) -> PopsmithError:
        return PopsmithError(
            f"In {where} of {self.name}, '{total}' looks like a total of {listing(parts)}, but is "
            f"not their sum in {listing(misses)}. Add any missing category, or set "
            "`partial: true`. Under `labels`, `skip` leaves a label out unchecked; "
            "`check_totals: false` makes it a category."
        )
