"""Delimited text as numbered rows of cells: its separator and its quotes."""

import csv
import io
import re
from collections import Counter
from collections.abc import Generator
from contextlib import closing, suppress
from itertools import chain, islice

from popsmith.core.errors import PopsmithError
from popsmith.inputs.files.archives import open_bytes, reading_bytes
from popsmith.inputs.files.encodings import LONGEST_LINE, wrong_encoding
from popsmith.inputs.files.source import Source

Row = tuple[int, list[str]]  # the line number and the cells
_LINES_SAMPLED = 200
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*')

csv.field_size_limit(max(csv.field_size_limit(), LONGEST_LINE))


def separator_of(source: Source, encoding: str) -> str:
    """The one that splits most lines into the same number of cells."""
    if source.options.separator:
        return source.options.separator
    above = min(source.options.header_row or [1]) - 1
    with closing(read_lines(source, encoding)) as lines:
        sample = [line for line in islice(lines, above, above + _LINES_SAMPLED) if line.strip()]
    if sample and (hint := _EXCEL_HINT.fullmatch(sample[0])):
        return hint[1]
    sample = [line for line in sample if not line.startswith("#")] or sample

    def regularity(separator: str) -> tuple[int, int]:
        widths: Counter[int] = Counter()
        with suppress(csv.Error):
            widths.update(len(cells) for cells in csv.reader(sample, delimiter=separator))
        return max(((rows, width) for width, rows in widths.items() if width > 1), default=(0, 0))

    splits = {separator: regularity(separator) for separator in "\t;|,"}
    best = max(splits, key=splits.__getitem__)
    if not splits[best][0]:
        return ","
    # Commas often stand inside cells, and tabs hardly ever.
    if splits["\t"][0] == splits[best][0]:
        return "\t"
    for other in ";|":
        if best == "," and splits[other][0] == len(sample) > 1 and '"' not in sample[0]:
            raise source.unclear(
                f"both ',' and '{other}' split every line evenly", "Set `separator` to one of them"
            )
    return best


def read_rows(source: Source, encoding: str, separator: str) -> Generator[Row, None, None]:
    with closing(read_lines(source, encoding)) as lines:
        # A comment at the top need not pair its quotes.
        comments, first = 0, next(lines, "")
        while first.startswith("#"):
            comments += 1
            yield comments, next(csv.reader([first.rstrip("\r\n")], delimiter=separator))
            first = next(lines, "")
        reader = csv.reader(
            chain([first] if first else [], lines),
            delimiter=separator,
            skipinitialspace=True,
            strict=True,
        )
        line = comments + 1
        try:
            for cells in reader:
                is_hint = line == 1 and _EXCEL_HINT.fullmatch(separator.join(cells))
                yield line, [] if is_hint else cells
                line = comments + reader.line_num + 1
        except csv.Error as error:
            raise PopsmithError(
                f"{source.path}: the quotes from line {line} on do not pair up ({error}). Close "
                "the cell's quotes, and double any quote inside it."
            ) from None


def read_lines(source: Source, encoding: str) -> Generator[str, None, None]:
    try:
        with reading_bytes(source), io.TextIOWrapper(open_bytes(source), encoding, newline="") as f:
            yield from f
    except UnicodeError:
        raise wrong_encoding(source, encoding) from None
