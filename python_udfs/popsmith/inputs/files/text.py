"""Delimited text as numbered rows of cells: its encoding, its separator and its quotes."""

import codecs
import csv
import gzip
import io
import re
import zlib
from collections import Counter
from collections.abc import Generator
from contextlib import closing, suppress
from itertools import islice
from typing import IO, cast

from popsmith.core.errors import PopsmithError
from popsmith.inputs.files.source import Source

Row = tuple[int, list[str]]  # the line number and the cells
_LINES_SAMPLED = 200
# Longer marks first: UTF-32's starts with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*')


def encoding_of(source: Source) -> str:
    """What the file marks, else what the options say, else UTF-8. A code page is never guessed."""
    with _open(source) as file:
        start = file.read(4)
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    if source.options.encoding:
        return source.options.encoding
    zeros = [byte == 0 for byte in start]
    if zeros in ([False, True] * 2, [True, False] * 2):
        return "utf-16-be" if zeros[0] else "utf-16-le"
    return "utf-8"


def separator_of(source: Source) -> str:
    """The one that splits most lines into the same number of cells."""
    if source.options.separator:
        return source.options.separator
    with closing(_lines(source)) as lines:
        sample = [line for line in islice(lines, _LINES_SAMPLED) if line.strip()]
    if sample and (hint := _EXCEL_HINT.fullmatch(sample[0])):
        return hint[1]

    def regularity(separator: str) -> tuple[int, int]:
        widths: Counter[int] = Counter()
        with suppress(csv.Error):
            widths.update(len(cells) for cells in csv.reader(sample, delimiter=separator))
        return max(((rows, width) for width, rows in widths.items() if width > 1), default=(0, 0))

    best = max("\t;|,", key=regularity)
    return best if regularity(best)[0] else ","


def read_rows(source: Source, separator: str) -> Generator[Row, None, None]:
    with closing(_lines(source)) as lines:
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
        line = 1
        try:
            for cells in reader:
                is_hint = line == 1 and _EXCEL_HINT.fullmatch(separator.join(cells))
                yield line, [] if is_hint else cells
                line = reader.line_num + 1
        except csv.Error as error:
            raise PopsmithError(
                f"{source.path}: the quotes from line {line} on do not pair up ({error}). Close "
                "the cell's quotes, and double any quote inside it."
            ) from None


def _open(source: Source) -> IO[bytes]:
    return cast(IO[bytes], gzip.open(source.path)) if source.is_gzipped else source.path.open("rb")


def _lines(source: Source) -> Generator[str, None, None]:
    try:
        encoding = encoding_of(source)
        with io.TextIOWrapper(_open(source), encoding, newline="") as text:
            yield from text
    except UnicodeError:
        raise _wrong_encoding(source, encoding) from None
    except (OSError, EOFError, zlib.error) as error:
        raise PopsmithError(f"{source.path} could not be read: {error}.") from None


def _wrong_encoding(source: Source, encoding: str) -> PopsmithError:
    with io.TextIOWrapper(_open(source), encoding, errors="replace") as text:
        spoilt = ((number, line) for number, line in enumerate(text, 1) if "\ufffd" in line)
        number, line = next(spoilt, (1, "\ufffd"))
    place = line.index("\ufffd")
    shown = line[max(place - 20, 0) : place + 20].strip()
    return source.unclear(
        f"line {number} is not valid {encoding.removesuffix('-sig')} at '{shown}'",
        "Set `encoding` to its code page, such as cp1252 for Western European Windows, or save "
        "all of it as UTF-8",
    )
