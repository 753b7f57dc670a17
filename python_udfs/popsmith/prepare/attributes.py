"""The steps on categorical attributes: reconcile, not applicable, impute and harmonise.

A blank is NULL from the first stage on. Flags remember which blanks do not apply; `impute` fills
the others, so that in the end NULL means "not applicable".
"""

import sqlglot
from sqlglot import exp

from popsmith.core.errors import PopsmithError, suggestion
from popsmith.core.sql_text import identifier, literal
from popsmith.prepare.program import Change, Draw, Program, assignment
from popsmith.prepare.settings import NotApplicable, Rules

UNMAPPED = "unmapped"
PERSON = "person"


class Attributes:
    def __init__(self, program: Program, rules: Rules) -> None:
        self.program, self.rules = program, rules
        column = program.column
        renamed = {column(name): other for name, other in rules.renamed.items()}
        # By attribute and role, the column that says the same of somebody else.
        self.others = {
            name: {
                role: column(settings.prefix + renamed.get(name, name))
                for role, settings in rules.roles.items()
            }
            for name in map(column, rules.shared)
        }
        self.categories = {column(name): classes for name, classes in rules.categories.items()}
        self.inapplicable: dict[str, list[str]] = {}
        self.names = self._named_in_the_rules()

    def columns_of(self, attribute: str) -> dict[str, str]:
        return {PERSON: attribute} | self.others.get(attribute, {})

    def read_blanks(self) -> None:
        program, blank = self.program, self.rules.blank
        for name, classes in self.categories.items():
            fine = [code for members in classes.values() for code in members]
            for role, column in self.columns_of(name).items():
                codes = [*(fine if role == PERSON else classes), *blank]
                is_bad = f"{identifier(column)} is not null and not {program.is_in(column, codes)}"
                program.require(UNMAPPED, column, is_bad)
        columns = [column for name in self.names for column in self.columns_of(name).values()]
        if blank:
            program.change(
                [Change("blank code", c, program.is_in(c, blank), "null") for c in columns]
            )

    def reconcile(self, roles: list[str]) -> None:
        for role in roles:
            same, changes = self._same_person(role), []
            for name, others in self.others.items():
                other = others[role]
                own, theirs, fine = identifier(name), identifier(other), self._fine(name, other)
                coarse = self._coarse(name)
                differs = f"{same} and {theirs} <> cast_to_type({coarse}, {theirs})"
                changes += [
                    self._copy(name, role),
                    Change(f"{role} gives way to the person", other, differs, coarse),
                    Change(
                        f"person taken from {role}",
                        name,
                        f"{same} and {own} is null and {fine} is not null",
                        fine,
                        is_missing=True,
                    ),
                ]
            self.program.change(changes)

    def not_applicable(self, rules: dict[str, NotApplicable]) -> None:
        program = self.program
        for rule, settings in rules.items():
            condition = program.condition(settings.where, rule)
            if settings.role:
                self._same_person(settings.role)
                cases = [(others[settings.role], condition) for others in self.others.values()]
            else:
                cases = [
                    (column, self._about(role, condition))
                    for name in settings.columns
                    for role, column in self.columns_of(program.column(name)).items()
                ]
            flags = program.change(
                [Change(rule, c, f"{self._is_missing(c)} and {holds}") for c, holds in cases]
            )
            for (column, _), flag in zip(cases, flags, strict=True):
                self.inapplicable.setdefault(column, []).append(flag)

    def impute(self, strata: dict[str, list[str]]) -> None:
        program = self.program
        by_name = {
            program.column(name): list(map(program.column, by)) for name, by in strata.items()
        }
        draws = [pair for name, by in by_name.items() for pair in self._draws(name, by)]
        if not draws:
            return
        values = program.draw([draw for _, draw in draws])
        program.change(
            [
                Change(rule, draw.column, draw.when, value, is_missing=True)
                for (rule, draw), value in zip(draws, values, strict=True)
            ]
        )
        program.change(
            [self._copy(name, role) for name in by_name for role in self.others.get(name, {})]
        )

    def harmonise(self, names: list[str]) -> None:
        program, changes = self.program, []
        for name in map(program.column, names):
            if name not in self.categories:
                raise PopsmithError(f"{program.path} names '{name}', which has no `categories`.")
            coarse = self._coarse(name)
            into = program.add_column(f"{name}_harmonised", coarse)
            changes.append(assignment("coarse category", into, coarse))
        program.change(changes)

    def _named_in_the_rules(self) -> list[str]:
        names = [*self.others, *self.categories]
        for step in self.rules.steps:
            names += step.impute or []
            names += [
                name for rule in (step.not_applicable or {}).values() for name in rule.columns
            ]
        return list(dict.fromkeys(map(self.program.column, names)))

    def _same_person(self, role: str) -> str:
        roles = self.rules.roles
        if role not in roles:
            raise PopsmithError(
                f"{self.program.path} names '{role}', which is not one of `roles`. "
                f"{suggestion(role, roles)}"
            )
        return f"coalesce({self.program.condition(roles[role].same_person, role)}, false)"

    def _is_missing(self, column: str) -> str:
        flags = "".join(f" and not {flag}" for flag in self.inapplicable.get(column, []))
        return f"{identifier(column)} is null{flags}"

    def _copy(self, name: str, role: str) -> Change:
        other = self.others[name][role]
        is_blank = f"{identifier(other)} is null and {identifier(name)} is not null"
        when = f"{self._same_person(role)} and {is_blank}"
        return Change(f"{role} taken from the person", other, when, self._coarse(name), True)

    def _coarse(self, name: str) -> str:
        """The person's value in the categories that the roles have."""
        if name not in self.categories:
            return identifier(name)
        return self._recode(name, self.categories[name])

    def _fine(self, name: str, other: str) -> str:
        """A role's value in the person's categories, where only one of them fits."""
        if name not in self.categories:
            return identifier(other)
        classes = self.categories[name].items()
        return self._recode(other, {fine[0]: [code] for code, fine in classes if len(fine) == 1})

    def _recode(self, column: str, sources: dict[str, list[str]]) -> str:
        are_numbers = all(code.removeprefix("-").isdecimal() for code in sources)
        keeps_zeros = any(code.startswith("0") and len(code) > 1 for code in sources)
        whens = " ".join(
            f"when {self.program.is_in(column, codes)} "
            f"then {code if are_numbers and not keeps_zeros else literal(code)}"
            for code, codes in sources.items()
        )
        return f"(case {whens} end)" if whens else "null"

    def _about(self, role: str, condition: str) -> str:
        """A condition on the person, asked of a role instead."""

        def rename(node: exp.Expr) -> exp.Expr:
            if isinstance(node, exp.Column) and role in self.others.get(node.name, {}):
                return exp.column(self.others[node.name][role], quoted=True)
            return node

        return sqlglot.parse_one(condition, dialect="duckdb").transform(rename).sql("duckdb")

    def _draws(self, name: str, by: list[str]) -> list[tuple[str, Draw]]:
        """A role that is the person does not draw: it takes what the person has drawn."""
        draws, is_open = [], self._is_missing(name)
        for role, other in self.others.get(name, {}).items():
            same, theirs = self._same_person(role), identifier(other)
            strata = [self.columns_of(column).get(role, column) for column in by]
            draws.append(_draw(other, f"{self._is_missing(other)} and not {same}", strata))
            if name in self.categories:
                is_bound = f"({same} and {theirs} is not null)"
                known = f"cast_to_type({theirs}, {self._coarse(name)})::varchar"
                coarse = f"{self._coarse(name)}::varchar"
                within = Draw(name, f"{is_open} and {is_bound}", known, coarse, [name])
                draws.append((f"drawn within the category of {role}", within))
                is_open += f" and not {is_bound}"
        return [_draw(name, is_open, by), *draws]


def _draw(column: str, when: str, by: list[str]) -> tuple[str, Draw]:
    values = ", ".join(f"{identifier(name)}::varchar" for name in by)
    stratum = f"[{values}]::varchar" if by else "''"
    return f"drawn by {', '.join(by)}" if by else "drawn", Draw(
        column, when, stratum, stratum, list(dict.fromkeys([column, *by]))
    )
