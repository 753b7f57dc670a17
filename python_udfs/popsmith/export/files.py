"""Decides which files a run gives, and has DuckDB write them."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from popsmith.core.errors import PopsmithError
from popsmith.core.settings import check
from popsmith.core.sql_text import identifier, is_numeric_type, literal
from popsmith.export.covasim import covasim_files
from popsmith.export.marts import Marts
from popsmith.export.populationsim import populationsim_files
from popsmith.export.settings import FORMATS_OF, Export
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.tables import Table

# A spreadsheet would run such a cell, unless it is a plain number.
_FORMULA, _NUMBER = r"^\s*[=+@-]|^[\t\r]", r"[+-]?[0-9]+(\.[0-9]+)?"


def export_run(
    catalog: Catalog,
    record: dict[str, Any],
    options: dict[str, Any],
    marts: list[dict[str, Any]],
    store: str,
) -> list[str]:
    """Returns the files' paths. `options` override the run's `export` block."""
    settings = record["settings"] if isinstance(record["settings"], dict) else {}
    export = _options(settings.get("export") or {}, options)
    run = Marts(catalog, record["run_id"], settings, marts, store)
    folder, scenario = Path(export.folder), record["scenario"]
    # Scenarios inherit the folder, and must not overwrite each other's files.
    if scenario and "folder" not in options and scenario not in folder.parts:
        folder /= scenario

    if export.format in ("populationsim", "covasim"):
        make = populationsim_files if export.format == "populationsim" else covasim_files
        files = {name: (sql, "format csv") for name, sql in make(run, export).items()}
    else:
        tables = [run.table(name) for name in export.marts or run.names]
        files = {
            f"{table.name}.{export.format}": _copy_of(catalog, table, export.format)
            for table in tables
        }
    # A failure leaves neither half a file, nor files of two runs.
    drafts = {folder / name: (folder / name).with_name(f".{Path(name).name}.tmp") for name in files}
    try:
        for draft, (sql, how) in zip(drafts.values(), files.values(), strict=True):
            draft.parent.mkdir(parents=True, exist_ok=True)
            catalog.query(f"copy ({sql}) to {literal(draft)} ({how}, preserve_order true)")
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise PopsmithError(
            f"The export cannot be written to {folder}: {error.strerror}."
        ) from None
    finally:
        for draft in drafts.values():
            if draft.is_file():
                draft.unlink()
    return [str(path) for path in drafts]


def _options(block: dict[str, Any], given: dict[str, Any]) -> Export:
    """The block's options for other formats do not apply."""
    wanted = given.get("format") or block.get("format", "parquet")
    suitable = {
        name: own for name, own in block.items() if wanted in FORMATS_OF.get(name, [wanted])
    }
    return check(Export, suitable | given, "export")


def _copy_of(catalog: Catalog, table: Table, kind: str) -> tuple[str, str]:
    types = table.types or {}
    if kind == "parquet":
        return f"select * from {table.sql} order by all", "format parquet, compression zstd"
    cells = ", ".join(
        identifier(name) if is_numeric_type(own) else _as_text(identifier(name))
        for name, own in types.items()
    )
    [names] = catalog.query("select " + ", ".join(_as_text(literal(name)) for name in types))
    # With a byte-order mark, Excel reads the file as UTF-8.
    header = (
        "\ufeff" + _row(names) + "\n" * len(catalog.query(f"select 1 from {table.sql} limit 1"))
    )
    how = f"format csv, header false, prefix {literal(header)}, suffix '\n'"
    return f"select {cells} from {table.sql} order by all", how


def _as_text(value: str) -> str:
    text = f"{value}::varchar"
    is_formula = (
        f"regexp_matches({text}, '{_FORMULA}') and not regexp_full_match({text}, '{_NUMBER}')"
    )
    return f"if({is_formula}, chr(39) || {text}, {text})"


def _row(cells: Iterable[str]) -> str:
    return ",".join(identifier(cell) if set(cell) & set(',"\r\n') else cell for cell in cells)
