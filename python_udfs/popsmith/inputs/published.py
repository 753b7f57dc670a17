"""Makes a table as published into a plain long one: without totals, and by the named dimensions."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

from popsmith.core.errors import PopsmithError, listing, suggestion
from popsmith.core.settings import Plan
from popsmith.core.sql_text import identifier
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.categories import Variable, meanings_of
from popsmith.inputs.control_errors import error_column
from popsmith.inputs.control_settings import SKIP, ControlTable, Errors, Meaning
from popsmith.inputs.labels import folded
from popsmith.inputs.long_form import SOURCE_COLUMN, LongForm, long_form
from popsmith.inputs.ranges import joined_ranges, read_ranges
from popsmith.inputs.subtotals import Counts, candidate_totals, is_among, sum_of_the_others
from popsmith.inputs.survey import SurveyTables
from popsmith.inputs.suspect_labels import subtotals
from popsmith.inputs.tables import Table
from popsmith.inputs.total_rows import (
    is_named_total,
    is_rolled_up,
    refuse_total_rows,
    total_among_rows,
)

TOTALS = "they are totals of other rows"
SKIPPED = "`labels` skips them"
_PART_OF_ANOTHER = re.compile(
    r"(?i)\b(of (which|whom)|thereof|darunter|davon|dont|di cui|waarvan|de l[oa]s cuales|w tym)\b"
)
_FEWEST_CELLS = 3  # that have to add up before a label with an ordinary name is a total


@dataclass(frozen=True)
class Shape:
    """A control table, and settings that describe it as it now is."""

    settings: ControlTable
    table: Table
    errors: Table | None = None  # where they had to be shaped too
    meanings: dict[str, dict[str, Meaning]] = field(default_factory=dict)  # by column and label
    is_ragged: bool = False  # so a NULL label stands for any value
    audit: Plan | None = None  # the rows before, and why some are gone


def shape_table(
    settings: ControlTable, survey: SurveyTables, catalog: Catalog, path: str, weighs_errors: bool
) -> Shape:
    table = catalog.table(settings.table).with_totals_checked(settings.check_totals)
    if not catalog.query(f"select 1 from {table.sql} limit 1"):
        raise PopsmithError(f"{table.name} has no rows, but {path} takes targets from it.")
    has_margins = any(h[-1].startswith("Margin of Error!!") for h in table.headings.values())
    if weighs_errors and has_margins and not settings.errors and (settings.by or settings.columns):
        margins = Errors(suffix="M", estimate_suffix="E")
        settings = settings.model_copy(update={"margins_of_error": margins})
        catalog.report(f"{table.name}: its margins of error weigh its targets")
    if not settings.by:
        return Shape(settings, table)
    form = long_form(settings, table, catalog.query, path)
    return _Shaper(settings, form, survey.tables(settings.level), catalog, path).shape()


class _Shaper:
    def __init__(
        self,
        settings: ControlTable,
        form: LongForm,
        survey: list[Table],
        catalog: Catalog,
        path: str,
    ) -> None:
        self.settings, self.form, self.catalog, self.path = settings, form, catalog, path
        self.variables = {
            c: Variable(own, survey, f"{path}.by", catalog) for c, own in form.by.items()
        }
        sql = form.rows(form.table.sql)
        self.counts = Counts(catalog.query, form.table.name, sql, form.count, settings.partial)
        self.is_tree = bool(form.headings and form.headings.is_tree)
        self.left_out: dict[str, list[str]] = {TOTALS: [], SKIPPED: []}  # conditions on a row

    def shape(self) -> Shape:
        form, settings = self.form, self.settings
        sums = {column: self.counts.sums(column) for column in (*form.by, *form.others)}
        meanings = self._meanings(sums)
        if self.is_tree:
            self._leave_out_branches()
        for column, own in sums.items():
            stated = meanings.get(column, {})
            if skipped := [label for label, meaning in stated.items() if meaning == SKIP]:
                self.left_out[SKIPPED].append(is_among(column, skipped))
            if form.table.may_hold_totals and not (self.is_tree and column in form.across):
                self._leave_out_totals(column, own, stated)
        reasons = {why: " or ".join(own) for why, own in self.left_out.items() if own}
        if not (reasons or form.others or form.headings):
            return Shape(settings, form.table, meanings=meanings)
        if form.others:
            self._refuse_repeats()
            self.catalog.report(
                f"{form.table.name}: {listing(map(self._name, form.others))} is summed"
            )

        is_kept = f"({' or '.join(reasons.values()) or 'false'}) is not true"
        total = self._total()
        named = [own for own in (total, settings.tolerance_column) if own and own != form.count]
        carried = [form.table.column(name, self.path) for name in named]
        table = self._table(form.table, self.counts.sql, is_kept, carried, is_error=False)
        changes = {"by": form.by, "count": form.count, "total": total}
        errors = self._errors(is_kept)
        if errors:
            setting = "standard_errors" if settings.standard_errors else "margins_of_error"
            changes[setting] = Errors(table=errors.name, column=form.count)  # type: ignore[assignment]
        hidden = form.table.filtered_out
        audit = {
            "sql": self.counts.sql,
            "filtered_out": hidden and form.rows(hidden),
            "reasons": reasons,
            "keys": [key for key in form.keys if key not in form.others],
        }
        return Shape(
            settings.model_copy(update=changes), table, errors, meanings, self.is_tree, audit
        )

    def _name(self, column: str) -> str:
        """As the table has it."""
        form = self.form
        if not form.headings or column not in form.across:
            return column
        name = form.headings.dimensions[form.across.index(column)]
        return f"level {name}" if name.isdigit() else name

    def _meanings(self, sums: dict[str, dict[str, float]]) -> dict[str, dict[str, Meaning]]:
        names = {folded(variable): column for column, variable in self.form.by.items()}
        names |= {folded(self._name(column)).removeprefix("level "): column for column in sums}
        meanings = {}
        for name, stated in self.settings.labels.items():
            if not (column := names.get(folded(name))):
                raise PopsmithError(
                    f"{self.path}.labels names '{name}', which is no dimension of "
                    f"{self.form.table.name}. {suggestion(name, names)}"
                )
            source = f"'{self._name(column)}' of {self.form.table.name}"
            setting = f"{self.path}.labels.{name}"
            if column not in self.variables and any(own != SKIP for own in stated.values()):
                raise PopsmithError(f"{setting} can only `{SKIP}`, since `by` does not name it.")
            meanings[column] = meanings_of(list(sums[column]), stated, source, setting)
        return meanings

    def _leave_out_branches(self) -> None:
        form = self.form
        assert form.headings
        paths = form.headings.paths

        def beneath(path: tuple[str, ...]) -> list[str]:
            return [c for c, own in paths.items() if own != path and own[: len(path)] == path]

        branches = {column: own for column, path in paths.items() if (own := beneath(path))}
        totals = {c: [leaf for leaf in own if leaf not in branches] for c, own in branches.items()}
        keys = [key for key in form.keys if key not in form.across]
        self._refuse_repeats()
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
        skipped = [label for label, meaning in stated.items() if meaning == SKIP]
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
                    f"column '{self._name(column)}'", label, totals[label], own.misses
                )
            elif adds_up and not variable:
                raise total_among_rows(table, self._name(column), [label])
        if found:
            self._note_totals(column, found)
        if not variable:
            self._require_disjoint(column, {n: own for n, own in sums.items() if n not in found})

    def _require_disjoint(self, column: str, sums: dict[str, float]) -> None:
        """For labels that are added up, with no survey to say which are real."""
        table, name = self.form.table.name, self._name(column)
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
        self.left_out[TOTALS].append(is_among(column, labels))
        self.catalog.report(f"{self.form.table.name}: left out as totals: {listing(labels, 12)}")

    def _refuse_repeats(self) -> None:
        keys = ", ".join(f"{identifier(key)}::varchar" for key in self.form.keys)
        if repeated := self.catalog.query(
            f"select concat_ws(', ', {keys}) from {self.counts.sql} group by {keys} "
            "having count(*) > 1 order by 1"
        ):
            raise PopsmithError(
                f"{self.form.table.name} has more than one row for "
                f"{listing(cell for (cell,) in repeated)}. Remove or add up the duplicates, or "
                "name the column of zones under `zone`."
            )

    def _total(self) -> str | None:
        """In a wide table, `Total` stands for the column that is, or else for the counts' sum."""
        form, settings, total = self.form, self.settings, self.settings.total
        if not total or not form.headings:
            return total and form.table.column(total, f"{self.path}.total")
        grand = [
            column
            for column, path in form.headings.paths.items()
            if all(is_named_total(part, True) for part in path)
        ]
        column = form.table.find(total) or (
            grand[0] if grand and folded(total) == "total" else None
        )
        is_by_zone = all(key == form.zone or key in form.across for key in form.keys)
        if column and (column not in grand or (is_by_zone and not settings.sum)):
            return column
        if not column and folded(total) != "total":
            return form.table.column(total, f"{self.path}.total")
        if settings.where or settings.sum or settings.null_targets == "free":
            raise PopsmithError(
                f"{self.path}: with `where`, `sum` or `null_targets: free`, the counts do not add "
                "up to the `total`. Name a column that has the zone's total."
            )
        return form.count

    def _errors(self, is_kept: str) -> Table | None:
        form = self.form
        if not (errors := self.settings.errors):
            return None
        table = self.catalog.table(errors.table or self.settings.table)
        if table.name == form.table.name and not (errors.column or errors.columns or errors.suffix):
            raise PopsmithError(
                f"{self.path} names the targets' own table. Give the errors' `suffix`."
            )
        for key in set(form.keys) - set(form.across):
            table.column(key, self.path)
        estimates = [form.count]
        if form.headings:
            kept = f"select distinct {SOURCE_COLUMN} from {self.counts.sql} where {is_kept}"
            estimates = sorted(column for (column,) in self.catalog.query(kept))
        columns = {
            c: table.column(error_column(errors, c) or f"{c}'s error", self.path) for c in estimates
        }
        return self._table(table, form.rows(table.sql, columns), is_kept, [], is_error=True)

    def _table(
        self, raw: Table, rows: str, is_kept: str, carried: list[str], is_error: bool
    ) -> Table:
        form = self.form
        keys = list(
            dict.fromkeys([*(key for key in form.keys if key not in form.others), *carried])
        )
        count = identifier(form.count)
        value, number = count, f"try_cast({count}::varchar as double)"
        if form.others:
            # A bad part is passed on to be refused, and a missing one leaves the sum unknown.
            is_sound = f"isfinite({number})" + ("" if self.settings.sum else f" and {number} >= 0")
            added = f"list_sum(list_sort(list({number} ** {2 if is_error else 1})))"
            added = f"sqrt({added})" if is_error else added
            value = (
                f"if(bool_and(coalesce({is_sound}, false)), {added}::varchar, "
                f"min({count}::varchar) filter (({is_sound}) is not true))"
            )
        listed = ", ".join(map(identifier, keys))
        grouped = f" group by {listed}" if form.others else ""
        sql = f"(select {listed}, {value} as {count} from {rows} where {is_kept}{grouped})"
        types = {row[0]: row[1] for row in self.catalog.query(f"describe from {sql}")}
        return replace(raw, sql=sql, types=types, problems={}, headings={})
