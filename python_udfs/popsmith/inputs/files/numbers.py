"""Numbers as people write them: their decimal mark, and the marks and words among them."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from popsmith.core.errors import listing
from popsmith.inputs.files import patterns
from popsmith.inputs.files.source import Source

_LARGEST_WHOLE = 1e18
_WITNESSES = 300  # of each kind
_SUBDIVISION = r"[0-9]{1,2}(?:\.[1-9])?"
# Nearly all distinct values are of these kinds, and pass or fail every test alike.
_PLAIN_KINDS = [
    "[1-9][0-9]{3,14}",
    "[1-9][0-9]{2}",
    r"[1-9][0-9]{2,14}\.[0-9]",
    r"[1-9][0-9]{0,14}\.(?:[0-9]{2}|[0-9]{4,})",
    "[1-9][0-9]{0,14},(?:[0-9]{1,2}|[0-9]{4,})",
    "[A-Za-z][ -~]{6,}",
]
# Every test that decides a column's type.
_TESTS = [
    *(patterns.number(mark) for mark in ".,"),
    *(patterns.CODE, patterns.WHOLE, patterns.MARK, patterns.BOOLEAN, _SUBDIVISION),
    *(r".*\..*", ".*,.*", ".*[eE].*", ".{19,}", "[0-9]{1,3}", "[A-Z]{2}", "[A-Z]{3,5}"),
    *("[-+]?inf", "-?[0-9]+", "-?0*[0-9]{1,18}"),
]


def matches(values: pa.Array, pattern: str) -> pa.Array:
    return pc.match_substring_regex(values, f"^(?:{pattern})$")


def all_match(values: pa.Array, pattern: str) -> bool:
    """False if every value is missing."""
    return bool(pc.all(matches(values, pattern)).as_py())


def any_match(values: pa.Array, pattern: str) -> bool:
    return bool(pc.any(matches(values, pattern)).as_py())


def blanked(values: pa.Array, is_missing: pa.Array) -> pa.Array:
    return pc.if_else(is_missing, None, values)


def witnesses(values: pa.Array, digits: pa.Array) -> pa.Array:
    """The first values of each kind, from which the column gets the type that all would give."""
    if len(values) <= _WITNESSES:
        return values

    def passes(texts: pa.Array, pattern: str) -> np.ndarray:
        return matches(texts, pattern).fill_null(False).to_numpy(zero_copy_only=False)

    kinds, rest = np.zeros(len(values), np.int64), np.arange(len(values))
    for index, pattern in enumerate(_PLAIN_KINDS):
        if len(rest) <= _WITNESSES:
            break
        is_plain = passes(digits, pattern)
        kinds[rest[is_plain]] = -1 - index
        rest, digits = rest[~is_plain], digits.filter(~is_plain)
    for pattern in (*_TESTS, "(?s).*") if len(rest) > _WITNESSES else ():
        kinds[rest] = 2 * kinds[rest] + passes(digits, pattern)
    kept = [np.flatnonzero(kinds == kind)[:_WITNESSES] for kind in np.unique(kinds)]
    return values.take(np.sort(np.concatenate(kept)))


def as_text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < _LARGEST_WHOLE:
        return str(int(value))
    return str(value)


def are_whole(stored: pa.Array) -> bool:
    if pa.types.is_integer(stored.type):
        return True
    values = stored.drop_null().to_numpy()
    return bool(((np.floor(values) == values) & (np.abs(values) < _LARGEST_WHOLE)).all())


def without_a_point(number: float) -> str:
    """Written with an exponent, it reads the same under either decimal mark."""
    if number.is_integer():
        return str(int(number))
    mantissa, exponent = f"{number:.16e}".split("e")
    return f"{mantissa.replace('.', '')}e{int(exponent) - 16:+}"


def refuse_strays(name: str, values: pa.Array, is_amount: bool, source: Source) -> None:
    """Labels such as 1, 2 and 3+ are text. Marks among numbers and words among amounts are not."""
    is_number = matches(values, f"{patterns.number('.')}|{patterns.number(',')}")
    numbers, strays = values.filter(is_number), values.filter(pc.invert(is_number))
    if not len(numbers) and not (is_amount and len(strays)):
        return
    if not len(strays):
        points, commas = (
            numbers.filter(pc.invert(matches(numbers, patterns.number(other))))[0].as_py()
            for other in ",."
        )
        raise source.unclear(
            f"column '{name}' has both '{points}' and '{commas}'",
            "Write its numbers with one decimal mark, or list the column under `text`",
        )
    are_few = len(strays) <= min(len(numbers), _WITNESSES - 1)
    are_fractions = are_few and any_match(numbers, r".*[.,].*") and not _is_classification(numbers)
    if is_amount or are_fractions or all_match(strays, patterns.MARK):
        example = strays[0].as_py()
        raise source.unclear(
            f"column '{name}' has {listing(strays.to_pylist())} among its numbers",
            f"If these are suppressed cells, say what they mean with `marks: {{'{example}': 0}}` "
            f"or `missing: ['{example}']`. If they are labels, list the column under `text`",
        )


def _is_classification(numbers: pa.Array) -> bool:
    """Codes such as 1.1, 1.2, 2, 3 and 4: small, and whole but for a few subdivisions."""
    codes = pc.unique(numbers)
    subdivisions = len(codes.filter(matches(codes, r".*\..*")))
    return all_match(codes, _SUBDIVISION) and 2 * subdivisions < len(codes)


def decimal_mark(
    name: str,
    values: pa.Array,
    fitting: str,
    shown: set[str],
    source: Source,
    separator: str | None,
) -> str:
    """1,234 is read as the file's other numbers show, or as its separator leaves no doubt."""
    punctuated = values.filter(matches(values, ".*[.,].*"))
    if not len(punctuated):
        return "."
    stated, marks = source.options.decimal, set(fitting)
    if stated:
        marks &= {stated}
    elif len(marks) > 1 and len(shown) == 1:
        marks = set(shown)
    elif len(marks) > 1 and not shown and separator != ";":
        has_commas, has_whole = any_match(punctuated, ".*,.*"), any_match(values, "[0-9]{1,3}")
        if separator in (",", None):
            marks = marks if has_commas and not has_whole else {"."}
        elif not (has_commas or has_whole):
            marks = {"."}
    if len(marks) != 1 or (marks == {","} and separator == "," and not stated):
        problem = f"do not fit `decimal: '{stated}'`" if stated else "can be read in two ways"
        raise source.unclear(
            f"in column '{name}', {listing(punctuated[:5].to_pylist())} {problem}",
            "Set `decimal` to the file's decimal mark, ',' or '.', or list the column under `text`",
        )
    return marks.pop()


def written(values: pa.Array, decimal: str) -> pa.Array:
    thousands = "," if decimal == "." else r"\."
    bare = pc.replace_substring_regex(values, rf"^\+|{thousands}|{patterns.GROUPING}", "")
    bare = pc.replace_substring(bare, ",", ".")
    return bare.cast(pa.int64() if all_match(bare, patterns.WHOLE) else pa.float64())


def stored(values: pa.Array) -> pa.Array:
    """Whole numbers stay exact where they fit in 64 bits."""
    if all_match(values, "-?0*[0-9]{1,18}"):
        return values.cast(pa.int64())
    floats = values.cast(pa.float64())
    if all_match(values, "-?[0-9]{1,19}") and pc.max(pc.abs(floats)).as_py() < 2**63:
        return values.cast(pa.int64())
    return floats
