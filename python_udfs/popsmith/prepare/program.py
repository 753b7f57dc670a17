"""A preparation as it is built up: stages that change columns, and the flags that audit them.

Every change sets one bit of a hidden column, so the audit is a count of bits.
"""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from popsmith.core.sql_text import identifier, literal
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.expressions import parse_condition, parse_expression
from popsmith.inputs.tables import Table

_BITS_PER_MASK = 62


@dataclass(frozen=True)
class Change:
    """Flags the rows where `when` holds, and gives them `value` if there is one."""

    rule: str
    column: str
    when: str
    value: str | None = None
    is_missing: bool = False  # whether it fills a value that should have been there


@dataclass(frozen=True)
class Draw:
    """Rows where `when` holds draw among the rows whose `donor_stratum` is their `stratum`."""

    column: str
    when: str
    stratum: str
    donor_stratum: str
    reads: list[str]  # the column, and those in `donor_stratum`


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

    @property
    def table(self) -> Table:
        return Table(self.source.name, "", self.types)

    def keep(self, rules: dict[str, str]) -> dict[str, str]:
        """Each rule's condition, tried on the rows that the rules before it keep."""
        conditions, rows = {}, self.source
        for rule, text in rules.items():
            parsed = parse_condition(text, [rows], f"{self.path}.keep.{rule}", self.catalog.query)
            conditions[rule] = f"({parsed.sql})"
            rows = replace(rows, sql=f"(from {rows.sql} where {parsed.sql})")
        return conditions

    def column(self, name: str) -> str:
        return self.table.column(name, self.path)

    def condition(self, text: str, setting: str) -> str:
        parsed = parse_condition(text, [self.table], f"{self.path}.{setting}", self.catalog.query)
        return f"({parsed.sql})"

    def expression(self, text: str, setting: str) -> str:
        parsed = parse_expression(text, [self.table], f"{self.path}.{setting}", self.catalog.query)
        return f"({parsed.sql})"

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
        elif existing := self.table.find(name):
            return existing
        else:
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
        if branches:
            cases = {
                name: f"case {' '.join(own)} else {name} end" for name, own in branches.items()
            }
            self.stages.append({"replaced": cases})
        return flags


def assignment(rule: str, column: str, value: str, where: str = "true") -> Change:
    """A change that counts only where it makes a difference."""
    name = identifier(column)
    return Change(
        rule, column, f"{where} and cast_to_type({value}, {name}) is distinct from {name}", value
    )
