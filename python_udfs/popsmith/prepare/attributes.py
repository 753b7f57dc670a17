"""Categorical attributes and their roles, with the steps reconcile, not applicable and harmonise.

A blank is NULL from the first stage on. Flags remember which blanks do not apply; `impute` fills
the others, so that in the end NULL means "not applicable".
"""

import sqlglot
from sqlglot import exp

from popsmith.core.errors import PopsmithError, suggestion
from popsmith.core.sql_text import identifier, literal
from popsmith.prepare.program import Change, Program, assignment
from popsmith.prepare.settings import NotApplicable, Rules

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

    def reconcile(self, roles: list[str]) -> None:
        for role in roles:
            same, changes = self.same_person(role), []
            for name, others in self.others.items():
                other = others[role]
                own, theirs, fine = identifier(name), identifier(other), self._fine(name, other)
                coarse = self.coarse(name)
                differs = f"{same} and {theirs} <> cast_to_type({coarse}, {theirs})"
                changes += [
                    self.copy(name, role),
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
                self.same_person(settings.role)
                cases = [(others[settings.role], condition) for others in self.others.values()]
            else:
                cases = [
                    (column, self.about(role, condition))
                    for name in settings.columns
                    for role, column in self.columns_of(program.column(name)).items()
                ]
            flags = program.change(
                [Change(rule, c, f"{self.is_missing(c)} and {holds}") for c, holds in cases]
            )
            for (column, _), flag in zip(cases, flags, strict=True):
                self.inapplicable.setdefault(column, []).append(flag)

    def harmonise(self, names: list[str]) -> None:
        program, changes = self.program, []
        for name in map(program.column, names):
            if name not in self.categories:
                raise PopsmithError(f"{program.path} names '{name}', which has no `categories`.")
            coarse = self.coarse(name)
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

    def same_person(self, role: str) -> str:
        roles = self.rules.roles
        if role not in roles:
            raise PopsmithError(
                f"{self.program.path} names '{role}', which is not one of `roles`. "
                f"{suggestion(role, roles)}"
            )
        return f"coalesce({self.program.condition(roles[role].same_person, role)}, false)"

    def is_missing(self, column: str) -> str:
        flags = "".join(f" and not {flag}" for flag in self.inapplicable.get(column, []))
        return f"{identifier(column)} is null{flags}"

    def copy(self, name: str, role: str) -> Change:
        other = self.others[name][role]
        is_blank = f"{identifier(other)} is null and {identifier(name)} is not null"
        when = f"{self.same_person(role)} and {is_blank}"
        return Change(f"{role} taken from the person", other, when, self.coarse(name), True)

    def coarse(self, name: str) -> str:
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

    def about(self, role: str, condition: str) -> str:
        """A condition on the person, asked of a role instead."""

        def rename(node: exp.Expr) -> exp.Expr:
            if isinstance(node, exp.Column) and role in self.others.get(node.name, {}):
                return exp.column(self.others[node.name][role], quoted=True)
            return node

        return sqlglot.parse_one(condition, dialect="duckdb").transform(rename).sql("duckdb")
