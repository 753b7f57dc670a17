"""A preparation as it is built up: stages that change columns, and the flags that audit them.

Every change sets one bit of a hidden column, so the audit is a count of bits.
"""

import re
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from popsmith.core.errors import PopsmithError
from popsmith.core.sql_text import identifier, is_numeric_type, is_text_type, literal
from popsmith.inputs.amounts import as_number
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.expressions import Expression, parse_condition, parse_expression
from popsmith.inputs.tables import Table
from popsmith.prepare.households import Home, Look, with_household_columns
from popsmith.prepare.settings import Household

_BITS_PER_MASK = 62


@dataclass(frozen=True)
class Change:
    """Flags the rows where `when` holds, and gives them `value` if there is one."""

    rule: str
    column: str
    when: str
    value: str | None = None
    is_missing: bool = False  # whether it fills a value that should have been there
    result: str | None = None  # instead of `value`: the whole new column, of any type


@dataclass(frozen=True)
class Draw:
    """Rows where `when` holds draw among the rows whose `donor_stratum` is their `stratum`."""

    column: str
    when: str
    stratum: str
    donor_stratum: str
    reads: list[str]  # the column, and those in `donor_stratum`
    key: list[str] | None = None  # what a draw belongs to, if not to its row
    is_donor: str = "true"
    weight: str | None = None
    rule: str | None = None  # may not be false of the value drawn
    rule_reads: list[str] = field(default_factory=list)  # besides the column


@dataclass
class Program:
    catalog: Catalog
    source: Table
    types: dict[str, str] | None  # as they are after the stages so far
    step: str = ""
    path: str = ""  # of the step's settings, for messages
    stages: list[dict[str, Any]] = field(default_factory=list)
    audit: list[dict[str, Any]] = field(default_factory=list)
    checks: dict[str, dict[str, str]] = field(default_factory=dict)
    added: list[str] = field(default_factory=list)
    # Where a column that was set takes its values from. None if the source may lack them.
    copies: dict[str, Table | None] = field(default_factory=dict)
    household: Household | None = None
    warnings: list[dict[str, Any]] = field(default_factory=list)
    looks: int = 0  # at the household so far

    @property
    def table(self) -> Table:
        known = dict.fromkeys(self.source.types or [], self.source) | self.copies
        origins = {name: table for name, table in known.items() if table}
        return Table(
            self.source.name, "", self.types, problems=self.source.problems, origins=origins
        )

    def home(self) -> Home | None:
        if not self.household:
            return None
        ids = [identifier(self.column(name)) for name in self.household.id]
        head = self.household.head
        if head:
            head = parse_condition(
                head, [self.table], "rules.household.head", self.catalog.query
            ).sql
        return Home(", ".join(ids), head and f"coalesce({head}, false)")

    def keep(self, rules: dict[str, str]) -> dict[str, str]:
        """Each rule's condition, tried on the rows that the rules before it keep."""
        conditions: dict[str, str] = {}

        def kept() -> Table:
            copies = {name: table for name, table in self.copies.items() if table}
            rows = replace(self.source, types=self.types, origins=self.source.origins | copies)
            where = " and ".join(conditions.values())
            return replace(rows, sql=f"(from {rows.sql} where {where})") if where else rows

        for rule, text in rules.items():
            setting = f"{self.path}.keep.{rule}"
            conditions[rule] = self._parsed(
                parse_condition, text, setting, self.add_to_source, kept
            )
        return conditions

    def add_to_source(self, columns: dict[str, str]) -> None:
        """Hidden columns that see every row, before `keep`."""
        added = ", ".join(f"{sql} as {name}" for name, sql in columns.items())
        self.source = replace(self.source, sql=f"(select *, {added} from {self.source.sql})")

    def column(self, name: str) -> str:
        return self.table.column(name, self.path)

    def condition(
        self, text: str, setting: str, add: Callable[[dict[str, str]], None] | None = None
    ) -> str:
        """`add` takes the hidden columns that it needs. By default they become a stage."""
        setting = f"{self.path}.{setting}"
        return self._parsed(parse_condition, text, setting, add or self.compute, lambda: self.table)

    def expression(self, text: str, setting: str) -> str:
        setting = f"{self.path}.{setting}"
        return self._parsed(parse_expression, text, setting, self.compute, lambda: self.table)

    def hidden(self, sql: str, add: Callable[[dict[str, str]], None] | None = None) -> str:
        """A column for SQL over the household."""
        name, self.looks = f"_popsmith_home_{self.looks}", self.looks + 1
        if self.types is not None:
            self.types[name] = self.type_of(sql)
        (add or self.compute)({name: sql})
        return name

    def _parsed(
        self,
        parse: Callable[..., Expression],
        text: str,
        setting: str,
        add: Callable[[dict[str, str]], None],
        table: Callable[[], Table],
    ) -> str:
        """SQL for a user's text. Errors show that text, and no hidden column."""
        written: dict[str, str] = {}

        def checked(part: str) -> str:
            written[f"{setting} is `{part}`"] = f"{setting} is `{text}`"
            return f"({parse_expression(part, [self.table], setting, self.catalog.query).sql})"

        def as_column(look: Look) -> str:
            name = self._column_for(look, setting, add)
            written.update({identifier(name): look.written, f"'{name}'": f"`{look.written}`"})
            return name

        try:
            own = with_household_columns(text, setting, self.home, checked, as_column)
            written = {f"{setting} is `{own}`": f"{setting} is `{text}`"} | written
            return f"({parse(own, [table()], setting, self.catalog.query).sql})"
        except PopsmithError as error:
            message = str(error)
            for ours, theirs in written.items():
                message = message.replace(ours, theirs)
            raise PopsmithError(message) from None

    def _column_for(self, look: Look, setting: str, add: Callable[[dict[str, str]], None]) -> str:
        """Amounts that are text are added and ranked by their numbers."""
        column, value = self._text_column(look.value), look.value
        number = column and as_number(self.table, column, self.catalog.query)
        if look.aggregate in ("sum", "avg"):
            value = number or value
            if not number and is_text_type(self.type_of(value)):
                raise PopsmithError(
                    f"{setting} has `{look.written}`, but its values are text. Cast them."
                )
        if not (column and number and look.aggregate in ("min", "max")):
            return self.hidden(look.home.over(look.aggregate, value, look.where), add)
        # A label that states no amount comes last.
        last = "'inf'" if look.aggregate == "min" else "'-inf'"
        ranked = f"{value}, (coalesce({number}::double, {last}), {value})"
        name = self.hidden(look.home.over(f"arg_{look.aggregate}", ranked, look.where), add)
        self.copies[name] = self._copy(column, name)
        return name

    def _text_column(self, sql: str) -> str | None:
        """The column that `sql` merely names, if it is text with values from the source."""
        texts = (name for name in self.table.origins if is_text_type((self.types or {})[name]))
        return next((name for name in texts if sql == f"({identifier(name)})"), None)

    def _copy(self, column: str, name: str) -> Table:
        """The values that the source has for `column`, under another name."""
        origin = self.table.origins[column]
        return Table(
            origin.name,
            f"(select {identifier(column)} as {identifier(name)} from {origin.sql})",
            {name: origin.type_of(column) or ""},
            amounts={name: origin.amounts[column]} if column in origin.amounts else {},
        )

    def _origins_after(self, values: dict[str, str], where: str) -> dict[str, Table | None]:
        """A padded amount stays one where it is copied, or given whole numbers."""
        origins, copies = self.table.origins, {}
        for given, sql in values.items():
            name = self.table.find(given) or given
            is_whole = self.type_of(sql) in ("INTEGER", "BIGINT")
            is_padded = name in origins and name not in origins[name].amounts
            if sql == "(NULL)" or (is_whole and is_padded):
                continue
            replaces_all = _is_everywhere(where) or not self.table.find(name)
            column = self._text_column(sql)
            copies[name] = self._copy(column, name) if column and replaces_all else None
        return copies

    def warn(self, code: str, rule: str, column: str, when: str, message: str) -> None:
        """Audits the rows where `when` holds. In a build, `message` follows their number."""
        (flag,) = self.change([Change(rule, column, when)])
        self.warnings.append({"code": code, "column": column, "flag": flag, "message": message})

    def update(self, rule: str, values: dict[str, str], where: str = "true") -> None:
        """Sets or adds columns. Each takes its value's type, widened for any rows it leaves."""
        origins = self._origins_after(values, where)
        columns = {self.add_column(name, sql): sql for name, sql in values.items()}
        changes = [self._retyping(rule, name, sql, where) for name, sql in columns.items()]
        self.copies |= origins
        if self.types is not None:
            self.types |= {c.column: self.type_of(c.result) for c in changes if c.result}
        self.change(changes)

    def _retyping(self, rule: str, column: str, value: str, where: str) -> Change:
        name, is_everywhere = identifier(column), _is_everywhere(where)
        old, new = (self.types[column], self.type_of(value)) if self.types else ("", "")
        is_exact = re.fullmatch(r"\((NULL|TRUE|FALSE|'?-?\d+'?)\)", value)
        if value == "(NULL)" or (old and old == new) or (is_exact and not is_everywhere):
            return assignment(rule, column, value, where)
        if is_numeric_type(old) and is_numeric_type(new):
            differs = f"{value} is distinct from {name}"
        else:
            numbers = (f"try_cast({sql}::varchar as double)" for sql in (value, name))
            differs = (
                f"{value}::varchar is distinct from {name}::varchar "
                f"and ({' = '.join(numbers)}) is not true"
            )
        if is_everywhere:
            return Change(rule, column, differs, result=value)
        if is_numeric_type(old) and is_text_type(new):
            raise PopsmithError(
                f"{self.path}.{rule} gives text to some rows of column '{column}' of "
                f"{self.source.name}, which is {old}. Cast one of them, or set a new column."
            )
        if is_text_type(old):
            value = f"{value}::varchar"
        return Change(
            rule, column, f"{where} and {differs}", result=f"if({where}, {value}, {name})"
        )

    def type_of(self, sql: str) -> str:
        if self.types is None:
            return ""
        used = {name: kind for name, kind in self.types.items() if identifier(name) in sql}
        row = "".join(f"null::{kind} as {identifier(name)}, " for name, kind in used.items())
        return str(self.catalog.query(f"describe select {sql} from (select {row} 1)")[0][1])

    def is_in(self, column: str, codes: list[str]) -> str:
        """Codes are text. A column of numbers is compared with those that are numbers."""
        name = identifier(column)
        if self.types and self.table.could_be_numeric(column):
            numbers = [
                code for code in codes if code.removeprefix("-").replace(".", "", 1).isdecimal()
            ]
            return f"{name} in ({', '.join(numbers)})" if numbers else "false"
        return f"{name}::varchar in ({', '.join(map(literal, codes))})"

    def require(self, problem: str, column: str, is_bad: str) -> None:
        """Stops the build, before any stage, if a kept row of the source is bad."""
        if column not in self.added:
            self.checks.setdefault(problem, {})[column] = is_bad

    def add_column(self, name: str, sql: str) -> str:
        """An empty column for values like `sql`, unless the table has it. Gives its spelling."""
        if self.types is None:
            known = [column for column in self.added if column.casefold() == name.casefold()]
            if known or identifier(name) in sql:
                return name
            # A CTE may have it already.
            self.added.append(name)
            self.stages.append({"ensured": identifier(name), "like": f"if(false, {sql}, null)"})
            return name
        if existing := self.table.find(name):
            return existing
        self.types[name] = self.type_of(sql)
        self.added.append(name)
        self.compute({name: f"if(false, {sql}, null)"})
        return name

    def compute(self, columns: dict[str, str]) -> None:
        """Adds columns without auditing them."""
        self.stages.append({"columns": {identifier(name): sql for name, sql in columns.items()}})

    def draw(self, draws: list[Draw]) -> list[str]:
        """SQL for the value drawn by each, which the next stage may use."""
        name = f"_popsmith_drawn_{len(self.stages)}"
        self.stages.append({"draws": [asdict(draw) for draw in draws], "into": name})
        return [f"{name}[{number}]" for number in range(len(draws))]

    def change(self, changes: list[Change]) -> list[str]:
        """One stage: every change sees the row as it was. Gives the SQL that tests each flag."""
        masks: dict[str, list[str]] = {}
        branches: dict[str, list[str]] = {}
        flags = []
        for number, change in enumerate(changes):
            mask = f"_popsmith_flags_{len(self.stages)}_{number // _BITS_PER_MASK}"
            bit, name = 1 << number % _BITS_PER_MASK, identifier(change.column)
            flags.append(f"({mask} & {bit}::bigint <> 0)")
            masks.setdefault(mask, []).append(f"if({change.when}, {bit}::bigint, 0)")
            if change.value:
                branch = f"when {flags[-1]} then cast_to_type({change.value}, {name})"
                branches.setdefault(name, []).append(branch)
            self.audit.append(
                {
                    "step": self.step,
                    "rule": change.rule,
                    "column": change.column,
                    "flag": flags[-1],
                    "is_missing": change.is_missing,
                }
            )
        if changes:
            self.compute({mask: " + ".join(bits) for mask, bits in masks.items()})
        results = {identifier(c.column): c.result for c in changes if c.result}
        if branches or results:
            cases = {
                name: f"case {' '.join(own)} else {name} end" for name, own in branches.items()
            }
            self.stages.append({"replaced": cases | results})
        return flags


def _is_everywhere(where: str) -> bool:
    return where.lower() in ("true", "(true)")


def assignment(rule: str, column: str, value: str, where: str = "true") -> Change:
    """A change that counts only where it makes a difference."""
    name = identifier(column)
    return Change(
        rule, column, f"{where} and cast_to_type({value}, {name}) is distinct from {name}", value
    )
