"""Gives columns of text their types. Each distinct value is looked at once."""

from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from popsmith.core.errors import listing, suggestion
from popsmith.inputs.files import patterns
from popsmith.inputs.files.source import Source

_PADDING = " \t\r\n\x00\u00a0\u3000\ufeff"


@dataclass(frozen=True)
class _Column:
    name: str
    values: pa.Array  # distinct, and null where missing
    places: pa.Array  # of each row's value
    decimals: str = ""  # the decimal marks under which every value is a number


def typed_table(
    texts: dict[str, pa.ChunkedArray], source: Source, separator: str | None, words: set[str]
) -> pa.Table:
    """`separator` is that of a text file. `words` are columns that the file declares as text."""
    by_folded = {name.casefold(): name for name in texts}
    for name in source.options.text:
        if name.strip().casefold() not in by_folded:
            raise source.unclear(
                f"there is no column '{name}'", f"{suggestion(name, texts)} Correct `text`"
            )
    words = words | {by_folded[name.strip().casefold()] for name in source.options.text}
    columns = [_classify(name, cells, name in words, source) for name, cells in texts.items()]
    arrays = {}
    for column in columns:
        values = column.values
        if column.decimals:
            values = _numbers(values, _decimal_mark(column, columns, source, separator))
        elif column.name not in words and _all(values, patterns.BOOLEAN):
            values = pc.equal(pc.utf8_lower(values), "true")
        arrays[column.name] = values.take(column.places)
    return pa.table(arrays)


def _matches(values: pa.Array, pattern: str) -> pa.Array:
    return pc.match_substring_regex(values, f"^(?:{pattern})$")


def _all(values: pa.Array, pattern: str) -> bool:
    """False if every value is missing."""
    return bool(pc.all(_matches(values, pattern)).as_py())


def _any(values: pa.Array, pattern: str) -> bool:
    return bool(pc.any(_matches(values, pattern)).as_py())


def _blanked(values: pa.Array, is_missing: pa.Array) -> pa.Array:
    return pc.if_else(is_missing, None, values)


def _classify(name: str, cells: pa.ChunkedArray, is_text: bool, source: Source) -> _Column:
    options = source.options
    encoded = cells.combine_chunks().dictionary_encode()
    values = pc.utf8_normalize(pc.utf8_trim(encoded.dictionary, _PADDING), "NFC")
    missing = options.missing
    if missing is None:
        # Other formats have missing values of their own.
        missing = list(patterns.MISSING) if source.format in ("text", "Excel") else []
        if missing and _any(values, "NA") and patterns.could_name_a_place(values.to_pylist()):
            raise source.unclear(
                f"in column '{name}', among {listing(values.to_pylist())}, 'NA' may be a code",
                "Set `missing: [NA]` if it means no value, or `missing: []` if it is a code",
            )
    values = _blanked(values, pc.is_in(values, pa.array(["", *missing])))
    as_text = _Column(name, values, encoded.indices)
    if is_text:
        return as_text

    digits = pc.replace_substring(pc.utf8_normalize(values, "NFKC"), "\u2212", "-")
    if options.missing is None:
        digits = _blanked(digits, _matches(digits, patterns.MISSING_NUMBER))
    is_marked = pc.is_in(values, pa.array(list(options.marks), pa.string()))
    unmarked = _blanked(digits, is_marked)
    if _any(unmarked, patterns.CODE):
        return as_text
    decimals = "".join(mark for mark in ".," if _all(unmarked, patterns.number(mark)))
    if unmarked.null_count == len(unmarked) and pc.any(is_marked).as_py():
        decimals = ".,"
    if not decimals:
        _refuse_strays(name, unmarked, source)
        return as_text
    # Written with an exponent, a mark's number reads the same under either decimal mark.
    for mark, number in options.marks.items():
        digits = pc.if_else(pc.equal(values, mark), _without_a_point(number), digits)
    return _Column(name, digits, encoded.indices, decimals)


def _without_a_point(number: float) -> str:
    if number.is_integer():
        return str(int(number))
    mantissa, exponent = f"{number:.16e}".split("e")
    return f"{mantissa.replace('.', '')}e{int(exponent) - 16}"


def _refuse_strays(name: str, values: pa.Array, source: Source) -> None:
    """Labels such as 1, 2 and 3+ are text. Marks among numbers and words among amounts are not."""
    is_number = _matches(values, f"{patterns.number('.')}|{patterns.number(',')}")
    numbers, strays = values.filter(is_number), values.filter(pc.invert(is_number))
    if not len(numbers):
        return
    if not len(strays):
        points, commas = (
            numbers.filter(pc.invert(_matches(numbers, patterns.number(other))))[0].as_py()
            for other in ",."
        )
        raise source.unclear(
            f"column '{name}' has both '{points}' and '{commas}'",
            "Write its numbers with one decimal mark, or list the column under `text`",
        )
    are_amounts = _any(numbers, r".*[.,].*") and len(numbers) >= len(strays)
    if (are_amounts and not _is_classification(numbers)) or _all(strays, patterns.MARK):
        example = strays[0].as_py()
        raise source.unclear(
            f"column '{name}' has {listing(strays.to_pylist())} among its numbers",
            f"If these are suppressed cells, say what they mean with `marks: {{'{example}': 0}}` "
            f"or `missing: ['{example}']`. If they are labels, list the column under `text`",
        )


def _is_classification(numbers: pa.Array) -> bool:
    """Codes such as 1.1, 1.2, 2, 3 and 4: small, and whole but for a few subdivisions."""
    codes = pc.unique(numbers)
    subdivisions = len(codes.filter(_matches(codes, r".*\..*")))
    return _all(codes, r"[0-9]{1,2}(?:\.[1-9])?") and 2 * subdivisions < len(codes)


def _decimal_mark(
    column: _Column, columns: list[_Column], source: Source, separator: str | None
) -> str:
    """1,234 is read as the file's other numbers show, or as its separator leaves no doubt."""
    punctuated = column.values.filter(_matches(column.values, ".*[.,].*"))
    if not len(punctuated):
        return "."
    stated = source.options.decimal
    shown = {other.decimals for other in columns if len(other.decimals) == 1}
    marks = set(column.decimals)
    if stated:
        marks &= {stated}
    elif len(marks) > 1 and len(shown) == 1:
        marks = shown
    elif len(marks) > 1 and not shown and separator != ";":
        has_commas, has_whole = _any(punctuated, ".*,.*"), _any(column.values, "[0-9]{1,3}")
        if separator in (",", None):
            marks = marks if has_commas and not has_whole else {"."}
        elif not (has_commas or has_whole):
            marks = {"."}
    # Where commas separate cells, "1,2" is as likely to be a list of answers.
    if len(marks) != 1 or (marks == {","} and separator == "," and not stated):
        problem = f"do not fit `decimal: '{stated}'`" if stated else "can be read in two ways"
        raise source.unclear(
            f"in column '{column.name}', {listing(punctuated[:5].to_pylist())} {problem}",
            "Set `decimal` to the file's decimal mark, ',' or '.', or list the column under `text`",
        )
    return marks.pop()


def _numbers(values: pa.Array, decimal: str) -> pa.Array:
    thousands = "," if decimal == "." else r"\."
    bare = pc.replace_substring_regex(values, rf"^\+|{thousands}|{patterns.GROUPING}", "")
    bare = pc.replace_substring(bare, ",", ".")
    return bare.cast(pa.int64() if _all(bare, patterns.WHOLE) else pa.float64())
