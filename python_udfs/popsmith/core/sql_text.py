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


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"
