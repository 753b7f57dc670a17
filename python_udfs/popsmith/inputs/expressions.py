"""Checks a user's SQL: one repeatable expression over the known columns of one row."""

import re
from contextlib import suppress
from dataclasses import dataclass

import sqlglot
from sqlglot import exp

from popsmith.core.errors import PopsmithError
from popsmith.core.sql_text import Query
from popsmith.inputs.amounts import as_number
from popsmith.inputs.binding import (
    bound_type,
    guard_text_columns,
    ranked_texts,
    require_computable,
    used_as_numbers,
)
from popsmith.inputs.tables import Table, find_column

_BEYOND_ONE_ROW = (exp.Query, exp.AggFunc, exp.Window, exp.Star, exp.Columns, exp.Unnest, exp.Table)
_NOT_AN_EXPRESSION = (exp.Alias, exp.Command, exp.Placeholder, exp.Parameter, exp.PositionalColumn)
_UNREPEATABLE = (exp.Rand, exp.Uuid, exp.CurrentDate, exp.CurrentTime, exp.CurrentTimestamp)
_UNREPEATABLE_NAMES = re.compile(
    "now|today|nextval|currval|setseed|getenv|getvariable|current_.*|get_current_.*|.*uuid.*"
    "|transaction_timestamp",
    re.IGNORECASE,
)
_BITWISE = (exp.BitwiseAnd, exp.BitwiseOr, exp.BitwiseNot)
_CONDITIONS = (exp.Predicate, exp.Connector, exp.Not)
_METHODS = {"isin": "in (...)", "c": "in (...)", "isna": "is null", "notna": "is not null"}
_ARITHMETIC = (exp.Add, exp.Sub, exp.Mul, exp.Div, exp.IntDiv, exp.Mod, exp.Neg, exp.Literal)


@dataclass(frozen=True)
class Expression:
    sql: str  # written afresh from the parse tree, with every column quoted
    columns: list[str]
    type: str | None  # None where it could not be bound


def parse_expression(
    text: str, tables: list[Table], setting: str, query: Query | None = None
) -> Expression:
    """With `query`, it is also tried on the tables."""
    tree, found = _resolve(_parse(text, setting), tables, setting)
    subject, types = f"{setting} is `{text}`", {c: t.type_of(c) or "" for c, t in found.items()}
    kind = None
    if any(table.types is None for table in found.values()):
        guard_text_columns(tree, subject)
    elif query and all(types.values()):
        alone = [[column] for column in used_as_numbers(tree, types)]
        for columns in [*alone, *ranked_texts(tree, types)]:
            numbers = [as_number(found[own.name], own.name, query) or "" for own in columns]
            for column, number in zip(columns, numbers, strict=True) if all(numbers) else ():
                column.replace(exp.maybe_parse(number, dialect="duckdb"))
        kind = bound_type(tree, types, query, subject)
        sources = {"" if c in table.added else table.sql for c, table in found.items()}
        if len(sources) == 1 and (source := sources.pop()):
            require_computable(tree, source, types, query, subject)
    elif isinstance(top := tree.unnest(), exp.Column):
        kind = types[top.name] or None
    return Expression(tree.sql("duckdb", comments=False), list(found), kind)


def parse_condition(
    text: str, tables: list[Table], setting: str, query: Query | None = None
) -> Expression:
    """DuckDB would take any number but 0 as true, so a condition has to be boolean itself."""
    condition = parse_expression(text, tables, setting, query)
    is_arithmetic = isinstance(_parse(text, setting).unnest(), _ARITHMETIC)
    if is_arithmetic or condition.type not in (None, "BOOLEAN", '"NULL"'):
        raise PopsmithError(
            f"{setting} is `{text}`, which is a value and not a condition. Compare it with "
            "something, as in `cars >= 1`."
        )
    return condition


def require_bound(text: str, table: Table, setting: str, query: Query) -> None:
    """For a data test's condition, which may also look at other tables, or at the clock."""
    with suppress(sqlglot.errors.SqlglotError):
        tree = sqlglot.parse_one(text, dialect="duckdb")
        if tree.find(exp.Query, exp.Lambda, exp.Anonymous, *_UNREPEATABLE):
            return
    parse_condition(text, [table], setting, query)


def _parse(text: str, setting: str) -> exp.Expr:
    try:
        trees = sqlglot.parse(text, dialect="duckdb")
    except sqlglot.errors.SqlglotError:
        raise PopsmithError(
            f"{setting} is `{text}`, which is not valid SQL. Put text in single quotes, and a "
            'column whose name has a space or is a keyword in double quotes: "Age Group" = 1.'
        ) from None
    tree = trees[0] if len(trees) == 1 else None
    if not isinstance(tree, exp.Condition | exp.Paren) or tree.find(*_NOT_AN_EXPRESSION):
        raise PopsmithError(f"{setting} is `{text}`, but it has to be one SQL expression.")
    if found := tree.find(*_BEYOND_ONE_ROW):
        raise PopsmithError(
            f"{setting} is `{text}`, but `{found.sql('duckdb')}` looks beyond one row. Compute it "
            "as a column of the table first."
        )
    # `a > 1 & a < 3` is read as `a > (1 & a) < 3`.
    for node in tree.find_all(*_BITWISE):
        operands = [child.unnest() for child in node.iter_expressions()]
        is_chained = isinstance(node.parent, exp.Predicate) and isinstance(
            node.parent.parent, exp.Predicate
        )
        if is_chained or any(isinstance(operand, _CONDITIONS) for operand in operands):
            raise PopsmithError(
                f"{setting} is `{text}`, but SQL joins conditions with `and`, `or` and `not`, in "
                "place of &, | and ~."
            )
    if habit := next(filter(None, map(_habit_from_elsewhere, tree.walk())), None):
        raise PopsmithError(f"{setting} is `{text}`, but {habit}.")
    for function in tree.find_all(exp.Func):
        is_named = isinstance(function, exp.Anonymous)
        if isinstance(function, _UNREPEATABLE) or (
            is_named and _UNREPEATABLE_NAMES.fullmatch(function.name)
        ):
            raise PopsmithError(
                f"{setting} is `{text}`, but `{function.sql('duckdb')}` can differ from one build "
                "to the next. Write its value instead."
            )
    return tree


def _habit_from_elsewhere(node: exp.Expr) -> str | None:
    """What SQL does instead of a form that pandas, R or plain English has."""
    operands = [child.unnest() for child in node.iter_expressions()]
    if isinstance(node, exp.Connector) and any(isinstance(o, exp.Literal) for o in operands):
        return "each side of `and` or `or` has to be a whole condition, as in `size in (1, 2)`"
    if isinstance(node, exp.EQ | exp.NEQ) and any(isinstance(o, exp.Null) for o in operands):
        return "nothing equals NULL. Write `is null` or `is not null`"
    if isinstance(node, exp.Anonymous) and node.name.lower() in _METHODS:
        return f"SQL writes `{node.name}` as `{_METHODS[node.name.lower()]}`"
    return None


def _resolve(
    tree: exp.Expr, tables: list[Table], setting: str
) -> tuple[exp.Expr, dict[str, Table]]:
    """The tree with its columns quoted, and the table of each."""
    columns: dict[str, Table] = {}

    def quote(node: exp.Expr) -> exp.Expr:
        if not isinstance(node, exp.Column):
            return node
        # There is only one table, so a dot is part of the name, as in N.Cars.
        name = ".".join(part.name for part in node.parts)
        try:
            table, column = find_column(tables, name, setting)
        except PopsmithError as error:
            if name.lower() in ("none", "nan", "na", "np.nan"):
                raise PopsmithError(f"{error} A missing value is tested by `is null`.") from None
            hint = (
                f" For text, use single quotes: '{name}'." if node.this.args.get("quoted") else ""
            )
            raise PopsmithError(f"{error}{hint}") from None
        columns[column] = table
        return exp.column(column, quoted=True)

    return tree.transform(quote), columns
