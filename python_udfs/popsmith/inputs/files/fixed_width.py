"""Fixed-width microdata, as described by an IPUMS codebook in DDI's XML."""

import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import pyarrow as pa
import pyarrow.compute as pc

from popsmith.core.errors import PopsmithError
from popsmith.inputs.files.archives import require_modest_size
from popsmith.inputs.files.cells import Cells, Declared
from popsmith.inputs.files.encodings import encoding_of
from popsmith.inputs.files.grid import batched
from popsmith.inputs.files.source import Source, require_file
from popsmith.inputs.files.text import read_lines


@dataclass(frozen=True)
class _Field:
    start: int
    end: int
    decimals: int  # implied

    def cut(self, lines: pa.Array) -> pa.Array:
        cells = pc.utf8_slice_codeunits(lines, self.start, self.end)
        if not self.decimals:
            return cells
        whole = r"^\s*(-?[0-9]+)\s*$"
        return pc.replace_substring_regex(cells, whole, rf"\1e-{self.decimals}")


def fixed_width_cells(source: Source) -> Cells:
    book = _codebook(source)
    if book.find(".//{*}fileStrc[@type='hierarchical']") is not None:
        raise PopsmithError(
            f"{source.path} is a hierarchical extract, with several kinds of record. Request a "
            "rectangular one, which has the household's variables on each person's line."
        )
    fields, columns = {}, {}
    for variable in book.iterfind(".//{*}var"):
        name, place = variable.get("name", ""), variable.find("{*}location")
        try:
            ends = {} if place is None else place.attrib
            field = _Field(
                int(ends["StartPos"]) - 1, int(ends["EndPos"]), int(variable.get("dcml", 0))
            )
        except (KeyError, ValueError):
            raise PopsmithError(f"The codebook of {source.path} does not place '{name}'.") from None
        fields[name], columns[name] = field, _declared(variable, field)
    if not fields:
        raise source.unclear("its codebook lists no variables", "Correct `codebook`")
    width = max(field.end for field in fields.values())
    shortest = max(field.start for field in fields.values())
    shortest = (
        shortest if columns[max(fields, key=lambda n: fields[n].end)].kind == "text" else width
    )
    is_latin = book.find(".//{*}fileType[@charset='ISO-8859-1']") is not None
    stated = source.options.encoding or ("latin-1" if is_latin else None)
    options = source.options.model_copy(update={"encoding": stated})
    encoding = encoding_of(Source(source.path, options, source.found, source.unpacked))

    def lines() -> Iterator[list[str]]:
        for number, line in enumerate(read_lines(source, encoding), 1):
            if not line.strip():
                continue
            if len(line.rstrip()) > width or len(line.rstrip("\r\n")) < shortest:
                raise source.unclear(
                    f"line {number} has {len(line.rstrip())} characters, and its codebook {width}",
                    "Set `codebook` to the one of this extract",
                )
            yield [line]

    batches = (
        pa.table({name: field.cut(batch["line"]) for name, field in fields.items()})
        for batch in batched(lines(), ["line"])
    )
    return Cells(columns, batches)


def _declared(variable: ElementTree.Element, field: _Field) -> Declared:
    labels = {
        category.findtext("{*}catValu", "").strip(): category.findtext("{*}labl", "").strip()
        for category in variable.iterfind("{*}catgry")
    }
    if variable.find("{*}varFormat[@type='character']") is not None:
        return Declared("text", labels)
    is_amount = field.decimals or variable.get("intrvl") == "contin"
    return Declared("number" if is_amount else None, labels)


def _codebook(source: Source) -> ElementTree.Element:
    named = source.options.codebook
    if not named and source.unpacked and zipfile.is_zipfile(source.path):
        with zipfile.ZipFile(source.path) as archive:
            inside = [own for own in archive.infolist() if own.filename.lower().endswith(".xml")]
            if len(inside) == 1:
                require_modest_size(inside[0].file_size, source)
                return _parsed(archive.read(inside[0]), source)
    stem = Path(source.path.name.removesuffix(".gz")).stem
    path = source.path.parent / (named or f"{stem}.xml")
    if not named and not path.is_file():
        raise source.unclear(
            f"a fixed-width file needs its codebook, and there is no {path.name} beside it",
            "Set `codebook` to the DDI file, or name the file .txt if it is delimited",
        )
    require_file(path)
    return _parsed(path.read_bytes(), source)


def _parsed(text: bytes, source: Source) -> ElementTree.Element:
    try:
        return ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise source.unclear(
            f"its codebook is not XML ({error})",
            "Set `codebook` to the DDI file: the basic one does not give the implied decimals",
        ) from None
