"""The rows of a published table that are no categories: its totals, and what `labels` skips."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from popsmith.core.errors import PopsmithError, listing
from popsmith.core.sql_text import identifier
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.categories import Variable
from popsmith.inputs.control_settings import SKIP, Meaning
from popsmith.inputs.long_form import SOURCE_COLUMN, LongForm
from popsmith.inputs.ranges import joined_ranges, read_ranges
from popsmith.inputs.subtotals import Counts, candidate_totals, sum_of_the_others
from popsmith.inputs.suspect_labels import subtotals
from popsmith.inputs.tables import is_among
from popsmith.inputs.total_rows import is_rolled_up, refuse_total_rows, total_among_rows

TOTALS = "they are totals of other rows"
SKIPPED = "`labels` skips them"
_PART_OF_ANOTHER = re.compile(
    r"(?i)\b(of (which|whom)|thereof|darunter|davon|dont|di cui|waarvan|de l[oa]s cuales|w tym)\b"
)
_FEWEST_CELLS = 3  # that have to add up before a label with an ordinary name is a total


def meets_none(reasons: Mapping[str, str]) -> str:
    return f"({' or '.join(reasons.values()) or 'false'}) is not true"


class LeftOut:
    def __init__(
        self, form: LongForm, counts: Counts, variables: Mapping[str, Variable], catalog: Catalog
    ) -> None:
        self.form, self.counts, self.variables, self.catalog = form, counts, variables, catalog
        self._conditions: dict[str, list[str]] = {TOTALS: [], SKIPPED: []}

    def reasons(
        self, sums: dict[str, dict[str, float]], meanings: dict[str, dict[str, Meaning]]
    ) -> dict[str, str]:
        """The condition on a row for each. The arguments are by dimension and label."""
        form = self.form
        if form.is_tree:
            self._leave_out_branches()
        for column, own in sums.items():
            stated = meanings.get(column, {})
            if skipped := _skipped(stated):
                self._conditions[SKIPPED].append(is_among(column, skipped))
            if form.table.may_hold_totals and not (form.is_tree and column in form.across):
                self._leave_out_totals(column, own, stated)
        return {why: " or ".join(own) for why, own in self._conditions.items() if own}

    def _leave_out_branches(self) -> None:
        form = self.form
        assert form.headings
        paths = form.headings.paths

        def beneath(path: tuple[str, ...]) -> list[str]:
            return [c for c, own in paths.items() if own != path and own[: len(path)] == path]

        branches = {column: own for column, path in paths.items() if (own := beneath(path))}
        totals = {c: [leaf for leaf in own if leaf not in branches] for c, own in branches.items()}
        keys = [key for key in form.keys if key not in form.across]
        self.counts.refuse_repeats(form.keys)
        checked = totals if form.table.may_hold_totals else {}
        for total, found in sorted(self.counts.compare(SOURCE_COLUMN, checked, keys).items()):
            if found.misses:
                raise self.counts.mismatch("the columns", total, totals[total], found.misses)
        if totals:
            self._note_totals(SOURCE_COLUMN, list(totals))

    def _leave_out_totals(
        self, column: str, sums: dict[str, float], stated: dict[str, Meaning]
    ) -> None:
        variable, table = self.variables.get(column), self.form.table.name
        keys = [key for key in self.form.keys if key != column]
        skipped = _skipped(stated)
        sums = {label: own for label, own in sums.items() if label not in skipped}
        worded = candidate_totals(sums)
        totals = worded or sum_of_the_others(sums)
        is_known = not totals or variable is None or variable.values is not None
        categories = stated.keys() | (variable.has(list(totals)) if variable and totals else set())
        totals = {label: own for label, own in totals.items() if label not in categories}
        # A skipped label may be a category of the total, or a total itself.
        wider = {label: own + skipped for label, own in totals.items() if skipped}
        with_skipped = self.counts.compare(column, wider, keys)
        found = []
        for label, own in sorted(self.counts.compare(column, totals, keys).items()):
            adds_up = not own.misses or (label in with_skipped and not with_skipped[label].misses)
            if adds_up and (worded or (is_known and own.cells >= _FEWEST_CELLS)):
                found.append(label)
            elif worded and is_known:
                raise self.counts.mismatch(
                    f"column '{self.form.name_of(column)}'", label, totals[label], own.misses
                )
            elif adds_up and not variable:
                raise total_among_rows(table, self.form.name_of(column), [label])
        if found:
            self._note_totals(column, found)
        if not variable:
            self._require_disjoint(column, {n: own for n, own in sums.items() if n not in found})

    def _require_disjoint(self, column: str, sums: dict[str, float]) -> None:
        """For labels that are added up, with no survey to say which are real."""
        table, name = self.form.table.name, self.form.name_of(column)
        if parts := [label for label in sums if _PART_OF_ANOTHER.search(label)]:
            raise PopsmithError(
                f"In column '{name}' of {table}, {listing(parts)} seems to be part of another "
                "row, so summing would count it twice. Leave it out with `skip` under `labels`, or "
                "with the file's `where`."
            )
        ranges = read_ranges(sums)
        if len(ranges) == len(sums):
            joined_ranges(ranges, f"column '{name}' of {table}", allow_gaps=True)
        query, count, label = self.catalog.query, self.form.count, identifier(column)
        rows = f"(from {self.counts.sql} where {label} is null or {is_among(column, list(sums))})"
        cells: dict[str, dict[str | None, float]] = defaultdict(dict)
        for own, place, n in query(
            f"select coalesce({label}::varchar, ''), {identifier(self.form.keys[0])}::varchar, "
            f"coalesce(sum(try_cast({identifier(count)} as double)), 0) from {rows} group by all"
        ):
            cells[own][place] = n
        if is_rolled_up(sum(cells.pop("", {}).values()), sums):
            raise total_among_rows(table, name, [None])
        if found := list(subtotals(cells)):
            raise total_among_rows(table, name, found)
        refuse_total_rows(
            query, replace(self.form.table, sql=rows), column, [count], are_shares=True
        )

    def _note_totals(self, column: str, labels: list[str]) -> None:
        self._conditions[TOTALS].append(is_among(column, labels))
        self.catalog.report(f"{self.form.table.name}: left out as totals: {listing(labels, 12)}")


def _skipped(stated: Mapping[str, Meaning]) -> list[str]:
    return [label for label, meaning in stated.items() if meaning == SKIP]
