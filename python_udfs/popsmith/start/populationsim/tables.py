"""`input_table_list`: each table is a file as it is, or a model that renames, drops and casts."""

import json
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from popsmith.start.populationsim.expressions import sql_name
from popsmith.start.populationsim.setup import find, header_of, missing_marks

_UNDERSTOOD = {
    *("tablename", "filename", "index_col", "dtypes"),
    *("rename_columns", "column_map", "drop_columns", "keep_columns"),
}
_TYPES = {
    "u?int.*": "bigint",
    "float.*|double": "double",
    "str.*|object": "varchar",
    "bool.*": "boolean",
    "category": "",
}


@dataclass
class InputTable:
    name: str
    path: str  # from the project's folder
    exists: bool
    columns: list[str]  # after renaming; empty where they are unknown
    read: str = ""  # a call of read_file
    steps: list[str] = field(default_factory=list)  # select lists, each on the one before
    needs_model: bool = False
    missing: list[str] = field(default_factory=list)

    @property
    def reference(self) -> str:
        """How the settings name it."""
        return self.model if self.needs_model else self.path

    @property
    def model(self) -> str:
        return "seed_" * (self.name in ("households", "persons")) + re.sub(
            r"\W", "_", self.name.lower(), flags=re.ASCII
        )

    @property
    def source(self) -> str:
        """How another model names it."""
        return f"{{{{ ref('{self.model}') }}}}" if self.needs_model else f"({self.read})"

    def sql(self) -> str:
        sql = self.read
        for columns in self.steps:
            sql = f"select {columns}\nfrom (\n    " + sql.replace("\n", "\n    ") + "\n)"
        return sql


def name_in_model(name: object) -> str:
    """A model is a template, so a brace in a name has to pass through Jinja as text."""
    text = str(name)
    return f"{{{{ popsmith.identifier({json.dumps(text)}) }}}}" if "{" in text else sql_name(text)


def read_table(
    entry: dict[str, Any], data: list[Path], project: Path, problems: list[str]
) -> InputTable:
    name, file = str(entry.get("tablename")), str(entry.get("filename"))
    problems += [
        f"`{key}` of table '{name}'" for key in entry if key not in _UNDERSTOOD and entry[key]
    ]
    if not entry.get("filename") or file.lower().endswith((".h5", ".hdf5")):
        problems.append(f"table '{name}', which needs a `filename` of a CSV or Parquet file")
    found = find(file, data) or data[0] / file
    try:
        path = Path(os.path.relpath(found.resolve(), project.resolve())).as_posix()
    except ValueError:  # on another drive
        path = found.resolve().as_posix()
    header = header_of(found)

    def present(names: Any) -> list[str]:
        """pandas passes over a name that the file lacks."""
        return [str(own) for own in names or () if not header or str(own) in header]

    dtypes = {str(column): str(kind) for column, kind in (entry.get("dtypes") or {}).items()}
    casts = {
        column: _sql_type(dtypes[column], column, name, problems) for column in present(dtypes)
    }
    dropped = present(entry.get("drop_columns"))
    renames = {
        str(old): str(new)
        for old, new in (
            (entry.get("column_map") or {}) | (entry.get("rename_columns") or {})
        ).items()
    }
    renames = {
        old: renames[old] for old in present(renames) if old not in dropped and old != renames[old]
    }
    columns = [renames.get(column, column) for column in header if column not in dropped]
    if twice := sorted({column for column in columns if columns.count(column) > 1}):
        problems.append(f"table '{name}', which would have two columns called {', '.join(twice)}")

    text = [
        column
        for column, kind in casts.items()
        if kind == "varchar" and found.suffix.lower() == ".csv"
    ]
    arguments = json.dumps(path, ensure_ascii=False) + (
        f", text={json.dumps(text)}" if text else ""
    )
    table = InputTable(
        name, path, found.is_file(), columns, f"{{{{ popsmith.read_file({arguments}) }}}}"
    )
    if changed := [
        f"{name_in_model(c)}::{kind} as {name_in_model(c)}" for c, kind in casts.items() if kind
    ]:
        table.steps.append(f"* replace ({', '.join(changed)})")
    if dropped:
        table.steps.append(f"* exclude ({', '.join(map(name_in_model, dropped))})")
    if renames:
        pairs = (f"{name_in_model(old)} as {name_in_model(new)}" for old, new in renames.items())
        table.steps.append(f"* rename ({', '.join(pairs)})")
    if kept := entry.get("keep_columns"):
        table.columns = list(dict.fromkeys(str(c) for c in [entry.get("index_col"), *kept] if c))
        table.steps.append(", ".join(map(name_in_model, table.columns)))
    table.missing = missing_marks(found) if name in ("households", "persons") else []
    table.needs_model = bool(table.steps)
    return table


def _sql_type(dtype: str, column: str, table: str, problems: list[str]) -> str:
    for pattern, kind in _TYPES.items():
        if re.fullmatch(pattern, dtype.lower().removeprefix("np.")):
            return kind
    problems.append(f"the dtype '{dtype}' of column '{column}' in table '{table}'")
    return ""
