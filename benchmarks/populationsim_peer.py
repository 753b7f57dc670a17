"""Runs PopulationSim, from an environment of its own, on a two-level case of this package."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from benchmarks.harness import PACKAGE, Process, run_process

REQUIREMENT = "populationsim==0.10.0"
# The values of PopulationSim's own example for this data.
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
_IMPORTANCE = {"size": 5000, "age_of_head": 500, "income": 500, "workers": 1000, "dwelling": 1000}
_STEPS = [
    "input_pre_processor",
    "setup_data_structures",
    "initial_seed_balancing",
    "meta_control_factoring",
    "final_seed_balancing",
    "integerize_final_seed_weights",
    "sub_balancing.geography=TRACT",
    "sub_balancing.geography=TAZ",
    "expand_households",
    "write_tables",
]


class PopulationSim:
    def __init__(self, folder: Path, data: Path, controls: list[dict[str, Any]]) -> None:
        self._folder, self._data = folder, data
        for name in ("configs", "output"):
            (folder / name).mkdir(parents=True)
        _control_specification(controls).to_csv(folder / "configs" / "controls.csv", index=False)
        (folder / "configs" / "settings.yaml").write_text(yaml.safe_dump(_settings()))

    def run(self) -> Process:
        arguments = ["-c", "configs", "-d", str(self._data), "-o", "output"]
        return run_process([executable(), *arguments], self._folder)

    def households(self) -> pd.DataFrame:
        return pd.read_csv(self._folder / "output" / "final_expanded_household_ids.csv")


def executable() -> Path:
    environment = Path(os.environ.get("POPULATIONSIM_ENV", PACKAGE / ".venv" / "populationsim"))
    command = environment / "bin" / "populationsim"
    if not command.exists():
        subprocess.run([sys.executable, "-m", "venv", environment], check=True)
        subprocess.run([environment / "bin" / "pip", "install", "-q", REQUIREMENT], check=True)
    return command


def _control_specification(controls: list[dict[str, Any]]) -> pd.DataFrame:
    rows = [("num_hh", "TAZ", 1_000_000_000, "HHBASE", "households.WGTP > 0")]
    for table in controls:
        for group, conditions in table["columns"].items():
            for column, condition in conditions.items():
                terms = condition.replace(" = ", " == ").split(" and ")
                expression = " & ".join(f"(households.{term})" for term in terms)
                level = table.get("zone_column", table["zone"])
                rows.append((column.lower(), level, _IMPORTANCE[group], column, expression))
    columns = ["target", "geography", "importance", "control_field", "expression"]
    return pd.DataFrame(rows, columns=columns).assign(seed_table="households")


def _settings() -> dict[str, Any]:
    households = {
        "filename": "seed_households.csv",
        "index_col": "hh_id",
        "rename_columns": {"hhnum": "hh_id"},
    }
    tables: dict[str, dict[str, Any]] = {
        "households": households,
        # No control counts persons, but the table has to exist.
        "persons": {"filename": "seed_households.csv", "rename_columns": {"hhnum": "hh_id"}},
        "geo_cross_walk": {
            "filename": "geo_cross_walk.csv",
            "rename_columns": {"TRACTCE": "TRACT"},
        },
        "TAZ_control_data": {"filename": "control_totals_taz.csv"},
        "TRACT_control_data": {"filename": "control_totals_tract.csv"},
    }
    return _OPTIONS | {
        "geographies": ["REGION", "PUMA", "TRACT", "TAZ"],
        "seed_geography": "PUMA",
        "input_table_list": [{"tablename": name} | table for name, table in tables.items()],
        "household_weight_col": "WGTP",
        "household_id_col": "hh_id",
        "total_hh_control": "num_hh",
        "control_file_name": "controls.csv",
        "output_tables": {"action": "include", "tables": ["expanded_household_ids"]},
        "models": _STEPS,
    }
