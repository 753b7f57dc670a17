"""Translates a control's pandas expression into SQL. It is parsed, and never run.

In pandas a comparison with a missing value is false, so `!=` and `~` are then true. In SQL it is
NULL, which counts as false until it is negated; so negation is `is not true`.
"""

import ast
import math
import re
from dataclasses import dataclass
from typing import NoReturn

from sqlglot.dialects.duckdb import DuckDB

from popsmith.core.errors import PopsmithError
from popsmith.core.sql_text import identifier, literal

_COMPARISONS = {ast.Eq: "=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "="}
_ARITHMETIC = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}
_CONSTANTS = {"inf": math.inf, "Inf": math.inf, "nan": math.nan, "NaN": math.nan}
_TESTS = {"isna": "is null", "isnull": "is null", "notna": "is not null", "notnull": "is not null"}
_KEYWORDS = {*DuckDB.Tokenizer.KEYWORDS, *map(str.upper, DuckDB.Generator.RESERVED_KEYWORDS)}
Constant = str | int | float | None


@dataclass(frozen=True)
class Translated:
    where: str | None
    sum: str | None  # a column that is totalled, instead of counting rows
    columns: list[str]


def translate_expression(text: str, table: str) -> Translated:
    """`table` is households or persons."""
    try:
        tree = ast.parse(text.strip(), mode="eval").body
    except (SyntaxError, ValueError, RecursionError):
        raise PopsmithError("it is not a Python expression") from None
    reader = _Reader(table)
    tree = _without_casts(tree)
    if column := reader.column(tree):
        return Translated(None, column, [column])
    if isinstance(tree, ast.BinOp) and isinstance(tree.op, ast.Mult):
        for amount, other in ((tree.left, tree.right), (tree.right, tree.left)):
            if _is_condition(other) and (column := reader.column(amount)):
                return Translated(reader.condition(other), column, list(reader.columns))
    return Translated(reader.condition(tree), None, list(reader.columns))


def sql_name(name: str) -> str:
    """Quoted only where it has to be, so that the settings stay readable."""
    is_plain = re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name) and name.upper() not in _KEYWORDS
    return name if is_plain else identifier(name)


class _Reader:
    def __init__(self, table: str) -> None:
        self._table, self.columns = table, dict[str, None]()

    def column(self, node: ast.expr) -> str | None:
        match node:
            case ast.Attribute(ast.Name(table), name) | ast.Subscript(
                ast.Name(table), ast.Constant(str(name))
            ) if table in ("households", "persons", "df"):
                if table not in (self._table, "df"):
                    raise PopsmithError(f"it reads `{table}`, but its seed_table is {self._table}")
                self.columns[name] = None
                return name
        return None

    def condition(self, node: ast.expr, within: type | None = None) -> str:
        node = _without_casts(node)
        match node:
            case ast.BinOp(left, ast.BitAnd() | ast.Mult() | ast.BitOr() as operator, right) if (
                _is_condition(node)
            ):
                word = "or" if isinstance(operator, ast.BitOr) else "and"
                kind = ast.BitOr if word == "or" else ast.BitAnd
                joined = f"{self.condition(left, kind)} {word} {self.condition(right, kind)}"
                return joined if within in (None, kind) else f"({joined})"
            case ast.UnaryOp(ast.Invert(), operand):
                return f"({self.condition(operand)}) is not true"
            case ast.Compare(left, [operator], [right]):
                return self._comparison(left, operator, right)
            case ast.Compare():
                raise PopsmithError("it chains comparisons; put each in brackets beside & or |")
            case ast.Call(ast.Attribute(owner, method), arguments, []):
                sql = self._test(owner, method, arguments, node)
                return f"({sql})" if within and " or " in sql else sql
            case ast.Constant(True):
                return "true"
        if column := self.column(node):
            return f"{sql_name(column)}::boolean"
        _refuse(node)

    def _comparison(self, left: ast.expr, operator: ast.cmpop, right: ast.expr) -> str:
        if isinstance(operator, ast.NotEq):
            if _is_constant(right) and _is_finite(value := _constant(right)):
                return f"{self._value(left)} is distinct from {_sql(value)}"
            return f"({self._comparison(left, ast.Eq(), right)}) is not true"
        if not (sign := _COMPARISONS.get(type(operator))):
            raise PopsmithError("`in` and `is` do not compare a column's values; use `.isin`")
        if _is_constant(left):
            left, sign, right = right, _MIRRORED[sign], left
        if not _is_constant(right):
            return f"{self._value(left)} {sign} {self._value(right)}"
        value, subject = _constant(right), self._value(left)
        if _is_finite(value):
            return f"{subject} {sign} {_sql(value)}"
        holds_for_all = (value == math.inf and "<" in sign) or (value == -math.inf and ">" in sign)
        return f"{subject} is not null" if holds_for_all else "false"

    def _test(
        self, owner: ast.expr, method: str, arguments: list[ast.expr], whole: ast.expr
    ) -> str:
        if isinstance(owner, ast.Name) and owner.id in ("np", "pd") and len(arguments) == 1:
            owner, method, arguments = arguments[0], {"isnan": "isna"}.get(method, method), []
        if method in _TESTS and not arguments:
            return f"{self._value(owner)} {_TESTS[method]}"
        if method == "between" and len(arguments) == 2:
            low, high = arguments
            ends = ((ast.GtE(), low), (ast.LtE(), high))
            return " and ".join(self._comparison(owner, *end) for end in ends)
        if method == "isin" and len(arguments) == 1:
            subject, values = self._value(owner), _listed(arguments[0])
            listed = ", ".join(_sql(value) for value in values if _is_finite(value))
            tests = [f"{subject} in ({listed})"] * bool(listed)
            tests += [f"{subject} is null"] * any(v is None or v != v for v in values)
            return " or ".join(tests) or "false"
        _refuse(whole)

    def _value(self, node: ast.expr) -> str:
        if column := self.column(node):
            return sql_name(column)
        if _is_constant(node) and _is_finite(value := _constant(node)):
            return _sql(value)
        if _is_condition(node):
            return f"(({self.condition(node)}) is true)::integer"
        match node:
            case ast.BinOp(left, operator, right) if type(operator) in _ARITHMETIC:
                # As doubles, which neither overflow nor round a quotient.
                sign = _ARITHMETIC[type(operator)]
                return f"({self._value(left)}::double {sign} {self._value(right)})"
            case ast.Call(ast.Attribute(owner, "fillna"), [filling], []):
                return f"coalesce({self._value(owner)}, {self._value(filling)})"
        _refuse(node)


def _without_casts(node: ast.expr) -> ast.expr:
    """A condition counts the same as a number."""
    match node:
        case ast.Call(ast.Attribute(owner, "astype"), [_], []) | ast.BinOp(
            owner, ast.Mult(), ast.Constant(1)
        ) if _is_condition(owner):
            return owner
    return node


def _is_condition(node: ast.expr) -> bool:
    match _without_casts(node):
        case ast.Compare() | ast.UnaryOp(ast.Invert()) | ast.BinOp(_, ast.BitAnd() | ast.BitOr()):
            return True
        case ast.BinOp(left, ast.Mult(), right):
            return _is_condition(left) and _is_condition(right)
        case ast.Call(ast.Attribute(_, method)):
            return method in (*_TESTS, "isnan", "isin", "between")
    return False


def _is_constant(node: ast.expr) -> bool:
    match node:
        case ast.Constant(str() | int() | float() | None):
            return True
        case ast.Attribute(ast.Name("np"), name):
            return name in _CONSTANTS
        case ast.UnaryOp(ast.USub(), operand):
            return _is_constant(operand) and isinstance(_constant(operand), int | float)
    return False


def _constant(node: ast.expr) -> Constant:
    match node:
        case ast.Constant(str() | int() | float() | None as value):
            return value
        case ast.Attribute(ast.Name("np"), name) if name in _CONSTANTS:
            return _CONSTANTS[name]
        case ast.UnaryOp(ast.USub(), operand) if isinstance(
            number := _constant(operand), int | float
        ):
            return -number
    _refuse(node)


def _listed(node: ast.expr) -> list[Constant]:
    match node:
        case ast.List(items) | ast.Tuple(items) | ast.Set(items):
            return [_constant(item) for item in items]
        case ast.Call(ast.Name("list"), [inner], []):
            return _listed(inner)
        case ast.Call(ast.Name("range"), [_, *_] as arguments, []) if len(arguments) <= 2:
            ends = [end for end in map(_constant, arguments) if isinstance(end, int)]
            if len(ends) == len(arguments) and len(range(*ends)[:1001]) <= 1000:
                return list(range(*ends))
    _refuse(node)


def _is_finite(value: Constant) -> bool:
    return isinstance(value, str) or (value is not None and math.isfinite(value))


def _sql(value: Constant) -> str:
    if isinstance(value, str):
        return literal(value)
    return str(value).lower() if isinstance(value, bool) or str(value)[0] != "-" else f"({value})"


def _refuse(node: ast.expr) -> NoReturn:
    raise PopsmithError(f"popsmith cannot translate `{ast.unparse(node)}`")
