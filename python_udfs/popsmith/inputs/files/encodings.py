"""The encoding of a text file: marked, stated, UTF-8, or a Windows code page that is evident."""

import codecs
import io
import re
import unicodedata
from contextlib import suppress
from itertools import islice

from popsmith.core.errors import PopsmithError, listing
from popsmith.inputs.files.archives import blocks, open_bytes, reading_bytes
from popsmith.inputs.files.source import Source

LONGEST_LINE = 16 * 2**20  # bytes
# Longer marks first: UTF-32's starts with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_WINDOWS = [*(f"cp{page}" for page in range(1250, 1258)), "cp874", "cp932", "cp949"]
_RIVALS = ["mac-roman", "cp850", "cp852", "cp866", "koi8-r", "iso8859-2", "gb18030", "big5hkscs"]
# How many times the next reading's score the best one needs. Most such files are cp1252.
_WESTERN_LEAD, _OTHER_LEAD = 1.25, 1.6
_CELL = re.compile(rb'[^,;\t"\r\n]+')
_CELLS_JUDGED = 2000


def encoding_of(source: Source) -> str:
    """It goes through the whole file, and so also holds it to the limits of size."""
    with reading_bytes(source):
        with open_bytes(source) as file:
            start = file.read(4)
        is_utf8 = _scan(source)
        for mark, encoding in _BYTE_ORDER_MARKS.items():
            if start.startswith(mark):
                return encoding
        if source.options.encoding:
            return source.options.encoding
        zeros = [byte == 0 for byte in start]
        if zeros in ([False, True] * 2, [True, False] * 2):
            return "utf-16-be" if zeros[0] else "utf-16-le"
        if is_utf8:
            return "utf-8"
        cells = _foreign_cells(source)
        if not (page := code_page(cells)):
            raise wrong_encoding(source, "utf-8")
    shown = listing((cell.decode(page)[:30] for cell in cells[:3]), 3)
    source.found.notes.append(f"it is read as {page}, as in {shown}. If not, set `encoding`")
    return page


def _scan(source: Source) -> bool:
    """Whether it is UTF-8."""
    decoder, is_utf8, line = codecs.getincrementaldecoder("utf-8")(), True, 0
    with open_bytes(source) as file:
        for block in blocks(file, source):
            ends = [place for place in (block.find(b"\n"), block.find(b"\r")) if place >= 0]
            line += min(ends, default=len(block))
            if line > LONGEST_LINE:
                raise PopsmithError(
                    f"{source.path} has a line of more than {LONGEST_LINE >> 20} MB, which is the "
                    "limit. Check that it is a table, or save it as Parquet."
                )
            if ends:
                line = len(block) - 1 - max(block.rfind(b"\n"), block.rfind(b"\r"))
            try:
                decoder.decode(block if is_utf8 else b"")
            except UnicodeError:
                is_utf8 = False
                decoder.reset()
    return is_utf8 and not decoder.getstate()[0]


def _foreign_cells(source: Source) -> list[bytes]:
    cells: dict[bytes, None] = {}
    with io.TextIOWrapper(open_bytes(source), "latin-1") as text:
        for line in islice((line for line in text if not line.isascii()), 50 * _CELLS_JUDGED):
            found = _CELL.findall(line.encode("latin-1"))
            cells |= dict.fromkeys(cell for cell in found if not cell.isascii())
    return list(cells)[:_CELLS_JUDGED]


def code_page(cells: list[bytes]) -> str | None:
    """The Windows code page of these cells, if no other reading of them comes close."""
    import chardet

    if 10 * sum(_decoded(cell, "utf-8") is not None for cell in cells) > len(cells):
        return None  # files in two encodings have been joined
    sample = b"\n".join(cells)
    scores: dict[str, float] = {}
    for guess in chardet.detect_all(
        sample, ignore_threshold=True, include_encodings=_WINDOWS + _RIVALS
    ):
        name = guess["encoding"]
        if name and (text := _decoded(sample, name)) and _is_writing(text):
            scores[text] = max(scores.get(text, 0), guess["confidence"])
    if not scores:
        return None
    best, *others = sorted(scores, key=scores.__getitem__, reverse=True)
    page = next((p for p in ("cp1252", *_WINDOWS) if _decoded(sample, p) == best), None)
    lead = _WESTERN_LEAD if page == "cp1252" else _OTHER_LEAD
    return page if not others or scores[best] >= lead * scores[others[0]] else None


def _decoded(text: bytes, encoding: str) -> str | None:
    with suppress(UnicodeError, LookupError):
        return text.decode(encoding)
    return None


def _is_writing(text: str) -> bool:
    """A wrong code page puts signs, capitals or another alphabet inside words."""
    for before, own, after in zip(f" {text}", text, f"{text[1:]} ", strict=False):
        if own.isascii():
            continue
        kind, name = unicodedata.category(own), unicodedata.name(own, "")
        touches_latin = any(other.isascii() and other.islower() for other in (before, after))
        if (
            kind in ("Cc", "Co", "Cn")
            or name.startswith("BOX")
            or (kind[0] in "SN" and before.isalpha() and after.isalpha() and "ACUTE" not in name)
            or (kind == "Lu" and before.islower())
            or (kind[0] == "L" and touches_latin and not re.search("LATIN|ORDINAL|MICRO", name))
        ):
            return False
    return True


def wrong_encoding(source: Source, encoding: str) -> PopsmithError:
    with io.TextIOWrapper(open_bytes(source), encoding, errors="replace") as text:
        spoilt = ((number, line) for number, line in enumerate(text, 1) if "\ufffd" in line)
        number, line = next(spoilt, (1, "\ufffd"))
    place = line.index("\ufffd")
    shown = line[max(place - 20, 0) : place + 20].strip()
    return source.unclear(
        f"line {number} is not valid {encoding.removesuffix('-sig')} at '{shown}'",
        "Set `encoding` to its code page, such as cp1252 for Western European Windows, or save "
        "all of it as UTF-8",
    )
