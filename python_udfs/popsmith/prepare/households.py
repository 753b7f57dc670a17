"""Lets a rule look at its row's household, through aggregates and `head(...)`."""

from collections.abc import Callable
from dataclasses import dataclass

import sqlglot
from sqlglot import exp

from popsmith.core.errors import PopsmithError

_AGGREGATES: dict[type, str] = {
    exp.Count: "count",
    exp.CountIf: "count_if",
    exp.Sum: "sum",
    exp.Avg: "avg",
    exp.Min: "min",
    exp.Max: "max",
    exp.LogicalOr: "bool_or",
    exp.LogicalAnd: "bool_and",
}


@dataclass(frozen=True)
class Home:
    """SQL for the columns that identify a household, and for whether a row is its head."""

    partition: str
    head: str | None

    def over(self, aggregate: str, value: str, where: str = "true") -> str:
        rows = f"filter (where {where}) over (partition by {self.partition})"
        if aggregate in ("sum", "avg"):
            # Sorted, so that the order of the rows cannot change the last digit.
            return f"list_{aggregate}(list_sort(list({value}) {rows}))"
        return f"{aggregate}({value}) {rows}"


@dataclass(frozen=True)
class Look:
    """One aggregate over the household, with its parts as checked SQL."""

    home: Home
    aggregate: str
    value: str
    where: str
    written: str


def with_household_columns(
    text: str,
    setting: str,
    home: Callable[[], Home | None],
    checked: Callable[[str], str],
    as_column: Callable[[Look], str],
) -> str:
    """`text` with each look at the household replaced by a column from `as_column`."""
    try:
        tree = sqlglot.parse_one(text, dialect="duckdb")
    except sqlglot.errors.SqlglotError:
        return text  # the usual check explains it

    def replace(node: exp.Expr) -> exp.Expr:
        call = node.this if isinstance(node, exp.Filter) else node
        is_head = isinstance(call, exp.Anonymous) and call.name.lower() == "head"
        if not (is_head or type(call) in _AGGREGATES) or node.find_ancestor(exp.Window, exp.Query):
            return node
        if (own := home()) is None or (is_head and not own.head):
            needed = "household.head" if is_head else "household.id"
            raise PopsmithError(
                f"{setting} is `{text}`, but `{node.sql('duckdb')}` looks beyond one row. To look "
                f"at the household, give the rule `{needed}`."
            )
        arguments = call.expressions if is_head else [call.this or exp.Star(), *call.expressions]
        if len(arguments) != 1:
            raise PopsmithError(
                f"{setting} is `{text}`, but `{call.sql('duckdb')}` takes one value."
            )
        value = "1" if isinstance(arguments[0], exp.Star) else checked(arguments[0].sql("duckdb"))
        where = "true" if call is node else checked(node.expression.this.sql("duckdb"))
        if is_head:
            where = f"{where} and {own.head}"
        aggregate = "min" if is_head else _AGGREGATES[type(call)]
        written = node.sql("duckdb", normalize_functions="lower")
        return exp.column(as_column(Look(own, aggregate, value, where, written)), quoted=True)

    changed = tree.transform(replace)
    return text if changed == tree else changed.sql("duckdb")
