"""Gives columns of text their types, in two passes: one to see the values, one to convert them."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

import pyarrow as pa
import pyarrow.compute as pc

from popsmith.core.errors import listing, suggestion
from popsmith.inputs.files import numbers, patterns, value_labels
from popsmith.inputs.files.numbers import all_match, any_match, blanked, matches
from popsmith.inputs.files.source import Source

_PADDING = " \t\r\n\x00\u00a0\u3000\ufeff"
_ANSWERS = "[0-9]{1,2}(?:,[1-9][0-9]?)?"
_STORED_NUMBER = r"[-+]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?|inf)"


@dataclass
class Declared:
    """What a file says of a column. A `number` is written as Python writes it."""

    kind: Literal["number", "text"] | None = None
    labels: dict[str, str] = field(default_factory=dict)
    marks: dict[str, float] = field(default_factory=dict)
    is_optional: bool = False  # left out if it is empty


@dataclass(frozen=True)
class Cells:
    columns: dict[str, Declared]
    batches: Iterator[pa.Table]  # of text, or of stored numbers
    separator: str | None = None  # of a text file


def named_columns(option: str, listed: Iterable[str], names: list[str], source: Source) -> set[str]:
    by_folded = {name.casefold(): name for name in names}
    for name in listed:
        if name.strip().casefold() not in by_folded:
            raise source.unclear(
                f"there is no column '{name}'", f"{suggestion(name, names)} Correct `{option}`"
            )
    return {by_folded[name.strip().casefold()] for name in listed}


class Column:
    """Sees every batch, then is classified and settled, and then converts every batch."""

    def __init__(self, name: str, declared: Declared, source: Source) -> None:
        options = source.options
        self.name, self._source = name, source
        self._is_listed_as_text = _lists(options.text, name)
        self._is_amount = _lists(options.numbers, name)
        self._kind = "text" if self._is_listed_as_text else declared.kind
        if self._is_amount and self._kind == "text":
            self._kind = None
        self._labels = {value_labels.bare_code(c): label for c, label in declared.labels.items()}
        self._marks = declared.marks | options.marks
        self._stated_missing = options.missing_in(name)
        # Other formats have missing values of their own.
        has_defaults = source.format in ("text", "Excel")
        defaults = list(patterns.MISSING) if has_defaults else []
        self._missing = defaults if self._stated_missing is None else self._stated_missing
        # Whether a cell that is a plain number can mean nothing else.
        codes = "".join([*self._missing, *self._marks])
        self._is_literal = not (self._labels or re.search("[0-9]|inf", codes))
        self._witnesses = pa.array([], pa.string())
        self._has_na = self._has_unlabelled = False
        self._codes: set[str] = set()
        self._shown: dict[str, str] = {}
        self.decimals = ""  # the decimal marks under which every value is a number
        self._decimal = "."
        self.type: pa.DataType = pa.string()

    @property
    def is_empty(self) -> bool:
        return not len(self._witnesses)

    def see(self, cells: pa.ChunkedArray) -> None:
        if self._stays_as_stored(cells):
            if cells.null_count < len(cells) and self.type != pa.float64():
                is_whole = numbers.are_whole(cells.combine_chunks())
                self.type = pa.int64() if is_whole else pa.float64()
            return
        values = _trimmed(_as_texts(cells.unique()))
        self._has_na |= pc.index(values, "NA").as_py() >= 0
        values = self._without_missing(values).drop_null()
        if self._labels:
            codes = set(map(value_labels.bare_code, values.to_pylist()))
            self._has_unlabelled |= not codes <= self._labels.keys()
            self._codes |= codes & self._labels.keys()
        seen = pc.unique(pa.concat_arrays([self._witnesses, values]))
        self._witnesses = numbers.witnesses(seen, self._unmarked(seen))

    def classify(self) -> None:
        """From its own values. If they are unclear it raises an error, and stays text."""
        values, source = self._witnesses, self._source
        if self._is_read_as_labels():
            self._shown = value_labels.shown_labels(self._labels, self._codes)
            if not self._has_unlabelled and (amounts := value_labels.amounts_behind(self._shown)):
                source.found.amounts[self.name] = amounts
            return
        may_be_a_code = self._has_na and self._stated_missing is None and self._missing
        if may_be_a_code and patterns.could_name_a_place(values.to_pylist()):
            self._missing = []
            raise source.unclear(
                f"in column '{self.name}', among {listing(values.to_pylist())}, 'NA' may be a code",
                "Set `missing: [NA]` if it means no value, or `missing: []` if it is a code",
            )
        if self._kind == "text" or self.is_empty:
            return
        if self._kind == "number" and all_match(self._digits(values), _STORED_NUMBER):
            self.type = numbers.stored(self._digits(values)).type
            return
        self._kind, unmarked = None, self._unmarked(values)
        if any_match(unmarked, patterns.CODE):
            return
        self.decimals = "".join(m for m in ".," if all_match(unmarked, patterns.number(m)))
        if unmarked.null_count == len(unmarked) and pc.any(self._is_marked(values)).as_py():
            self.decimals = ".,"
        if not self.decimals:
            numbers.refuse_strays(self.name, unmarked.drop_null(), self._is_amount, source)
            self.type = pa.bool_() if all_match(values, patterns.BOOLEAN) else pa.string()

    def settle(self, shown: set[str], separator: str | None) -> None:
        """`shown` are the decimal marks that the file's columns leave no doubt of."""
        source = self._source
        # In a workbook, numbers are stored as such, and 1,2 is more likely a list of answers.
        is_a_list = separator is None and self.decimals == "," and not source.options.decimal
        is_a_list = is_a_list and all_match(self._unmarked(self._witnesses), _ANSWERS)
        if self.decimals and (self._is_amount or not is_a_list):
            digits = self._digits(self._witnesses)
            self._decimal = numbers.decimal_mark(
                self.name, digits, self.decimals, shown, source, separator
            )
            self.type = numbers.written(digits, self._decimal).type

    def convert(self, cells: pa.ChunkedArray) -> pa.Array:
        if self._stays_as_stored(cells):
            return cells.combine_chunks().cast(self.type, safe=False)
        if self._is_literal and self.type == pa.int64():
            with suppress(pa.ArrowInvalid):  # unless every cell is just digits
                return cells.combine_chunks().cast(self.type)
        encoded = cells.combine_chunks().dictionary_encode()
        values = self._without_missing(_trimmed(_as_texts(encoded.dictionary)))
        if self._shown:
            labelled = [
                text and self._shown.get(value_labels.bare_code(text), text)
                for text in values.to_pylist()
            ]
            values = pa.array(labelled, pa.string())
        elif self.type == pa.bool_():
            values = pc.equal(pc.utf8_lower(values), "true")
        elif self.type != pa.string():
            digits = self._digits(values)
            is_stored = self._kind == "number"
            values = numbers.stored(digits) if is_stored else numbers.written(digits, self._decimal)
            values = values.cast(self.type, safe=False)
            if codes := _numbers_among(self._missing):
                as_floats = values.cast(pa.float64(), safe=False)
                values = blanked(values, pc.is_in(as_floats, pa.array(codes)))
        return values.take(encoded.indices)

    def _stays_as_stored(self, cells: pa.ChunkedArray) -> bool:
        return cells.type != pa.string() and self._kind == "number" and self._is_literal

    def _is_read_as_labels(self) -> bool:
        wanted = self._source.options.labels
        if not self._labels or self._is_amount or wanted is not True:
            return isinstance(wanted, list) and _lists(wanted, self.name)
        if value_labels.is_an_amount(self._labels):
            self._is_amount = not self._is_listed_as_text
            return False
        # A label on a few values, as 99 for "99 or more", does not make an amount a category.
        return not self._has_unlabelled

    def _without_missing(self, values: pa.Array) -> pa.Array:
        is_missing = pc.is_in(values, pa.array(["", *self._missing]))
        wholes = [int(code) for code in _numbers_among(self._missing) if code.is_integer()]
        if wholes and not self._is_listed_as_text:
            # Three zeros may be thousands, so those wait until the column is a number.
            codes = "|".join(f"{'-' * (code < 0)}0*{abs(code)}" for code in wholes)
            is_missing = pc.or_(is_missing, matches(values, f"(?:{codes})(?:[.,](?:00?|0000+))?"))
        return blanked(values, is_missing)

    def _is_marked(self, values: pa.Array) -> pa.Array:
        return pc.is_in(values, pa.array(list(self._marks), pa.string()))

    def _unmarked(self, values: pa.Array) -> pa.Array:
        return blanked(self._digits(values), self._is_marked(values))

    def _digits(self, values: pa.Array) -> pa.Array:
        digits = values
        if not _is_ascii(values):
            digits = pc.replace_substring(pc.utf8_normalize(values, "NFKC"), "\u2212", "-")
        if self._stated_missing is None:
            digits = blanked(digits, matches(digits, patterns.MISSING_NUMBER))
        if self._is_amount:
            digits = pc.replace_substring_regex(digits, "^([-+]?)0+([0-9])", r"\1\2")
        for mark, number in self._marks.items():
            digits = pc.if_else(pc.equal(values, mark), numbers.without_a_point(number), digits)
        return digits


def _lists(names: list[str], column: str) -> bool:
    return any(name.strip().casefold() == column.casefold() for name in names)


def _numbers_among(codes: list[str]) -> list[float]:
    found = []
    for code in codes:
        with suppress(ValueError):
            if not re.match("-?0[0-9]", code):  # that is a code, and means only itself
                found.append(float(code))
    return found


def _as_texts(values: pa.Array) -> pa.Array:
    if values.type == pa.string():
        return values
    texts = [None if own is None else numbers.as_text(own) for own in values.to_pylist()]
    return pa.array(texts, pa.string())


def _is_ascii(values: pa.Array) -> bool:
    return pc.all(pc.string_is_ascii(values)).as_py() is not False


def _trimmed(values: pa.Array) -> pa.Array:
    values = pc.utf8_trim(values, _PADDING)
    return values if _is_ascii(values) else pc.utf8_normalize(values, "NFC")
