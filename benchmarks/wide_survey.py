"""The reweight route on a survey of many columns, of which two are controlled."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.harness import Lines, Project

ROWS, COLUMNS, ZONES = 200_000, 500, 20
OUTPUTS = [f"main_popsmith.reweighted_{name}" for name in ("households", "weights")]


def run(scratch: Path) -> Lines:
    variables = {"popsmith": write_survey(scratch), "popsmith_data_folder": str(scratch)}
    project = Project(scratch / "project", variables)
    build = project.build()
    copy = project.copy_seconds(*OUTPUTS)
    yield (
        "households, weights",
        ", ".join(f"{project.value(f'select count(*) from {name}'):,}" for name in OUTPUTS),
    )
    yield "DuckDB, copying those tables", f"{copy:.1f} s"
    yield "dbt build", f"{build.process}, {build.process.seconds / copy:.1f} times as long"
    for model in sorted(build.by_model, key=build.by_model.__getitem__, reverse=True)[:3]:
        yield f"  of which {model}", f"{build.by_model[model]:.1f} s"


def write_survey(folder: Path) -> dict[str, Any]:
    """Codes, amounts and labels in turn. The population is as large as the survey."""
    rng = np.random.default_rng(1)
    labels = ["yes", "no", "refused", "not asked"]
    kinds = (
        lambda: rng.integers(0, 10, ROWS, np.int32),
        lambda: rng.lognormal(7, 1, ROWS).round(2),
        lambda: pd.Categorical.from_codes(rng.integers(0, 4, ROWS), pd.Index(labels)),
    )
    columns = {
        "id": np.arange(ROWS),
        "weight": rng.uniform(0.5, 1.5, ROWS),
        "size": rng.integers(1, 6, ROWS),
        "cars": rng.integers(0, 3, ROWS),
    }
    answers = {f"answer_{i}": kinds[i % 3]() for i in range(COLUMNS - len(columns))}
    survey = pd.DataFrame(columns | answers)
    survey.to_parquet(folder / "survey.parquet")

    zone, controls = pd.Series(rng.integers(0, ZONES, ROWS), name="zone"), []
    for name in ("size", "cars"):
        counts = survey.groupby([zone, name]).size().reset_index(name="count")
        counts.to_parquet(folder / f"{name}.parquet")
        table = {"table": f"{name}.parquet", "zone": "zone", "level": "household"}
        controls.append(table | {"by": [name], "count": "count"})
    return {
        "survey": {"households": "survey.parquet", "household_id": "id", "weight": "weight"},
        "reweight": {"controls": controls},
    }
