"""Makes a table as published into a plain long one: without totals, and by the named dimensions."""

from dataclasses import dataclass, field, replace

from popsmith.core.errors import PopsmithError, listing, suggestion
from popsmith.core.settings import Plan
from popsmith.core.sql_text import identifier
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.categories import Variable, meanings_of
from popsmith.inputs.control_errors import error_column, table_of_errors
from popsmith.inputs.control_settings import SKIP, ControlTable, Errors, Meaning
from popsmith.inputs.labels import folded
from popsmith.inputs.left_out import LeftOut, meets_none
from popsmith.inputs.long_form import SOURCE_COLUMN, LongForm, long_form
from popsmith.inputs.subtotals import Counts
from popsmith.inputs.survey import SurveyTables
from popsmith.inputs.tables import Table
from popsmith.inputs.total_rows import (
    is_named_total,
)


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
    table = catalog.table(settings.table, settings.check_totals)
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

    def shape(self) -> Shape:
        form, settings = self.form, self.settings
        sums = {column: self.counts.sums(column) for column in (*form.by, *form.others)}
        meanings = self._meanings(sums)
        left_out = LeftOut(form, self.counts, self.variables, self.catalog)
        reasons = left_out.reasons(sums, meanings)
        if not (reasons or form.others or form.headings):
            return Shape(settings, form.table, meanings=meanings)
        if form.others:
            self.counts.refuse_repeats(form.keys)
            self.catalog.report(
                f"{form.table.name}: {listing(map(form.name_of, form.others))} is summed"
            )

        if form.headings and form.headings.shares:
            self.catalog.report(
                f"{form.table.name}: left out as percentages: {listing(form.headings.shares, 12)}"
            )

        is_kept = meets_none(reasons)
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
            settings.model_copy(update=changes), table, errors, meanings, form.is_tree, audit
        )

    def _meanings(self, sums: dict[str, dict[str, float]]) -> dict[str, dict[str, Meaning]]:
        form = self.form
        names = {folded(variable): column for column, variable in form.by.items()}
        names |= {folded(form.name_of(column)).removeprefix("level "): column for column in sums}
        meanings = {}
        for name, stated in self.settings.labels.items():
            if not (column := names.get(folded(name))):
                raise PopsmithError(
                    f"{self.path}.labels names '{name}', which is no dimension of "
                    f"{form.table.name}. {suggestion(name, names)}"
                )
            source = f"'{form.name_of(column)}' of {form.table.name}"
            setting = f"{self.path}.labels.{name}"
            if column not in self.variables and any(own != SKIP for own in stated.values()):
                raise PopsmithError(f"{setting} can only `{SKIP}`, since `by` does not name it.")
            meanings[column] = meanings_of(list(sums[column]), stated, source, setting)
        return meanings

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
        table = table_of_errors(errors, self.settings.table, self.catalog, self.path)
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
