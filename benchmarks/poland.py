"""The simulate route on a wide survey, with default settings, as its columns grow."""

from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.harness import Lines, Project, data_folder

KEPT = ["sex", "age"]


def poland_settings(path: Path) -> dict[str, Any]:
    """Every column: text as categories, and numbers as amounts."""
    survey = pd.read_csv(path).drop(columns=KEPT)
    route = {
        "structure": {"keep": KEPT},
        "categorical": {"columns": list(survey.select_dtypes(exclude="number"))},
        "continuous": [{"column": name} for name in survey.select_dtypes("number")],
    }
    return {"survey": {"persons": str(path)}, "simulate": route}


def run(scratch: Path) -> Lines:
    survey = pd.read_csv(data_folder() / "poland" / "survey.csv.gz")
    for times in (1, 2, 4):
        # Each copy of the answers is shuffled, so that it has to be modelled afresh.
        copies = (
            survey.drop(columns=KEPT)
            .sample(frac=1, random_state=copy, ignore_index=True)
            .add_suffix(f"_{copy}")
            for copy in range(1, times)
        )
        wide, path = pd.concat([survey, *copies], axis=1), scratch / f"survey_{times}.csv"
        wide.to_csv(path, index=False)
        build = Project(scratch / f"times_{times}", {"popsmith": poland_settings(path)}).run_route()
        whole = f"whole process {build.process.seconds:.1f} s, {build.process.peak_gb:.2f} GB"
        yield f"{len(wide.columns)} columns", f"models {build.seconds:.1f} s; {whole}"
