"""Runs PopulationSim, from an environment of its own, on a case of this package."""

import json
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from benchmarks.harness import PACKAGE, Process, Project, run_process

REQUIREMENT = "populationsim==0.10.0"
# The values of PopulationSim's own example for the Oregon data.
_OPTIONS = {
    "INTEGERIZE_WITH_BACKSTOPPED_CONTROLS": True,
    "SUB_BALANCE_WITH_FLOAT_SEED_WEIGHTS": False,
    "GROUP_BY_INCIDENCE_SIGNATURE": True,
    "USE_SIMUL_INTEGERIZER": True,
    "USE_CVXPY": False,
    "max_expansion_factor": 30,
    # Not in the example, but several times faster, so the comparison is with its best.
    "USE_NUMBA": True,
}
_USUAL_IMPORTANCE, _TOTAL_IMPORTANCE = 1000, 1_000_000_000


@dataclass(frozen=True)
class Case:
    data: Path
    files: dict[str, str]  # CSV files, by PopulationSim's name for the table
    renamed: dict[str, str]  # columns. The households' id must become `hh_id`.
    geographies: list[str]  # the whole area, the stratum, and finer levels
    weight: str
    controls: list[dict[str, Any]]  # as popsmith takes them
    importance: dict[str, int]  # by group


class PopulationSim:
    def __init__(self, folder: Path, case: Case) -> None:
        self._folder, self._data = folder, case.data
        for name in ("configs", "output"):
            (folder / name).mkdir(parents=True)
        _control_specification(case).to_csv(folder / "configs" / "controls.csv", index=False)
        (folder / "configs" / "settings.yaml").write_text(yaml.safe_dump(_settings(case)))

    def run(self) -> Process:
        arguments = ["-c", "configs", "-d", str(self._data), "-o", "output"]
        return run_process([executable(), *arguments], self._folder)

    def households(self) -> pd.DataFrame:
        return pd.read_csv(self._folder / "output" / "final_expanded_household_ids.csv")


def add_peer_fit(project: Project, route: dict[str, Any], **tables: pd.DataFrame) -> None:
    """Builds `peer_households`, any `peer_persons`, and `peer_fit`, which judges them."""
    for name, rows in tables.items():
        rows.to_parquet(project.folder / f"{name}.parquet")
        project.add_model(f"peer_{name}", f"from '{project.folder / name}.parquet'")
    members = "persons=ref('peer_persons'), household_id='copy', " if "persons" in tables else ""
    project.add_model(
        "peer_fit",
        "{{ popsmith.compare_with_controls(ref('peer_households'), "
        f"{json.dumps(route['controls'])}, {members}geography={json.dumps(route['geography'])}"
        ") }}",
    )
    project.run("--select", "+peer_fit")


def executable() -> Path:
    environment = Path(os.environ.get("POPULATIONSIM_ENV", PACKAGE / ".venv" / "populationsim"))
    command = environment / "bin" / "populationsim"
    if not command.exists():
        subprocess.run([sys.executable, "-m", "venv", environment], check=True)
        subprocess.run([environment / "bin" / "pip", "install", "-q", REQUIREMENT], check=True)
    return command


def _control_specification(case: Case) -> pd.DataFrame:
    rows = []
    for table in case.controls:
        level, seed = table.get("zone_column", table["zone"]), table["level"] + "s"
        if total := table.get("total"):
            everyone = f"households.{case.weight} > 0"
            rows.append(("num_hh", level, seed, _TOTAL_IMPORTANCE, total, everyone))
        for group, conditions in table["columns"].items():
            importance = case.importance.get(group, _USUAL_IMPORTANCE)
            for column, condition in conditions.items():
                terms = condition.replace(" = ", " == ").split(" and ")
                expression = " & ".join(
                    re.sub(r"(\w+)(.*)", rf"({seed}['\1']\2)", t) for t in terms
                )
                rows.append((column.lower(), level, seed, importance, column, expression))
    columns = ["target", "geography", "seed_table", "importance", "control_field", "expression"]
    return pd.DataFrame(rows, columns=columns)


def _settings(case: Case) -> dict[str, Any]:
    tables = [
        {"tablename": name, "filename": file, "rename_columns": dict(case.renamed)}
        | ({"index_col": "hh_id"} if name == "households" else {})
        for name, file in case.files.items()
    ]
    return _OPTIONS | {
        "geographies": case.geographies,
        "seed_geography": case.geographies[1],
        "input_table_list": tables,
        "household_weight_col": case.weight,
        "household_id_col": "hh_id",
        "total_hh_control": "num_hh",
        "control_file_name": "controls.csv",
        "output_tables": {"action": "include", "tables": ["expanded_household_ids"]},
        "models": [
            "input_pre_processor",
            "setup_data_structures",
            "initial_seed_balancing",
            "meta_control_factoring",
            "final_seed_balancing",
            "integerize_final_seed_weights",
            *(f"sub_balancing.geography={level}" for level in case.geographies[2:]),
            "expand_households",
            "write_tables",
        ],
    }
