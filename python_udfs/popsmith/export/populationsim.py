"""The two files that PopulationSim writes and ActivitySim reads."""

from popsmith.core.errors import PopsmithError
from popsmith.core.sql_text import identifier
from popsmith.export.marts import Marts
from popsmith.export.settings import Export
from popsmith.inputs.tables import Table


def populationsim_files(run: Marts, export: Export) -> dict[str, str]:
    """The SQL of each file, by name."""
    population, files = run.population(export.population), {}
    survey = run.settings.get("survey") or {}
    # The survey's ids have these names in the population.
    renamed = {
        str(survey.get(f"{unit}_id")).casefold(): f"source_{unit}_id"
        for unit in ("household", "person")
    }
    for unit, file in (("households", export.households), ("persons", export.persons)):
        if f"{population}_{unit}" not in run.names:
            if file.model_fields_set:
                raise PopsmithError(f"export.{unit} is set, but run {run.run_id} has no {unit}.")
            continue
        table = run.table(f"{population}_{unit}")
        zones = {level: level for level in _levels(run, population, table)}
        key = {export.household_id: "household_id"}
        chosen = key | zones if unit == "households" else zones | key
        for name in file.columns or [c for c in table.types or {} if c != "household_id"]:
            stored = renamed.get(name.casefold()) if file.columns else None
            candidates = (stored, f"survey_{name}" if file.columns else None)
            found = next((own for own in candidates if own and table.find(own)), name)
            if name.casefold() not in map(str.casefold, chosen):
                chosen[name] = table.column(found, f"export.{unit}.columns")
        columns = ", ".join(
            f"own.{identifier(column)} as {identifier(name)}" for name, column in chosen.items()
        )
        order = "own.household_id" + ", own.person_id" * (unit == "persons")
        files[file.filename or f"synthetic_{unit}.csv"] = (
            f"select {columns} from {table.sql} as own order by {order}"
        )
    if len(files) < 2 and f"{population}_persons" in run.names:
        raise PopsmithError("export.households and export.persons have the same `filename`.")
    return files


def _levels(run: Marts, population: str, table: Table) -> list[str]:
    """From the stratum down, as PopulationSim starts at its seed geography."""
    route = (
        run.settings.get(
            {"reweighted": "reweight", "simulated": "simulate", "assembled": "assemble"}[population]
        )
        or {}
    )
    stratum = (
        (run.settings.get("survey") or {}).get("strata") if population != "assembled" else None
    )
    named = [
        *_listed((route.get("geography") or {}).get("levels") or stratum),
        *(control.get("zone") for control in route.get("controls") or []),
        *_listed(route.get("by")),
        (route.get("zones") or {}).get("zone") if population != "reweighted" else None,
    ]
    levels = list(dict.fromkeys(found for name in named if name and (found := table.find(name))))
    top = stratum and table.find(stratum)
    return levels[levels.index(top) :] if top in levels else levels


def _listed(names: str | list[str] | None) -> list[str]:
    return [names] if isinstance(names, str) else names or []
