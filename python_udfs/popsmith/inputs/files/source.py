"""A file with its options, its format, and the wording of messages about it."""

import zipfile
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from popsmith.core.errors import PopsmithError, listing
from popsmith.inputs.files.settings import FileOptions

_CELLS = {"missing", "marks", "text", "numbers"}
_GRID = _CELLS | {"decimal", "header_row", "label_rows", "footer_rows", "fill_down"}
_LABELLED = _CELLS | {"labels", "user_missing", "encoding"}
# By format: its extensions, which `locate` lists too, and the options that it takes.
_FORMATS = {
    "text": ((".csv", ".tsv", ".txt"), _GRID | {"encoding", "separator"}),
    "fixed-width": ((".dat",), _CELLS | {"labels", "encoding", "codebook"}),
    "Parquet": ((".parquet",), set()),
    "Excel": ((".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"), _GRID | {"sheet"}),
    "SPSS": ((".sav", ".zsav"), _LABELLED),
    "Stata": ((".dta",), _LABELLED),
    "SAS": ((".sas7bdat", ".xpt"), _CELLS | {"labels", "encoding", "catalog"}),
    "R": ((".rds", ".rda", ".rdata"), _LABELLED | {"object"}),
    "zip": ((".zip",), set(FileOptions.model_fields)),
    "gzip": ((".gz",), set(FileOptions.model_fields)),
}
FORMAT_OF = {suffix: name for name, (suffixes, _) in _FORMATS.items() for suffix in suffixes}
_OLD_WORKBOOK, _ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"


@dataclass
class Findings:
    """What reading a file has shown, beside its rows."""

    notes: list[str] = field(default_factory=list)  # for the log
    problems: dict[str, str] = field(default_factory=dict)  # the error for using a column
    headings: dict[str, list[str]] = field(default_factory=dict)  # a column's labels, top down
    amounts: dict[str, dict[str, str]] = field(default_factory=dict)  # the number behind a label


@dataclass(frozen=True)
class Source:
    path: Path
    options: FileOptions = field(default_factory=FileOptions)
    found: Findings = field(default_factory=Findings)
    unpacked: Path | None = None  # what came out of `path`, if that is an archive

    @property
    def content(self) -> Path:
        return self.unpacked or self.path

    @property
    def is_gzipped(self) -> bool:
        return self.content.suffix.lower() == ".gz"

    @cached_property
    def format(self) -> str:
        name = Path(self.content.stem) if self.is_gzipped else self.content
        named = FORMAT_OF.get(name.suffix.lower(), "text")
        if named == "text" and self.options.codebook:
            named = "fixed-width"
        if self.is_gzipped:
            return named if named in ("text", "fixed-width") else "gzip"
        with self.content.open("rb") as file:
            start = file.read(8)
        if start.startswith(_OLD_WORKBOOK):
            return "Excel"
        if start.startswith(_ZIP) and zipfile.is_zipfile(self.content):
            with zipfile.ZipFile(self.content) as archive:
                is_workbook = {"[Content_Types].xml", "content.xml"} & set(archive.namelist())
            return "Excel" if is_workbook else "zip"
        # Many sites give delimited text this extension, so that Excel opens it.
        return "text" if name.suffix.lower() == ".xls" and b"<" not in start else named

    def check(self) -> None:
        require_file(self.path)
        if unused := sorted(self.options.for_reading().keys() - _FORMATS[self.format][1]):
            raise PopsmithError(
                f"{self.path}: {listing(unused)} has no effect on {self.format} files. Remove it."
            )

    def unclear(self, problem: str, fix: str) -> PopsmithError:
        """An error that one of the file's options settles."""
        return PopsmithError(
            f"{self.path}: {problem}. {fix}. A file's options go under its name in the `files` "
            "setting, or to `read_file`."
        )

    def leave_out(self, line: int, cells: list[str]) -> None:
        if text := " ".join(cells).strip():
            self.found.notes.append(f"line {line} is not read as data: {text[:60]}")


def require_file(path: Path) -> None:
    if not path.is_file():
        raise PopsmithError(
            f"There is no file {path.absolute()}. Relative paths start at the folder that dbt runs "
            "in or the project's, or at the var `popsmith_data_folder` if it is set."
        )
