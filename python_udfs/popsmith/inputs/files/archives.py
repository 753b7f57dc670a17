"""Zip and gzip: which file inside is the table, and how large it may become."""

import gzip
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import IO, cast

from popsmith.core import scratch
from popsmith.core.errors import PopsmithError, listing, suggestion
from popsmith.inputs.files.source import FORMAT_OF, Source

ALWAYS_UNPACKED = 256 * 2**20  # bytes
MOST_EXPANSION = 200
_BLOCK = 2**20
_ABOUT_THE_DATA = re.compile(r"(?i)metadata|[-_]meta\.|table-notes|read_?me|licen[cs]e")
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, NotImplementedError, RuntimeError)


def open_bytes(source: Source) -> IO[bytes]:
    path = source.content
    return cast(IO[bytes], gzip.open(path)) if source.is_gzipped else path.open("rb")


@contextmanager
def reading_bytes(source: Source) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise PopsmithError(f"{source.path} could not be read: {error}.") from None


def blocks(file: IO[bytes], source: Source) -> Iterator[bytes]:
    size = 0
    while block := file.read(_BLOCK):
        size += len(block)
        require_modest_size(size, source)
        yield block


def require_modest_size(unpacked: int, source: Source) -> None:
    if unpacked > max(ALWAYS_UNPACKED, MOST_EXPANSION * source.path.stat().st_size):
        raise PopsmithError(
            f"{source.path} unpacks to more than {ALWAYS_UNPACKED >> 20} MB and more than "
            f"{MOST_EXPANSION} times its size, which is the limit. If it is sound, unpack it first."
        )


@contextmanager
def unpacked(source: Source) -> Iterator[Source]:
    """The source itself, unless it is an archive."""
    if source.format not in ("zip", "gzip"):
        yield source
        return
    target, options = None, source.options
    try:
        with reading_bytes(source), _inner_file(source) as (name, file):
            target = scratch.new_file(re.sub(r"[^\w.]", "", "".join(name.suffixes[-2:])))
            with target.open("wb") as copy:
                copy.writelines(blocks(file, source))
        if source.format == "zip":
            options = options.model_copy(update={"member": None})
        inner = replace(source, options=options, unpacked=target)
        if inner.format == source.format:
            raise PopsmithError(f"{source.path} holds another archive. Unpack it first.")
        inner.check()
        with unpacked(inner) as innermost:
            yield innermost
    finally:
        if target:
            target.unlink(missing_ok=True)


@contextmanager
def _inner_file(source: Source) -> Iterator[tuple[PurePosixPath, IO[bytes]]]:
    if source.format == "gzip":
        with open_bytes(source) as file:
            yield PurePosixPath(source.content.stem), file
        return
    with zipfile.ZipFile(source.content) as archive:
        name = _member(archive.namelist(), source)
        require_modest_size(archive.getinfo(name).file_size, source)
        with archive.open(name) as file:
            yield PurePosixPath(name), file


def _member(names: list[str], source: Source) -> str:
    tables = [
        name
        for name in names
        if Path(name).suffix.lower() in FORMAT_OF.keys() - {".zip"}
        and not Path(name).name.startswith(".")
    ]
    if wanted := source.options.member:
        tables_meant = [name for name in tables if wanted in (name, Path(name).name)]
        if not tables_meant:
            raise source.unclear(
                f"it holds no file '{wanted}'", f"{suggestion(wanted, tables)} Correct `member`"
            )
    else:
        tables_meant = [name for name in tables if not _ABOUT_THE_DATA.search(name)] or tables
    if not tables_meant:
        raise PopsmithError(f"{source.path} holds no data file. It has: {listing(names)}.")
    if len(tables_meant) > 1:
        raise source.unclear(f"it holds {listing(tables_meant, 20)}", "Set `member` to one of them")
    if len(tables) > 1 and not wanted:
        source.found.notes.append(f"of its files, {tables_meant[0]} is read")
    return tables_meant[0]
