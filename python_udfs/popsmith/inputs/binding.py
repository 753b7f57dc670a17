"""Tries a user's expression on its table's types and values, so that a mistake is explained."""

import re
from collections.abc import Iterator, Mapping

from sqlglot import exp

from popsmith.core.errors import PopsmithError
from popsmith.core.sql_text import Query, identifier, is_numeric_type, is_text_type, literal
from popsmith.inputs.amounts import DIGITS

_ORDERINGS = (exp.EQ, exp.NEQ, exp.GT, exp.GTE, exp.LT, exp.LTE, exp.NullSafeEQ, exp.NullSafeNEQ)
_RANKINGS = (exp.GT, exp.GTE, exp.LT, exp.LTE, exp.Between)
_COMPUTING = (
    *(exp.Add, exp.Sub, exp.Mul, exp.Div, exp.IntDiv, exp.Mod, exp.Neg, exp.Pow),
    *(exp.Abs, exp.Round, exp.Floor, exp.Ceil, exp.Sqrt, exp.Ln, exp.Log, exp.Exp),
)
_LARGEST_EXACT_DOUBLE = 2**53


def bound_type(tree: exp.Expr, types: Mapping[str, str], query: Query, subject: str) -> str:
    """The expression's type. `subject` starts a message: the setting, and what it says."""
    columns = "".join(f"unnest([null::{t}]) as {identifier(c)}, " for c, t in types.items())
    row = f"(select {columns} 1)"

    def type_of(node: exp.Expr) -> str:
        if isinstance(node, exp.Column):
            return types[node.name]
        if isinstance(node, exp.Literal):  # DuckDB reads quoted text as whatever it meets
            return "" if node.is_string else "DOUBLE"
        # Running it also converts its constants, which binding alone would not.
        sql = node.sql("duckdb", comments=False)
        return str(
            _tried(
                f"select typeof(v), v is null from (select {sql} as v from {row})",
                query,
                types,
                subject,
            )[0][0]
        )

    for pair in _compared(tree):
        kinds = [type_of(side) for side in pair]
        for (text, number), (kind, other) in ((pair, kinds), (pair[::-1], kinds[::-1])):
            if is_text_type(kind) and is_numeric_type(other):
                raise PopsmithError(_text_against_number(subject, text, number))
    return type_of(tree)


def require_computable(
    tree: exp.Expr, table: str, types: Mapping[str, str], query: Query, subject: str
) -> None:
    """A cast or a function can fail on one value among many. Comparing cannot."""
    nodes = tree.find_all(exp.Func, exp.Mul)
    if any(not isinstance(node, exp.Connector) for node in nodes):
        _tried(
            f"select count({tree.sql('duckdb', comments=False)}) from {table}",
            query,
            types,
            subject,
        )


def used_as_numbers(tree: exp.Expr, types: Mapping[str, str]) -> list[exp.Column]:
    """The text columns that are compared with a number, or computed with."""

    def is_number(node: exp.Expr) -> bool:
        if isinstance(node, exp.Column):
            return is_numeric_type(types[node.name])
        return node.is_number or isinstance(node, _COMPUTING)

    sides = [
        own
        for pair in _compared(tree)
        for side, other in (pair, pair[::-1])
        if any(map(is_number, _results(other)))
        for own in _results(side)
    ]
    for node in tree.walk():
        if isinstance(node, _COMPUTING):
            sides += [own for operand in node.iter_expressions() for own in _results(operand)]
        elif len(results := _results(node)) > 1 and any(map(is_number, results)):
            sides += results
    columns = {id(side): side for side in sides if isinstance(side, exp.Column)}
    return [column for column in columns.values() if is_text_type(types[column.name])]


def ranked_texts(tree: exp.Expr, types: Mapping[str, str]) -> Iterator[list[exp.Column]]:
    """Text columns that are ranked against each other. As text, '100' comes before '99'."""
    for node in list(tree.find_all(*_RANKINGS)):
        sides = [own.unnest() for own in node.iter_expressions()]
        columns = [own for own in sides if isinstance(own, exp.Column)]
        if len(columns) == len(sides) and all(is_text_type(types[own.name]) for own in columns):
            yield columns


def _results(node: exp.Expr) -> list[exp.Expr]:
    """The expressions among which `node` only chooses, or itself."""
    node = node.unnest()
    if isinstance(node, exp.Coalesce | exp.Greatest | exp.Least):
        choices = [node.this, *node.expressions]
    elif isinstance(node, exp.Case):
        choices = [*node.args["ifs"], node.args.get("default")]
    elif isinstance(node, exp.If):
        choices = [node.args["true"], node.args.get("false")]
    else:
        return [node]
    return [own for choice in choices if choice for own in _results(choice)]


def guard_text_columns(tree: exp.Expr, subject: str) -> None:
    """Makes the query itself refuse words against numbers: only DuckDB will know a CTE's types."""
    for pair in list(_compared(tree)):
        for column, number in (pair, pair[::-1]):
            is_exact = number.is_number and abs(number.to_py()) < _LARGEST_EXACT_DOUBLE
            if isinstance(column, exp.Column) and column.parent and is_exact:
                name = column.sql("duckdb")
                column.replace(
                    exp.maybe_parse(
                        f"case when (typeof({name}) = 'VARCHAR' or typeof({name}) like 'ENUM%') "
                        f"and not regexp_full_match({name}::varchar, {literal(DIGITS)}) "
                        f"then error({literal(_text_against_number(subject, column, number))}) "
                        f"when typeof({name}) = 'FLOAT' then {name}::varchar::double "
                        f"else {name}::double end",
                        dialect="duckdb",
                    )
                )


def _compared(tree: exp.Expr) -> Iterator[tuple[exp.Expr, exp.Expr]]:
    for node in tree.walk():
        if isinstance(node, _ORDERINGS):
            others = [node.expression]
        elif isinstance(node, exp.In):
            others = node.expressions
        elif isinstance(node, exp.Between):
            others = [node.args["low"], node.args["high"]]
        elif isinstance(node, exp.Case) and node.this:
            others = [branch.this for branch in node.args["ifs"]]
        else:
            continue
        if not node.find_ancestor(exp.Lambda, exp.Comprehension):
            yield from ((node.this.unnest(), other.unnest()) for other in others)


def _text_against_number(subject: str, text: exp.Expr, number: exp.Expr) -> str:
    shown = f"column '{text.name}'" if isinstance(text, exp.Column) else f"`{text.sql('duckdb')}`"
    return (
        f"{subject}, which compares the text in {shown} with a number, {number.sql('duckdb')}. Put "
        "a code in single quotes, or cast the column. If a code such as INAP makes text of a "
        "number, read it as missing. For a file's codes in place of value labels, set `numbers`."
    )


def _tried(
    sql: str, query: Query, types: Mapping[str, str], subject: str
) -> list[tuple[object, ...]]:
    try:
        return query(sql)
    except PopsmithError as error:
        found = re.search(r"Error: (.*?)(\.? You might need.*|\.)?$", str(error), re.M)
        columns = ", ".join(f"'{name}' is {kind}" for name, kind in types.items())
        raise PopsmithError(
            f"{subject}, which does not suit the columns that it reads ({columns or 'none'}): "
            f"{found[1] if found else error}. Change it, or cast the column; try_cast gives NULL "
            "for a value that cannot be converted."
        ) from None
