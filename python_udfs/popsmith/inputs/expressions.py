"""Checks a user's SQL: one repeatable expression over the known columns of one row."""

import re
from dataclasses import dataclass

import sqlglot
from sqlglot import exp

from popsmith.core.errors import PopsmithError
from popsmith.inputs.tables import Table, find_column

_BEYOND_ONE_ROW = (exp.Query, exp.AggFunc, exp.Window, exp.Star, exp.Columns, exp.Unnest, exp.Table)
_NOT_AN_EXPRESSION = (exp.Alias, exp.Command, exp.Placeholder, exp.Parameter, exp.PositionalColumn)
_UNREPEATABLE = (exp.Rand, exp.Uuid, exp.CurrentDate, exp.CurrentTime, exp.CurrentTimestamp)
_UNREPEATABLE_NAMES = re.compile(
    "now|today|nextval|currval|setseed|getenv|getvariable|current_.*|get_current_.*|.*uuid.*"
    "|transaction_timestamp",
    re.IGNORECASE,
)
_ARITHMETIC = (exp.Add, exp.Sub, exp.Mul, exp.Div, exp.IntDiv, exp.Mod, exp.Neg, exp.Literal)


@dataclass(frozen=True)
class Expression:
    sql: str  # written afresh from the parse tree, with every column quoted
    columns: list[str]


def parse_expression(text: str, tables: list[Table], setting: str) -> Expression:
    return _resolve(_parse(text, setting), tables, setting)


def parse_condition(text: str, tables: list[Table], setting: str) -> Expression:
    """DuckDB would take any number but 0 as true, so a condition has to be boolean itself."""
    tree = _parse(text, setting)
    expression = _resolve(tree, tables, setting)
    top = tree.unnest()
    is_value = isinstance(top, _ARITHMETIC)
    if isinstance(top, exp.Column):
        table, column = find_column(tables, expression.columns[0], setting)
        is_value = table.type_of(column) not in (None, "BOOLEAN")
    if is_value:
        raise PopsmithError(
            f"{setting} is `{text}`, which is a value and not a condition. Compare it with "
            "something, as in `cars >= 1`."
        )
    return expression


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


def _resolve(tree: exp.Expr, tables: list[Table], setting: str) -> Expression:
    columns: dict[str, None] = {}

    def quote(node: exp.Expr) -> exp.Expr:
        if not isinstance(node, exp.Column):
            return node
        # There is only one table, so a dot is part of the name, as in N.Cars.
        _, column = find_column(tables, ".".join(part.name for part in node.parts), setting)
        columns[column] = None
        return exp.column(column, quoted=True)

    return Expression(tree.transform(quote).sql("duckdb", comments=False), list(columns))
