"""SQL that reads a data file: with DuckDB's own readers if they get it right, else from a copy."""

import glob
import json
from pathlib import Path
from typing import Any

from popsmith.core.settings import check
from popsmith.core.sql_text import Query, literal
from popsmith.inputs.files.clean_csv import clean_csv_sql
from popsmith.inputs.files.settings import FileOptions
from popsmith.inputs.files.source import Findings, Source, require_file


def locate_file(location: dict[str, Any]) -> Source:
    """The file with its entry of the `files` setting, overridden by `read_file`'s own options."""
    path, options = _found(Path(location["file"]), location), {}
    for name, entry in (location.get("files") or {}).items():
        # Or a misspelt name would leave its options unused without a word.
        require_file(named := _found(Path(location.get("folder") or "") / name, location))
        if named.resolve() == path.resolve():
            checked = check(FileOptions, entry, f"popsmith.files.{name}")
            options = checked.model_dump(exclude_unset=True)
    given = {
        name: value for name, value in location.get("options", {}).items() if value is not None
    }
    return Source(path, check(FileOptions, options | given, "read_file"))


def _found(path: Path, location: dict[str, Any]) -> Path:
    """Under --project-dir, a file that is not where dbt runs is sought in the project."""
    in_project = Path(location.get("project") or "") / path
    return in_project if in_project.is_file() and not path.is_file() else path


def file_sql(source: Source, query: Query) -> tuple[str, Findings]:
    source.check()
    if source.format == "Parquet":
        return f"read_parquet({literal(glob.escape(str(source.path)))})", source.found
    options = source.options.for_reading()
    if source.format == "text" and not options and (sql := clean_csv_sql(source, query)):
        return sql, source.found

    from popsmith.inputs.files.convert import parquet_copy

    _, found = parquet_copy(source)  # so that its errors come while planning
    arguments = f"{literal(source.path)}, {literal(json.dumps(options))}"
    refusal = f"error(nullif(popsmith_file_problem({arguments}), ''))"
    return f"read_parquet(coalesce({refusal}, popsmith_parquet_copy({arguments})))", found
