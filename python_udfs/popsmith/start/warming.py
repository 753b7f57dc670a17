"""Compiles the solvers by building small projects that use them all."""

import json
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import yaml

from popsmith.core.errors import PopsmithError
from popsmith.start import linking, starter
from popsmith.start.dbt_command import dbt_command

_METHODS = ("optimal", "penalised", "raking", "ipu", "ipu2")
_ROLES = {
    "people": {"table": "data/persons.csv"},
    "couples": {
        "left": "sex = 'male' and age >= 25",
        "right": "sex = 'female' and age >= 25",
        "gap": {"mean": 2, "sd": 4},
    },
    "children": [
        {
            "who": "age < 16",
            "parents": "sex = 'female' and age >= 25",
            "min_parent_age": 18,
            "max_parent_age": 50,
        }
    ],
}


def warm(report: Callable[[str], None]) -> None:
    example = starter.example_project()
    settings = yaml.safe_load(example.settings)
    demo = yaml.safe_load((linking.dbt_half() / "dbt_project.yml").read_text("utf-8"))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        seeds = {
            f"seeds/{p.name}": p.read_text("utf-8")
            for p in (linking.dbt_half() / "seeds").glob("*.csv")
        }
        starter.write_project(starter.NewProject(example.settings, example.files | seeds), folder)
        report("Compiling for the three routes")
        _build(folder, demo["vars"]["popsmith_demo"] | {"report": None})
        report("Compiling for couples and children")
        _build(folder, {"assemble": _ROLES}, "--select", "+assembled_persons")
        report("Compiling for dense networks")
        dense = {
            "people": _ROLES["people"],
            "by": "age_band",
            "network": {"mean_degree": 60, "sd": 5},
        }
        _build(folder, {"assemble": dense}, "--select", "+assemble_network")
        # Totals that disagree with the sizes reach the solvers that an exact fit never needs.
        settings["reweight"]["controls"][0]["scale"] = {"alone": 1.3}
        for method in _METHODS:
            report(f"Compiling for the {method} method")
            lenient = {} if method in ("optimal", "penalised") else {"if_not_converged": "warn"}
            rounding = "deterministic" if method == "raking" else "unbiased"
            route = settings["reweight"] | {"method": method, "integerise": rounding} | lenient
            _build(
                folder,
                {"survey": settings["survey"], "reweight": route},
                "--select",
                "+reweight_solution",
            )


def _build(folder: Path, settings: dict[str, Any], *selection: str) -> None:
    variables = json.dumps({"popsmith": {k: v for k, v in settings.items() if v is not None}})
    places = ("--project-dir", str(folder), "--profiles-dir", str(folder), "--target", "local")
    command = dbt_command(
        "build",
        "--quiet",
        "--exclude-resource-type",
        "test",
        "--vars",
        variables,
        *places,
        *selection,
    )
    ended = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if ended.returncode:
        raise PopsmithError(f"A build for compiling failed:\n{ended.stdout}{ended.stderr}")
