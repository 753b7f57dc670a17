"""SQL as text: quoting, so that a user's text stays text, and the names of types."""

import re
from collections.abc import Callable
from typing import Any

Query = Callable[[str], list[tuple[Any, ...]]]

_NUMERIC_TYPE = re.compile(
    r"U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|BIGNUM|FLOAT|DOUBLE|DECIMAL\(.*\)"
)


def is_numeric_type(name: str) -> bool:
    return bool(_NUMERIC_TYPE.fullmatch(name))


def is_text_type(name: str) -> bool:
    return name == "VARCHAR" or name.startswith("ENUM")


def opaque(table: str) -> str:
    """A table that DuckDB's optimiser cannot see into, as in the macro of that name.

    Otherwise it hands a cast down to its CSV reader, so that the double 1.0 gives the text '1' in
    one query and '1.0' in the next.
    """
    # One subquery for all columns: DuckDB plans each as a join, which is slow in a wide table.
    flagged = f"(select *, (select true) as _popsmith_true from {table})"
    return f"(select if(_popsmith_true, columns(* exclude (_popsmith_true)), null) from {flagged})"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"
