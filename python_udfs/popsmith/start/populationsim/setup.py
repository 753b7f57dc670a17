"""Reads a PopulationSim set-up: its settings, with what they inherit, and its controls."""

import csv
import io
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from popsmith.core.errors import PopsmithError, listing
from popsmith.start.populationsim.expressions import Translated, translate_expression

_MISSING_CELL = re.compile(rb'[,\n]"?(#?N/?A|n/a|<NA>|NULL|null|None|-?NaN|-?nan)(?="?[,\r\n])')
_CONTROL_COLUMNS = (
    "target",
    "geography",
    "seed_table",
    "importance",
    "control_field",
    "expression",
)


@dataclass(frozen=True)
class Control:
    target: str
    geography: str
    seed_table: str
    importance: float
    field: str
    expression: Translated


def find(name: str, folders: list[Path]) -> Path | None:
    return next((folder / name for folder in folders if (folder / name).is_file()), None)


def with_inherited(configs: list[Path]) -> list[Path]:
    """A lone folder that inherits, such as configs_mp, does so from the `configs` beside it."""
    first, beside = find("settings.yaml", configs), configs[0].resolve().parent / "configs"
    is_alone = len(configs) == 1 and beside.is_dir() and beside != configs[0].resolve()
    return (
        [*configs, beside]
        if is_alone and first and _load(first).get("inherit_settings")
        else configs
    )


def read_settings(configs: list[Path]) -> dict[str, Any]:
    """The first file's settings win over those it inherits, key by key."""
    waiting = [path for folder in configs if (path := folder / "settings.yaml").is_file()]
    if not waiting:
        raise PopsmithError(f"There is no settings.yaml in {listing(configs)}.")
    settings: dict[str, Any] = {}
    seen = []
    while waiting:
        seen.append(path := waiting.pop(0))
        own = _load(path)
        inherits = own.pop("inherit_settings", None) or own.pop("include_settings", None)
        settings = own | settings
        if not inherits:
            return settings
        if isinstance(inherits, str):
            named = (folder / inherits for folder in configs)
            waiting = [other for other in named if other.is_file() and other not in seen]
    raise PopsmithError(
        f"{seen[-1]} has `inherit_settings`, but there is nothing to inherit from. Give that "
        "folder as a second --populationsim."
    )


def read_controls(path: Path, problems: list[str]) -> list[Control]:
    """Adds what cannot be carried over to `problems`."""
    lines = (line for line in io.StringIO(_text(path)) if not line.lstrip().startswith("#"))
    rows = [[cell.strip() for cell in row] for row in csv.reader(lines) if "".join(row).strip()]
    header = rows[0] if rows else []
    if missing := [name for name in _CONTROL_COLUMNS if name not in header]:
        raise PopsmithError(f"{path} lacks the columns {listing(missing, 6)}.")
    controls = []
    for row in rows[1:]:
        cells = dict.fromkeys(_CONTROL_COLUMNS, "") | dict(zip(header, row, strict=False))
        try:
            if any(row[len(header) :]):
                raise PopsmithError("its row has more cells than the header; quote the expression")
            controls.append(_control(cells))
        except PopsmithError as error:
            problems.append(f"control '{cells['target']}' (`{cells['expression']}`): {error}")
    return controls


def _control(cells: dict[str, str]) -> Control:
    if cells["seed_table"] not in ("households", "persons"):
        raise PopsmithError(f"its seed_table is '{cells['seed_table']}'")
    try:
        importance = float(cells["importance"])
    except ValueError:
        importance = math.nan
    if not 0 <= importance < math.inf:
        raise PopsmithError(f"its importance is '{cells['importance']}'")
    expression = translate_expression(cells["expression"], cells["seed_table"])
    return Control(
        cells["target"],
        cells["geography"],
        cells["seed_table"],
        importance,
        cells["control_field"],
        expression,
    )


def header_of(path: Path) -> list[str]:
    """Empty where it cannot be told."""
    if path.suffix.lower() != ".csv" or not path.is_file():
        return []
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        return [name.strip() for name in next(csv.reader(file), [])]


def _text(path: Path) -> str:
    try:
        return path.read_text("utf-8-sig")
    except UnicodeDecodeError:
        return path.read_text("cp1252", errors="replace")


def _load(path: Path) -> dict[str, Any]:
    try:
        settings = yaml.safe_load(_text(path))
    except yaml.YAMLError as error:
        raise PopsmithError(f"{path} is not valid YAML: {error}") from None
    if not isinstance(settings, dict):
        raise PopsmithError(f"{path} holds no settings.")
    return settings


def missing_marks(path: Path) -> list[str]:
    """The file's cells that pandas reads as missing, if popsmith would keep any as text."""
    if path.suffix.lower() != ".csv" or not path.is_file():
        return []
    found: set[bytes] = set()
    with path.open("rb") as file:
        while lines := file.readlines(2**22):
            found.update(_MISSING_CELL.findall(b"\n" + b"".join(lines) + b"\n"))
    return sorted(mark.decode() for mark in found | {b"NA"}) if found - {b"NA"} else []
