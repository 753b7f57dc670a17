"""SQL that reads a data file with DuckDB's own readers."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from popsmith.errors import PopsmithError
from popsmith.sql_text import identifier, literal

# A leading zero, or more digits than a double holds, marks a code that has to stay text.
_WHOLE = r"-?(0|[1-9]\d{0,17})"
_DECIMAL = r"[-+]?((0|[1-9]\d{0,14})(\.\d*)?|\.\d+)([eE][-+]\d+)?"
_TYPE_PATTERNS = {"BIGINT": _WHOLE, "DOUBLE": _DECIMAL, "BOOLEAN": "(?i)true|false"}


def file_sql(path: Path, query: Callable[[str], list[tuple[Any, ...]]]) -> str:
    if not path.is_file():
        raise PopsmithError(
            f"There is no file {path.absolute()}. Relative paths start at the folder that dbt runs "
            "in, or at the var `popsmith_data_folder` if it is set."
        )
    if path.suffix.lower() == ".parquet":
        return f"read_parquet({literal(path)})"

    # DuckDB's own guess would turn yes and no into booleans and long ids into doubles.
    reader = f"read_csv({literal(path)}, header = true"
    as_text = f"{reader}, all_varchar = true)"
    columns = [row[0] for row in query(f"describe select * from {as_text}")]
    guesses = ", ".join(_type_guess(identifier(column)) for column in columns)
    types = query(f"select [{guesses}] from {as_text}")[0][0]
    return f"{reader}, types = [{', '.join(map(literal, types))}])"


def _type_guess(column: str) -> str:
    tests = " ".join(
        f"when bool_and(regexp_full_match({column}, '{pattern}')) then '{type_name}'"
        for type_name, pattern in _TYPE_PATTERNS.items()
    )
    return f"case {tests} else 'VARCHAR' end"
