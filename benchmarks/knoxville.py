"""The penalised method beside pymedm, on two PUMAs whose controls have standard errors."""

import os
import subprocess
import sys
from pathlib import Path
from statistics import median
from typing import Any

import duckdb
import numpy as np
import pandas as pd

from benchmarks.harness import PACKAGE, Lines, Process, Project, data_folder, run_process

REQUIREMENT = "pymedm==2.2.8"
PUMAS = ("4701601", "4701603")
LEFT_OUT = ("sexocc", "txv", "grade")
ROUNDS = 3


def run(scratch: Path) -> Lines:
    for puma in PUMAS:
        yield from _accuracy(scratch / puma, data_folder() / "knox" / puma)
        yield from _speed(scratch / f"{puma}_all", data_folder() / "knox" / puma)


def settings(data: Path, left_out: tuple[str, ...] = ()) -> dict[str, Any]:
    """The survey has each household's total for each control. A name's first word is its table."""
    columns: dict[str, dict[str, Any]] = {}
    for name in _read(data, "tracts"):
        if (table := name.split("_")[0]) not in left_out:
            columns.setdefault(table, {})[name] = {"sum": name}
    controls = [
        {
            "table": str(data / f"{stem}s.csv.gz"),
            "standard_errors": str(data / f"{stem}_errors.csv.gz"),
            "zone": zone,
            "level": "household",
            "columns": columns,
        }
        for stem, zone in (("block_group", "bg"), ("tract", "tract"))
    ]
    survey = {"households": str(data / "households.csv.gz"), "household_id": "SERIALNO"}
    geography = {"table": str(data / "crosswalk.csv"), "levels": ["tract", "bg"]}
    return {
        "survey": survey | {"weight": "weight"},
        "reweight": {"method": "penalised", "geography": geography, "controls": controls},
    }


def whole_weights(database: Path, data: Path) -> np.ndarray:
    """Survey household x block group, in the order of their files."""
    with duckdb.connect(database, read_only=True) as warehouse:
        homes = warehouse.sql(
            "select source_household_id::varchar as id, bg::varchar as bg "
            "from main_popsmith.reweighted_households"
        ).df()
    ids, zones = (_read(data, name).index for name in ("households", "block_groups"))
    return (
        pd.crosstab(homes["id"], homes["bg"]).reindex(ids, columns=zones, fill_value=0).to_numpy()
    )


def scores(weights: np.ndarray, data: Path) -> tuple[float, float, float]:
    """The share of fitted block-group cells in margin, the left-out error, the effective size."""
    targets, errors = _read(data, "block_groups"), _read(data, "block_group_errors")
    survey = _read(data, "households")[targets.columns].to_numpy(float)
    misses = (targets - weights.T @ survey).abs()
    is_left_out = targets.columns.str.split("_").str[0].isin(LEFT_OUT)
    totals = weights.sum(axis=1, dtype=float)
    return (
        (misses <= 1.645 * errors).to_numpy()[:, ~is_left_out].mean(),
        misses.to_numpy()[:, is_left_out].sum(),
        totals.sum() ** 2 / np.sum(totals**2),
    )


def _accuracy(folder: Path, data: Path) -> Lines:
    project = Project(folder, {"popsmith": settings(data, LEFT_OUT)})
    project.run_route()
    _run_peer(folder, data, LEFT_OUT)
    for name, weights in (
        ("pymedm, real", np.load(folder / "peer.npy")),
        ("popsmith, whole", whole_weights(project.database, data)),
    ):
        in_margin, error, size = scores(weights, data)
        label = f"{data.name}, {name}: in margin, left out, size"
        yield label, f"{in_margin:.2%}, {error:,.0f}, {size:,.0f}"


def _speed(folder: Path, data: Path) -> Lines:
    """The machine's speed drifts, so the two take turns, and each turn gives a ratio."""
    project = Project(folder, {"popsmith": settings(data)})
    project.run_route()
    ours, theirs = [], []
    for _ in range(ROUNDS):
        theirs.append(_run_peer(folder, data, ()))
        project.database.unlink()
        ours.append(project.run().process)
    for name, runs in (("pymedm", theirs), ("popsmith", ours)):
        seconds, memory = median(r.seconds for r in runs), max(r.peak_gb for r in runs)
        yield f"  all controls, {name}, whole process", f"{seconds:.1f} s, {memory:.2f} GB"
    ratios = [own.seconds / peer.seconds for own, peer in zip(ours, theirs, strict=True)]
    yield "  popsmith / pymedm", f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def _run_peer(folder: Path, data: Path, left_out: tuple[str, ...]) -> Process:
    environment = Path(os.environ.get("PYMEDM_ENV", PACKAGE / ".venv" / "pymedm"))
    if not environment.exists():
        subprocess.run([sys.executable, "-m", "venv", environment], check=True)
        subprocess.run([environment / "bin" / "pip", "install", "-q", REQUIREMENT], check=True)
    script = Path(__file__).with_name("_pymedm_script.py")
    return run_process(
        [environment / "bin" / "python", "-P", script, data, "peer.npy", *left_out], folder
    )


def _read(data: Path, name: str) -> pd.DataFrame:
    table = pd.read_csv(data / f"{name}.csv.gz", converters={0: str})
    return table.set_index(table.columns[0])
