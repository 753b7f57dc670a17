"""R's serialisation format, as described in R Internals, section 1.8.

The libraries for it stop at objects that workspaces often hold, such as fitted models. This reads
vectors and their attributes, and passes over everything else.
"""

import bz2
import codecs
import gzip
import io
import lzma
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

import numpy as np

from popsmith.inputs.files.archives import blocks
from popsmith.inputs.files.source import Source

NA_INTEGER = -(2**31)
_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open, b"\xfd7": lzma.open}
_HAS_ATTRIBUTES, _HAS_TAG, _IS_LATIN1, _IS_UTF8 = 1 << 9, 1 << 10, 1 << 14, 1 << 15


class Kind(IntEnum):
    SYMBOL, PAIRS, CLOSURE, ENVIRONMENT, PROMISE, CALL, SPECIAL, BUILTIN = range(1, 9)
    CHARACTERS, LOGICAL = 9, 10
    INTEGER, REAL, COMPLEX, TEXT, DOTS = range(13, 18)
    LIST, EXPRESSIONS, BYTECODE, POINTER, WEAK_REFERENCE, RAW, S4 = range(19, 26)
    COMPACT, ATTRIBUTED_PAIRS, ATTRIBUTED_CALL, BASE, EMPTY, REPEAT, FIRST_OF_REPEATS = range(
        238, 245
    )
    PERSISTENT, PACKAGE, NAMESPACE, BASE_NAMESPACE, MISSING, UNBOUND, GLOBAL = range(247, 254)
    NULL, REFERENCE = 254, 255


_CHAINS = (Kind.PAIRS, Kind.CLOSURE, Kind.PROMISE, Kind.CALL, Kind.DOTS)
_ATTRIBUTED = (Kind.ATTRIBUTED_PAIRS, Kind.ATTRIBUTED_CALL)
_COMPILED_CALLS = (Kind.PAIRS, Kind.CALL, Kind.REPEAT, Kind.FIRST_OF_REPEATS, *_ATTRIBUTED)


@dataclass
class RObject:
    kind: Kind
    value: Any = None  # an array, a list of texts or objects, or a chain's (tag, object) pairs
    attributes: dict[str, "RObject"] = field(default_factory=dict)


def read_r(source: Source) -> RObject:
    """Raises ValueError or its like if the file is not sound."""
    with source.content.open("rb") as raw:
        opener = _OPENERS.get(raw.read(2), open)
    content = io.BytesIO()
    with opener(source.content, "rb") as file:
        content.writelines(blocks(file, source))
    content.seek(0)
    return _Reader(content, source.options.encoding).item()


class _Reader:
    def __init__(self, file: io.BytesIO, encoding: str | None) -> None:
        self._file, self._references = file, list[RObject]()
        form = file.readline(8).strip()
        if form.startswith(b"RD"):  # a workspace
            form = file.readline(8).strip()
        if form not in (b"A", b"B", b"X"):
            raise ValueError("it does not start as one")
        self._is_ascii, self._order = form == b"A", ">" if form == b"X" else "<"
        version, _, _ = self._numbers(3, "i4")
        native = self._bytes(self._integer()).decode() if version == 3 else ""
        self._encoding = encoding or (native if native.startswith(("CP", "ISO")) else "utf-8")

    def _numbers(self, count: int, kind: str) -> np.ndarray:
        if not self._is_ascii:
            stored = np.dtype(self._order + kind)
            return np.frombuffer(self._file.read(count * stored.itemsize), stored, count).astype(
                kind
            )
        words = (self._file.readline().strip().decode() for _ in range(count))
        missing = NA_INTEGER if kind == "i4" else np.nan
        return np.array([missing if word == "NA" else float(word) for word in words]).astype(kind)

    def _integer(self) -> int:
        if self._is_ascii:
            return int(self._file.readline())
        if len(four := self._file.read(4)) < 4:
            raise ValueError("it ends early")
        return int.from_bytes(four, "big" if self._order == ">" else "little", signed=True)

    def _length(self) -> int:
        length = self._integer()
        return length if length >= 0 else (self._integer() << 32) + self._integer() % 2**32

    def _bytes(self, count: int) -> bytes:
        if not self._is_ascii:
            return self._file.read(count)
        line = self._file.readline().rstrip(b"\r\n").replace(b"\\?", b"?")
        return codecs.decode(line, "unicode_escape").encode("latin-1")

    def _text(self, flags: int) -> str | None:
        if (length := self._integer()) < 0:
            return None
        encoding = (
            "cp1252" if flags & _IS_LATIN1 else "utf-8" if flags & _IS_UTF8 else self._encoding
        )
        return self._bytes(length).decode(encoding, "surrogateescape")

    def _remembered(self, own: RObject) -> RObject:
        self._references.append(own)
        return own

    def _attributes(self) -> dict[str, RObject]:
        return dict(self.item().value or ())

    def item(self, flags: int | None = None) -> RObject:
        flags = self._integer() if flags is None else flags
        own = RObject(Kind(flags & 255))
        if own.kind in _CHAINS:
            own.value = self._chain(flags)
            return own
        match own.kind:
            case Kind.REFERENCE:
                return self._references[(flags >> 8 or self._integer()) - 1]
            case Kind.COMPACT:
                return _expanded(self.item(), self.item(), self._attributes())
            case Kind.SYMBOL:
                self._remembered(own).value = self.item().value
            case Kind.PERSISTENT | Kind.PACKAGE | Kind.NAMESPACE:
                self._integer()
                self._remembered(own).value = self._items(self._integer())
            case Kind.ENVIRONMENT:
                self._integer()
                self._remembered(own)
                self._items(4)
            case Kind.POINTER | Kind.WEAK_REFERENCE:
                self._remembered(own)
                self._items(2 * (own.kind == Kind.POINTER))
            case Kind.BYTECODE:
                self._integer()
                self._pass_bytecode()
            case _:
                own.value = self._value(own.kind, flags)
        if flags & _HAS_ATTRIBUTES:
            own.attributes = self._attributes()
        return own

    def _items(self, count: int) -> list[RObject]:
        return [self.item() for _ in range(count)]

    def _value(self, kind: Kind, flags: int) -> Any:
        match kind:
            case Kind.CHARACTERS | Kind.SPECIAL | Kind.BUILTIN:
                return self._text(flags)
            case Kind.LOGICAL | Kind.INTEGER:
                return self._numbers(self._length(), "i4")
            case Kind.REAL | Kind.COMPLEX:
                return self._numbers(self._length() * (2 if kind == Kind.COMPLEX else 1), "f8")
            case Kind.TEXT:
                return [self._text(self._integer()) for _ in range(self._length())]
            case Kind.LIST | Kind.EXPRESSIONS:
                return self._items(self._length())
            case Kind.RAW if self._is_ascii:
                return bytes(int(self._file.readline(), 16) for _ in range(self._length()))
            case Kind.RAW:
                return self._bytes(self._length())
        return None

    def _chain(self, flags: int) -> list[tuple[Any, RObject]]:
        pairs = []
        while flags & 255 in _CHAINS:
            self._items(bool(flags & _HAS_ATTRIBUTES))
            tag = self.item().value if flags & _HAS_TAG else None
            pairs.append((tag, self.item()))
            flags = self._integer()
        last = self.item(flags)
        return pairs if last.kind == Kind.NULL else [*pairs, (None, last)]

    def _pass_bytecode(self) -> None:
        self.item()
        for _ in range(self._integer()):
            if (kind := self._integer()) == Kind.BYTECODE:
                self._pass_bytecode()
            else:
                self._pass_constant(kind)

    def _pass_constant(self, kind: int) -> None:
        while kind in _COMPILED_CALLS:
            if kind == Kind.REPEAT:
                self._integer()
                return
            if kind == Kind.FIRST_OF_REPEATS:
                _, kind = self._integer(), self._integer()
            self._items(1 + (kind in _ATTRIBUTED))
            self._pass_constant(self._integer())
            kind = self._integer()
        self.item()


def _expanded(info: RObject, state: RObject, attributes: dict[str, RObject]) -> RObject:
    """A vector that R keeps in a short form, such as 1:1000."""
    form = info.value[0][1].value
    if form in ("compact_intseq", "compact_realseq"):
        length, first, step = state.value
        if length > 2**28:  # no table's column, and a few bytes could claim any length
            return RObject(Kind.COMPACT)
        values = first + step * np.arange(length)
        return RObject(Kind.REAL, values, attributes)
    if form.startswith("wrap_") or form == "deferred_string":
        inner = state.value[0] if state.kind == Kind.LIST else state.value[0][1]
        if form.startswith("wrap_"):
            return RObject(inner.kind, inner.value, attributes)
        texts = [None if n != n or n == NA_INTEGER else f"{n:.15g}" for n in inner.value.tolist()]
        return RObject(Kind.TEXT, texts, attributes)
    return RObject(Kind.COMPACT)
