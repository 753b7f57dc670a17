"""The steps on categorical attributes: reconcile, not applicable, impute and harmonise.

A blank is NULL from the first stage on. Flags remember which blanks do not apply; `impute` fills
the others, so that in the end NULL means "not applicable".
"""

from dataclasses import replace

import sqlglot
from sqlglot import exp

from popsmith.core.errors import PopsmithError, suggestion
from popsmith.core.sql_text import identifier, literal
from popsmith.prepare.program import Change, Draw, Program, assignment
from popsmith.prepare.settings import Impute, NotApplicable, Rules

UNMAPPED = "unmapped"
NO_HOUSEHOLD = "no_household"
PERSON = "person"


class Attributes:
    def __init__(self, program: Program, rules: Rules, key: list[str]) -> None:
        self.program, self.rules, self.key = program, rules, key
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
        if isinstance(blank, dict):
            named = {program.column(name): codes for name, codes in blank.items()}
            # A role shares the person's codes unless it has its own.
            blanks = {
                c: own for n, own in named.items() for c in self.columns_of(n).values()
            } | named
        else:
            blanks = {c: blank for name in self.names for c in self.columns_of(name).values()}
            self._warn_of_shared_codes(list(blanks), blank)
        for name, classes in self.categories.items():
            fine = [code for members in classes.values() for code in members]
            for role, column in self.columns_of(name).items():
                codes = [*(fine if role == PERSON else classes), *blanks.get(column, [])]
                is_bad = f"{identifier(column)} is not null and not {program.is_in(column, codes)}"
                program.require(UNMAPPED, column, is_bad)
        program.change(
            [
                Change("blank code", c, program.is_in(c, own), "null")
                for c, own in blanks.items()
                if own
            ]
        )

    def _warn_of_shared_codes(self, columns: list[str], codes: list[str]) -> None:
        """A code for one column may be an ordinary value of another, as 9 is an age."""
        program, known = self.program, self.program.source.types or {}
        numbers = {int(code) for code in codes if code.isdecimal()}
        suspects = [
            (column, code)
            for column in columns
            if len(columns) > 1 and column in known and program.table.could_be_numeric(column)
            for code in sorted(numbers)
            if not {code - 1, code + 1} & numbers
        ]
        tests = [
            " and ".join(f"bool_or({identifier(column)} = {code + k})" for k in (-1, 0, 1))
            for column, code in suspects
        ]
        found = (
            tests
            and program.catalog.query(f"select {', '.join(tests)} from {program.source.sql}")[0]
        )
        for (column, code), is_inside in zip(suspects, found, strict=True):
            if is_inside:
                program.warn(
                    "blank_code_among_values",
                    f"{code} lies among the values",
                    column,
                    f"{identifier(column)} = {code}",
                    f"have {code} in column '{column}', which `blank` erases although {code - 1} "
                    f"and {code + 1} are values there. Give `blank` its codes by column.",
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
        weight = self.rules.weight and program.column(self.rules.weight)
        self._share_within_households(of_homes, "taken from another member")
        rule = " and ".join(program.condition(t, f"{name}.such_that") for name, t in rules.items())
        draws = []
        for name, by in by_name.items():
            roles = {column: role for role, column in self.columns_of(name).items()}
            for label, draw in self._draws(name, by):
                if rule:
                    own = self._about(roles[draw.column], rule)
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
            [self._copy(name, role) for name in by_name for role in self.others.get(name, {})]
        )

    def _share_within_households(self, names: list[str], rule: str) -> None:
        program, changes = self.program, []
        for name in names:
            home = program.home()
            assert home
            known = program.hidden(home.over("min", identifier(name)))
            when = f"{self._is_missing(name)} and {known} is not null"
            changes.append(Change(rule, name, when, known, is_missing=True))
        program.change(changes)

    def _once_per_household(self, draw: Draw) -> Draw:
        """One member stands for each household: the head, else the first by key."""
        program = self.program
        home, household = program.home(), program.household
        assert home and household
        applies = f"({identifier(draw.column)} is not null or {self._is_missing(draw.column)})"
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
