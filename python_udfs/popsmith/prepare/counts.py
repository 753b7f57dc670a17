"""The steps on a household's counts: repairing censored ones, capping them, and weights.

`totals` is a tree. A total stands for the larger of its own value and the sum of its parts, so
somebody whom an inner total has already counted is not sought again for an outer one.
"""

from collections.abc import Callable

from popsmith.core.errors import PopsmithError, listing
from popsmith.core.sql_text import identifier, literal
from popsmith.prepare.program import Change, Program, assignment
from popsmith.prepare.settings import Cap, Rules, Weigh

NOT_A_COUNT = "not_a_count"
NOT_A_WEIGHT = "not_a_weight"
MOST_MEMBERS = 1000  # more is a code for "unknown", and would take as many rounds to share out
Value = Callable[[str], str]


class Counts:
    def __init__(self, program: Program, rules: Rules) -> None:
        self.program, self.rules = program, rules

    @property
    def totals(self) -> dict[str, list[str]]:
        """Looked up late, since a step may have added a part."""
        column = self.program.column
        return {column(name): [*map(column, parts)] for name, parts in self.rules.totals.items()}

    def repair(self, names: list[str]) -> None:
        program, totals = self.program, self.totals
        order = self._parts(names)
        tops = {program.column(name): top for name, top in self.rules.censored.items()}
        for rule, floors in (("raised where censored", tops), ("raised to meet a total", None)):
            raised = f"_popsmith_raised_{len(program.stages)}"
            program.compute({raised: _round_robin(order, totals, floors)})
            values = {name: f"{raised}[{place}]" for place, name in enumerate(order, 1)}
            program.change(
                [Change(rule, name, f"{v} > {identifier(name)}", v) for name, v in values.items()]
            )
        self._add_up("set to the sum of its parts", totals)

    def cap(self, cap: Cap) -> None:
        program, totals = self.program, self.totals
        total, order = program.column(cap.total), self._parts(cap.reduce)
        if outside := [name for name in order if total not in _ancestors(name, totals)]:
            raise PopsmithError(f"{program.path}: {listing(outside)} is no part of '{total}'.")
        rule, excess, changes = f"capped at {cap.at}", f"{identifier(total)} - {cap.at}", []
        taken = {}
        for name in order:
            taken[name] = f"greatest(least({identifier(name)}, {excess}), 0)"
            excess += f" - {identifier(name)}"
        for name in [*order, *totals]:
            own = [taken[part] for part in order if name in (part, *_ancestors(part, totals))]
            if own:
                changes.append(assignment(rule, name, " - ".join([identifier(name), *own])))
        program.change(changes)

    def weigh(self, weigh: Weigh) -> None:
        """A household of n has n chances to be in a sample of persons."""
        program = self.program
        size = identifier(self._count(weigh.size))
        if weigh.person_weight:
            column = program.column(weigh.person_weight)
            person = f"try_cast({identifier(column)} as double)"
            is_good = f"isfinite({person}) and {person} >= 0"
            program.require(NOT_A_WEIGHT, column, f"not coalesce({is_good}, false)")
        else:
            person = f"(1 / {weigh.sampling_fraction}::double)"
        problem = f"{program.path}: a household needs 1 person or more, but has {size} = "
        refusal = f"error(concat({literal(problem)}, coalesce({size}::varchar, 'NULL')))"
        weight = f"if({size} >= 1, {person} / {size}, {refusal})"
        program.add_column(weigh.into, f"{person} / {size}")
        program.update("person's weight over the size", {weigh.into: weight})

    def _count(self, name: str) -> str:
        program = self.program
        column = program.column(name)
        if not program.table.could_be_numeric(column):
            raise PopsmithError(
                f"{program.path} counts with column '{column}' of {program.source.name}, which is "
                f"{program.table.type_of(column)} and not a number. Cast it first."
            )
        return column

    def _parts(self, names: list[str]) -> list[str]:
        """The named columns, once every count is known to be usable."""
        program, totals = self.program, self.totals
        leaves = [part for parts in totals.values() for part in parts if part not in totals]
        for column in map(self._count, [*leaves, *totals]):
            count = identifier(column)
            is_bad = f"{count} > {MOST_MEMBERS} or {count} % 1 <> 0"
            unknown = "" if column in totals else f" or {count} is null or {count} < 0"
            program.require(NOT_A_COUNT, column, is_bad + unknown)
        columns = list(dict.fromkeys(map(program.column, names)))
        if strangers := [column for column in columns if column not in leaves]:
            raise PopsmithError(
                f"{program.path} names {listing(strangers)}, but takes only parts of `totals` "
                "that are not totals themselves."
            )
        return columns

    def _add_up(self, rule: str, totals: dict[str, list[str]]) -> None:
        self.program.change(
            [assignment(rule, total, _sum_of_parts(total, totals, _whole)) for total in totals]
        )


def _whole(column: str) -> str:
    return f"{identifier(column)}::integer"


def _ancestors(name: str, totals: dict[str, list[str]]) -> list[str]:
    parent = next((total for total, parts in totals.items() if name in parts), None)
    return [parent, *_ancestors(parent, totals)] if parent else []


def _sum_of_parts(total: str, totals: dict[str, list[str]], value: Value) -> str:
    """`greatest` passes over NULL, so a total that is unknown is just its parts."""
    terms = [
        f"greatest({_whole(part)}, {_sum_of_parts(part, totals, value)})"
        if part in totals
        else value(part)
        for part in totals[total]
    ]
    return f"({' + '.join(terms)})"


def _round_robin(
    order: list[str], totals: dict[str, list[str]], tops: dict[str, int] | None
) -> str:
    """SQL for the list of the counts after one pass, or NULL where no total exceeds its parts.

    In turn, each count gains 1 if a total above it exceeds its parts and, given `tops`, if it is at
    its top. A round that changes nothing is the last, so the shortfall bounds the rounds.
    """

    def current(name: str) -> str:
        return f"_counts[{order.index(name) + 1}]" if name in order else _whole(name)

    def after_turn(place: int, name: str) -> str:
        if tops is not None and name not in tops:
            return current(name)
        is_short = " or ".join(
            f"{_whole(total)} > {_sum_of_parts(total, totals, current)}"
            for total in _ancestors(name, totals)
        )
        is_uncertain = f"{current(name)} >= {tops[name]}" if tops else "true"
        return f"{current(name)} + if(_turn[1] = {place} and {is_uncertain} and ({is_short}), 1, 0)"

    rounds = " + ".join(
        f"greatest({_whole(total)} - {_sum_of_parts(total, totals, _whole)}, 0)" for total in totals
    )
    n = len(order)
    # list_reduce wants its items and its state to be of one type, so a turn is a list too.
    turns = f"list_transform(range({n} * ({rounds})), lambda _i: [(_i % {n})::integer])"
    step = ", ".join(after_turn(place, name) for place, name in enumerate(order))
    start = ", ".join(map(_whole, order))
    after_pass = f"list_reduce({turns}, lambda _counts, _turn: [{step}], [{start}])"
    return f"case when {rounds} > 0 then {after_pass} end"
