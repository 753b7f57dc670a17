"""A table as published, with a row for each count: its dimensions, and where its errors are."""

import re
from dataclasses import dataclass, field, replace

from popsmith.core.errors import PopsmithError, listing, suggestion
from popsmith.core.sql_text import Query, identifier, is_text_type, literal
from popsmith.inputs.control_errors import error_column
from popsmith.inputs.control_settings import ControlTable
from popsmith.inputs.files.patterns import YEAR
from popsmith.inputs.geography import zone_column
from popsmith.inputs.headings import Headings, read_headings
from popsmith.inputs.labels import folded
from popsmith.inputs.tables import Table

SOURCE_COLUMN = "_popsmith_column"
# Rows that differ in these count the same people again.
_NO_DIMENSION = re.compile(
    r"(?i)(.*[_ ])?(year|date|time|period|jahr|année|año|wave|quarter|month|measures?|units?|freq"
    r"|statistics?|indicator|variable|variant|scenario|version|source)([_ ].*)?"
)
_NO_CATEGORY = re.compile(
    rf"(?i){YEAR}([-/ _q].*)?|.*(per ?cent|%|margin of error|\bmoe\b|\bmedian\b|\bmean\b).*"
)


@dataclass(frozen=True)
class LongForm:
    table: Table
    zone: str | None
    count: str
    by: dict[str, str]  # the survey's column for each dimension that the settings name
    others: list[str] = field(default_factory=list)  # the dimensions to add up
    headings: Headings | None = None
    across: list[str] = field(default_factory=list)  # the dimensions that come from the headings

    @property
    def keys(self) -> list[str]:
        return [*filter(None, [self.zone]), *self.by, *self.others]

    @property
    def is_tree(self) -> bool:
        return bool(self.headings and self.headings.is_tree)

    def name_of(self, column: str) -> str:
        """A dimension as the table has it."""
        if not self.headings or column not in self.across:
            return column
        name = self.headings.dimensions[self.across.index(column)]
        return f"level {name}" if name.isdigit() else name

    def rows(self, sql: str, columns: dict[str, str] | None = None) -> str:
        """SQL for a table of this shape. `columns` are those to read in place of the counts'."""
        if not self.headings:
            if not columns:
                return sql
            own = f"{identifier(columns[self.count])} as {identifier(self.count)}"
            return f"(select {', '.join(map(identifier, self.keys))}, {own} from {sql})"
        paths = {c: path for c, path in self.headings.paths.items() if not columns or c in columns}
        lists = {SOURCE_COLUMN: list(map(literal, paths))}
        for level, name in enumerate(self.across):
            lists[name] = [literal(p[level]) if p[level:] else "null" for p in paths.values()]
        lists[self.count] = [f"{identifier((columns or {}).get(c, c))}::varchar" for c in paths]
        made = [
            f"unnest([{', '.join(own)}]::varchar[]) as {identifier(n)}" for n, own in lists.items()
        ]
        kept = (
            [identifier(key) for key in self.keys if key not in self.across] if columns else ["*"]
        )
        return f"(select {', '.join([*kept, *made])} from {sql})"


def long_form(settings: ControlTable, table: Table, query: Query, path: str) -> LongForm:
    zone = zone_column(settings, table, path)
    if settings.count:
        by = {table.column(name, f"{path}.by"): own for name, own in settings.dimensions}
        if len(by) < len(settings.by):
            raise PopsmithError(f"{path}.by lists a column twice: {listing(settings.by)}.")
        form = LongForm(table, zone, table.column(settings.count, f"{path}.count"), by)
        errors = settings.errors and error_column(settings.errors, form.count)
        named = (form.count, settings.total, settings.tolerance_column, errors)
        values = {table.find(name) for name in named if name}
    else:
        form = _wide(settings, table, zone, query, path)
        assert form.headings
        values = {*form.headings.paths, *form.headings.margins.values(), *form.headings.shares}
    keys = [key for key in form.keys if key not in form.across]
    spare = [column for column in table.types or [] if column not in {*keys, *values}]
    return replace(form, others=form.others + _other_dimensions(table, keys, spare, query))


def _wide(
    settings: ControlTable, table: Table, zone: str | None, query: Query, path: str
) -> LongForm:
    down = {own: variable for name, variable in settings.dimensions if (own := table.find(name))}
    wanted = [pair for pair in settings.dimensions if not table.find(pair[0])]
    headings = read_headings(table, {*down, zone or ""}, query)
    if errors := settings.errors:
        margins = {table.find(error_column(errors, c) or "") for c in headings.paths} - {None}
        if not errors.table or errors.table == settings.table:
            headings = read_headings(table, {*down, zone or "", *map(str, margins)}, query)
    if not wanted or len(headings.paths) < 2:
        raise PopsmithError(
            f"{path}: `by`, `sum` and `name` need `count`, the column that holds the targets, "
            f"unless the columns of {table.name} are the categories."
        )
    known = {folded(name): level for level, name in enumerate(headings.dimensions)}
    known |= {str(level + 1): level for level in range(len(headings.dimensions))}
    names = [f"_popsmith_level_{level}" for level in range(len(headings.dimensions))]
    by = dict(down)
    for place, (name, variable) in enumerate(wanted):
        by_order = isinstance(settings.by, list) and (len(names) == 1 or "1" in headings.dimensions)
        level = known.get(folded(name), place if by_order and place < len(names) else None)
        if level is None or names[level] in by:
            example = max(headings.paths.values(), key=len)
            raise PopsmithError(
                f"{path}.by names '{name}', which is no column of {table.name} and none of the "
                f"dimensions in its headings, such as {listing(example)}. "
                f"{suggestion(name, headings.dimensions)} Write `by: {{dimension: survey column}}`."
            )
        names[level] = _unused(variable, table)
        by[names[level]] = variable
    for column in headings.paths:
        table.column(column, f"{path}.by")
    others = [name for name in names if name not in by]
    for level in [] if headings.is_tree else map(names.index, others):
        labels = {own[level] for own in headings.paths.values()}
        if not _is_addable(headings.dimensions[level], labels):
            raise PopsmithError(
                f"The columns of {table.name} differ in {listing(sorted(labels))}, and adding "
                f"those up would count people again. Name the ones to use under {path}.columns, "
                "or select them in a model."
            )
    if len(set(headings.paths.values())) < len(headings.paths):
        raise PopsmithError(f"Several columns of {table.name} have the same heading. Keep one.")
    return LongForm(table, zone, _unused("count", table), by, others, headings, names)


def _unused(name: str, table: Table) -> str:
    while folded(name) in map(folded, table.types or []):
        name += "_"
    return name


def _other_dimensions(table: Table, keys: list[str], spare: list[str], query: Query) -> list[str]:
    """The columns that tell apart the rows with the same `keys`. Repeats are not added up."""

    def distinct(*sets: list[str]) -> list[int]:
        rows = (", ".join(f"{identifier(c)}::varchar" for c in own) or "''" for own in sets)
        counts = ", ".join(f"count(distinct [{row}])" for row in rows)
        return list(query(f"select count(*), {counts} from {table.sql}")[0])

    spare = [column for column in spare if table.type_of(column) not in ("DOUBLE", "FLOAT")]
    if not spare:
        return []
    rows, groups = distinct(keys)
    if 2 * rows < 3 * groups:
        return []
    sizes = dict(zip(spare, distinct(*([column] for column in spare))[1:], strict=True))
    lengths = ", ".join(f"coalesce(avg(len({identifier(c)}::varchar)), 0)" for c in spare)
    length = dict(zip(spare, query(f"select {lengths} from {table.sql}")[0], strict=True))
    is_text = {column: is_text_type(table.type_of(column) or "") for column in spare}
    # Of a code and its label, the label shows totals. A number that hardly recurs is a measure.
    spare = [c for c in spare if is_text[c] or sizes[c] * groups <= 2 * rows]
    found: list[str] = []
    cells = groups
    for column in sorted(spare, key=lambda c: (not is_text[c], sizes[c], -length[c])):
        if cells < rows and (finer := distinct([*keys, *found, column])[1]) > cells:
            found, cells = [*found, column], finer
    # A flag or a coarser grouping says nothing that the others do not.
    for column in list(found):
        if distinct([*keys, *(other for other in found if other != column)])[1] == rows:
            found.remove(column)
    if cells < rows:
        return []
    for column in found:
        name = identifier(table.column(column, "by"))
        labels = query(f"select distinct coalesce({name}::varchar, '') from {table.sql}")
        _require_addable(table, column, {label for (label,) in labels})
    return found


def _is_addable(name: str, labels: set[str]) -> bool:
    return len(labels) < 2 or not (
        _NO_DIMENSION.fullmatch(name) or any(map(_NO_CATEGORY.fullmatch, labels))
    )


def _require_addable(table: Table, name: str, labels: set[str]) -> None:
    if not _is_addable(name, labels):
        raise PopsmithError(
            f"{table.name} has more than one row for a zone and category, told apart by '{name}': "
            f"{listing(sorted(labels))}. Adding them up would count people again. Keep one, in a "
            "model or with the file's `where` option, or list the column under `by`."
        )
