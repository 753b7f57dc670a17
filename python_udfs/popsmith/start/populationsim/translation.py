"""Puts a set-up's settings, tables and controls together as a project."""

import textwrap
from pathlib import Path
from typing import Any

import yaml

from popsmith.core.errors import PopsmithError, listing
from popsmith.start.populationsim.controls import capped, control_tables
from popsmith.start.populationsim.setup import (
    Control,
    find,
    read_controls,
    read_settings,
    with_inherited,
)
from popsmith.start.populationsim.tables import InputTable, name_in_model, read_table
from popsmith.start.starter import NewProject

_REQUIRED = (
    "geographies",
    "seed_geography",
    "input_table_list",
    "household_id_col",
    "household_weight_col",
)
_BOUNDS = {
    "min_expansion_factor": "min_expansion",
    "max_expansion_factor": "max_expansion",
    "absolute_lower_bound": "min",
    "absolute_upper_bound": "max",
}
_READ = {
    *_REQUIRED,
    *_BOUNDS,
    *("total_hh_control", "control_file_name", "data_dir", "models", "run_list"),
    *("NO_INTEGERIZATION_EVER", "output_synthetic_population"),
}
_STEPS = {
    *("input_pre_processor", "setup_data_structures", "initial_seed_balancing"),
    *("meta_control_factoring", "final_seed_balancing", "integerize_final_seed_weights"),
    *("sub_balancing", "expand_households", "summarize", "track_skim_usage"),
    *("write_data_dictionary", "write_tables", "write_synthetic_population"),
}
_PERSON_NUMBERS = ("per_num", "SPORDER", "PNUM")
SCALED_WEIGHT = "scaled_weight"
_SCALING = """\
with households as (
{households}
),

zones as (
    select distinct {levels}
    from {crosswalk}
),

totals as (
    select zones.{stratum} as stratum, sum(controls.{total}) as households
    from {controls} as controls
    inner join zones on controls.{zone} = zones.{zone}
    group by all
)

-- PopulationSim's expansion factors bound weights that add up to each seed zone's households.
select
    households.*,
    households.{weight} * coalesce(
        nullif(totals.households, 0)
        / nullif(sum(households.{weight}::decimal(38, 9)) over seed_zone, 0),
        1
    ) as {scaled}
from households
left join totals on households.{stratum} = totals.stratum
window seed_zone as (partition by households.{stratum})"""


def translate(configs: list[Path], data: list[Path], project: Path) -> NewProject:
    configs = with_inherited(configs)
    settings = read_settings(configs)
    if missing := [name for name in _REQUIRED if not settings.get(name)]:
        raise PopsmithError(f"The settings in {configs[0]} lack {listing(missing)}.")
    data = data or [configs[0].resolve().parent / settings.get("data_dir", "data")]
    file = settings.get("control_file_name") or "controls.csv"
    if not (path := find(file, configs)):
        raise PopsmithError(f"There is no {file} in {listing(configs)}.")
    translation = _Translation(settings)
    tables = (
        read_table(entry, data, project, translation.problems)
        for entry in settings["input_table_list"]
    )
    return translation.project(
        {table.name: table for table in tables}, read_controls(path, translation.problems)
    )


class _Translation:
    def __init__(self, settings: dict[str, Any]) -> None:
        self.settings, self.problems, self.remarks = settings, list[str](), list[str]()
        self.levels = [str(level) for level in settings["geographies"]]
        self.stratum = str(settings["seed_geography"])
        run_list = settings.get("models") or (settings.get("run_list") or {}).get("steps") or []
        self.steps = [str(step) for step in run_list]

    def project(self, tables: dict[str, InputTable], controls: list[Control]) -> NewProject:
        settings, total = self.settings, self._total(controls)
        geographies = {c.geography: f"{c.geography}_control_data" for c in controls}
        has_persons = "persons" in tables or any(c.seed_table == "persons" for c in controls)
        needed = ["households", *["persons"] * has_persons, "geo_cross_walk", *geographies.values()]
        self._check(tables, needed, controls)
        given, controls = controls, capped(controls, total)
        if lowered := [control.target for control in controls if control not in given]:
            self.remarks.append(
                f"Changed: the importance of {', '.join(lowered)} is lowered to 10,000,000 "
                "times the least."
            )
        tables = {name: tables[name] for name in needed}
        models = {table.model: table.sql() for table in tables.values() if table.needs_model}

        bounds = {own: settings[name] for name, own in _BOUNDS.items() if settings.get(name)}
        weight = settings["household_weight_col"]
        if total and bounds.keys() & {"min_expansion", "max_expansion"}:
            models[tables["households"].model] = self._scaled(tables, total)
            tables["households"].needs_model, weight = True, SCALED_WEIGHT
        survey = {
            name: tables[name].reference for name in ("households", "persons") if name in tables
        }
        survey |= {
            "household_id": settings["household_id_col"],
            "weight": weight,
            "strata": self.stratum,
        }
        if has_persons and (
            numbers := [n for n in _PERSON_NUMBERS if n in tables["persons"].columns]
        ):
            survey["person_id"] = numbers[0]

        makes_households = not settings.get("NO_INTEGERIZATION_EVER") and (
            not self.steps or any(step.startswith(("integerize", "expand")) for step in self.steps)
        )
        references = {level: tables[name].reference for level, name in geographies.items()}
        route = {
            "geography": {"table": tables["geo_cross_walk"].reference, "levels": self.levels},
            **({"bounds": bounds} if bounds else {}),
            **({} if makes_households else {"integerise": "none"}),
            "controls": control_tables(controls, total, references),
        }
        options = {
            table.path: {"missing": table.missing} for table in tables.values() if table.missing
        }
        var = ({"files": options} if options else {}) | {
            "survey": survey,
            "reweight": route,
            "export": self._export(makes_households, has_persons),
        }
        if absent := [table.path for table in tables.values() if not table.exists]:
            self.remarks.append(f"Missing, and needed for a build: {', '.join(absent)}.")
        comments = (
            textwrap.fill(text, 96, initial_indent="# ", subsequent_indent="#   ")
            for text in self.remarks
        )
        text = yaml.safe_dump(var, sort_keys=False, allow_unicode=True, width=200)
        config = "{{ config(materialized='table') }}\n\n"
        files = {f"models/{name}.sql": f"{config}{sql}\n" for name, sql in models.items()}
        return NewProject("\n".join([*comments, text]), files, self.remarks)

    def _total(self, controls: list[Control]) -> Control | None:
        """The control that counts every household, which popsmith meets exactly."""
        name = self.settings.get("total_hh_control")
        control = next((c for c in controls if c.target == name), None)
        design = {self.settings["household_id_col"], self.settings["household_weight_col"]}
        if control and set(control.expression.columns) <= design and not control.expression.sum:
            return control
        if control:
            self.remarks.append(
                f"Changed: '{name}' counts only some households, so it is an ordinary control with "
                "its importance, and not met exactly at any cost."
            )
        return None

    def _check(
        self, tables: dict[str, InputTable], needed: list[str], controls: list[Control]
    ) -> None:
        settings, problems = self.settings, self.problems
        problems += [
            f"table '{name}', which `input_table_list` lacks"
            for name in needed
            if name not in tables
        ]
        problems += [
            f"control '{c.target}', whose geography '{c.geography}' is not in `geographies`"
            for c in controls
            if c.geography not in self.levels
        ]
        targets = [control.target for control in controls]
        problems += [
            f"control '{t}', which is listed twice"
            for t in sorted(set(targets))
            if targets.count(t) > 1
        ]
        if not problems and settings.get("total_hh_control") not in (None, *targets):
            problems.append(
                f"`total_hh_control`, since no control is called '{settings['total_hh_control']}'"
            )
        if self.stratum not in self.levels:
            problems.append(f"`seed_geography`, since '{self.stratum}' is not in `geographies`")
        problems += [
            f"the step '{s}'" for s in self.steps if "repop" in s or s.split(".")[0] not in _STEPS
        ]
        if self.stratum != self.levels[-1]:
            problems += [
                f"`{name}`, which bounds a household's weight over several zones. popsmith does "
                "that only as a ratio: use the expansion factors"
                for name in ("absolute_lower_bound", "absolute_upper_bound")
                if settings.get(name)
            ]
        if problems:
            lines = "".join(f"\n- {problem}" for problem in problems)
            raise PopsmithError(
                f"Nothing was written, because these cannot be carried over:{lines}"
            )
        ignored = [str(name) for name in settings if name not in _READ]
        ignored += [f"the table {name}" for name in tables if name not in needed]
        if ignored:
            self.remarks.insert(0, f"Ignored from PopulationSim's settings: {', '.join(ignored)}.")

    def _scaled(self, tables: dict[str, InputTable], total: Control) -> str:
        return _SCALING.format(
            households=textwrap.indent(tables["households"].sql(), "    "),
            levels=", ".join(map(name_in_model, dict.fromkeys([self.stratum, total.geography]))),
            crosswalk=tables["geo_cross_walk"].source,
            controls=tables[f"{total.geography}_control_data"].source,
            stratum=name_in_model(self.stratum),
            zone=name_in_model(total.geography),
            total=name_in_model(total.field),
            weight=name_in_model(self.settings["household_weight_col"]),
            scaled=SCALED_WEIGHT,
        )

    def _export(self, makes_households: bool, has_persons: bool) -> dict[str, Any]:
        if not makes_households:
            return {
                "format": "csv",
                "folder": "output",
                "marts": ["reweighted_weights", "fit_cells"],
            }
        given = self.settings.get("output_synthetic_population") or {}
        export = {"format": "populationsim", "folder": "output"}
        names = ("household_id", "households", *["persons"] * has_persons)
        return export | {name: given[name] for name in names if given.get(name)}
