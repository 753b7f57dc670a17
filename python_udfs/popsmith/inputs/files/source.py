"""A file with its options, its format, and the wording of messages about it."""

from dataclasses import dataclass, field
from pathlib import Path

from popsmith.core.errors import PopsmithError, listing
from popsmith.inputs.files.settings import FileOptions

_CELLS = {"missing", "marks", "text"}
_GRID = _CELLS | {"decimal", "header_row", "label_rows", "footer_rows"}
_LABELLED = _CELLS | {"labels", "user_missing", "encoding"}
# By format: its extensions, which `locate` lists too, and the options that it takes.
_FORMATS = {
    "text": ((".csv", ".tsv", ".txt", ".gz"), _GRID | {"encoding", "separator"}),
    "Parquet": ((".parquet",), set()),
    "Excel": ((".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"), _GRID | {"sheet"}),
    "SPSS": ((".sav", ".zsav"), _LABELLED),
    "Stata": ((".dta",), _LABELLED),
    "SAS": ((".sas7bdat", ".xpt"), _CELLS | {"labels", "encoding", "catalog"}),
    "R": ((".rds", ".rda", ".rdata"), _LABELLED | {"object"}),
}


@dataclass(frozen=True)
class Source:
    path: Path
    options: FileOptions = field(default_factory=FileOptions)
    notes: list[str] = field(default_factory=list)  # what reading it has left out

    @property
    def format(self) -> str:
        suffix = self.path.suffix.lower()
        return next(name for name, (suffixes, _) in _FORMATS.items() if suffix in suffixes)

    @property
    def is_gzipped(self) -> bool:
        return self.path.suffix.lower() == ".gz"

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


def require_file(path: Path) -> None:
    if not path.is_file():
        raise PopsmithError(
            f"There is no file {path.absolute()}. Relative paths start at the folder that dbt runs "
            "in or the project's, or at the var `popsmith_data_folder` if it is set."
        )
