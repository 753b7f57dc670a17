"""The step `impute`: draws the blanks that should hold a value from donors in the same stratum."""

from dataclasses import replace

import sqlglot
from sqlglot import exp

from popsmith.core.sql_text import identifier
from popsmith.prepare.attributes import Attributes
from popsmith.prepare.program import Change, Draw
from popsmith.prepare.settings import Impute

NO_HOUSEHOLD = "no_household"


class Imputation:
    def __init__(self, attributes: Attributes, key: list[str]) -> None:
        self.program, self.attributes, self.key = attributes.program, attributes, key

    def impute(self, settings: dict[str, Impute]) -> None:
        """Attributes that a rule reads draw one after another, so that it sees each result."""
        program = self.program
        by_name = {
            program.column(name): list(map(program.column, own.by))
            for name, own in settings.items()
        }
        rules = {name: own.such_that for name, own in settings.items() if own.such_that}
        holding = {
            column: {
                name: text
                for name, text in rules.items()
                if program.column(name) == column or _mentions(text, column)
            }
            for column in by_name
        }
        self._impute({name: by for name, by in by_name.items() if not holding[name]}, {})
        for name, by in by_name.items():
            if holding[name]:
                self._impute({name: by}, holding[name])

    def _impute(self, by_name: dict[str, list[str]], rules: dict[str, str]) -> None:
        program, household = self.program, self.program.household
        of_homes = [
            n
            for n in map(program.table.find, household.columns if household else [])
            if n in by_name
        ]
        weight = self.attributes.rules.weight and program.column(self.attributes.rules.weight)
        self._share_within_households(of_homes, "taken from another member")
        rule = " and ".join(program.condition(t, f"{name}.such_that") for name, t in rules.items())
        draws = []
        for name, by in by_name.items():
            roles = {column: role for role, column in self.attributes.columns_of(name).items()}
            for label, draw in self._draws(name, by):
                if rule:
                    own = self.attributes.about(roles[draw.column], rule)
                    read = {c.name for c in sqlglot.parse_one(own, "duckdb").find_all(exp.Column)}
                    draw = replace(draw, rule=own, rule_reads=sorted(read - {draw.column}))
                if name in of_homes:
                    draw = self._once_per_household(draw)
                draws.append((label, replace(draw, weight=weight)))
        if not draws:
            return
        values = program.draw([draw for _, draw in draws])
        program.change(
            [
                Change(rule, draw.column, draw.when, value, is_missing=True)
                for (rule, draw), value in zip(draws, values, strict=True)
            ]
        )
        self._share_within_households(of_homes, "drawn for the household")
        program.change(
            [
                self.attributes.copy(name, role)
                for name in by_name
                for role in self.attributes.others.get(name, {})
            ]
        )

    def _share_within_households(self, names: list[str], rule: str) -> None:
        program, changes = self.program, []
        for name in names:
            home = program.home()
            assert home
            known = program.hidden(home.over("min", identifier(name)))
            when = f"{self.attributes.is_missing(name)} and {known} is not null"
            changes.append(Change(rule, name, when, known, is_missing=True))
        program.change(changes)

    def _once_per_household(self, draw: Draw) -> Draw:
        """One member stands for each household: the head, else the first by key."""
        program = self.program
        home, household = program.home(), program.household
        assert home and household
        applies = (
            f"({identifier(draw.column)} is not null or {self.attributes.is_missing(draw.column)})"
        )
        order = [
            f"{applies} desc",
            *([f"{home.head} desc"] if home.head else []),
            *map(identifier, self.key),
        ]
        window = f"partition by {home.partition} order by {', '.join(order)}"
        stands = f"_popsmith_stands_{len(program.stages)}"
        program.compute({stands: f"row_number() over ({window}) = 1"})
        key = list(map(program.column, household.id))
        for column in key:
            program.require(NO_HOUSEHOLD, column, f"{identifier(column)} is null")
        return replace(draw, when=f"{draw.when} and {stands}", is_donor=stands, key=key)

    def _draws(self, name: str, by: list[str]) -> list[tuple[str, Draw]]:
        """A role that is the person does not draw: it takes what the person has drawn."""
        draws, is_open = [], self.attributes.is_missing(name)
        for role, other in self.attributes.others.get(name, {}).items():
            same, theirs = self.attributes.same_person(role), identifier(other)
            strata = [self.attributes.columns_of(column).get(role, column) for column in by]
            draws.append(
                _draw(other, f"{self.attributes.is_missing(other)} and not {same}", strata)
            )
            if name in self.attributes.categories:
                is_bound = f"({same} and {theirs} is not null)"
                known = f"cast_to_type({theirs}, {self.attributes.coarse(name)})::varchar"
                coarse = f"{self.attributes.coarse(name)}::varchar"
                within = Draw(name, f"{is_open} and {is_bound}", known, coarse, [name])
                draws.append((f"drawn within the category of {role}", within))
                is_open += f" and not {is_bound}"
        return [_draw(name, is_open, by), *draws]


def _mentions(condition: str, column: str) -> bool:
    try:
        tree = sqlglot.parse_one(condition, dialect="duckdb")
    except sqlglot.errors.SqlglotError:
        return False  # its own attribute's draw explains it
    return any(node.name.casefold() == column.casefold() for node in tree.find_all(exp.Column))


def _draw(column: str, when: str, by: list[str]) -> tuple[str, Draw]:
    values = ", ".join(f"{identifier(name)}::varchar" for name in by)
    stratum = f"[{values}]::varchar" if by else "''"
    return f"drawn by {', '.join(by)}" if by else "drawn", Draw(
        column, when, stratum, stratum, list(dict.fromkeys([column, *by]))
    )
