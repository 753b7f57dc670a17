"""Plans for the macros that take a survey and its controls as arguments."""

from typing import Any

from popsmith.core.errors import PopsmithError
from popsmith.core.settings import MAX_PERSONS, Plan, Settings, check
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.geography import require_strata_level
from popsmith.inputs.survey import SurveyTables
from popsmith.inputs.survey_settings import Survey
from popsmith.reweight.plan import plan_weighting
from popsmith.reweight.settings import Integerise, Weighting

Arguments = dict[str, Any]


class _Options(Settings):
    seed: int = 1
    reweight: Weighting


def plan_weights(
    catalog: Catalog,
    root: str,
    survey: Arguments,
    options: Arguments,
    seed: Any = 1,
    rows_have_zones: bool = False,
) -> Plan:
    """`survey` has the macro's first table as `households`, whatever its rows are.

    With `rows_have_zones`, each row stays in the zone that its own column names.
    """
    checked = check(_Options, {"seed": seed, "reweight": options}, root, flat=True)
    settings = checked.reweight
    if root != "compare_with_controls":
        settings.refuse_unused_errors(root)
    counts_persons = any(table.level == "person" for table in settings.controls)
    if not survey.get("persons") and (counts_persons or survey.get("person_id")):
        survey = survey | {"households": None, "persons": survey["households"]}
    if rows_have_zones:
        survey = survey | {"strata": _finest_level(settings)}
    tables = SurveyTables(check(Survey, survey, root), catalog)
    route = plan_weighting(settings, tables, catalog, "reweight")
    require_strata_level(tables.settings.strata, route["geography"]["levels"], f"{root}.strata")
    return {
        "seed": checked.seed,
        "max_persons": MAX_PERSONS,
        "reweight": route,
        "survey": tables.plan(),
    }


def plan_calibration(catalog: Catalog, root: str, survey: Arguments, options: Arguments) -> Plan:
    """Adds `role`, the survey table that gets the weights, and `row_keys`, which finds its rows."""
    if options.get("integerise") not in (None, "none") or options.get("weight_rows") == "drawn":
        raise PopsmithError(
            f"{root} gives every row a real weight, so `integerise` and `weight_rows` have no "
            "effect. Remove them, and round the result with popsmith.integerise."
        )
    options = options | {"integerise": "none"}
    plan = plan_weights(catalog, root, survey, options, rows_have_zones=True)
    route, staged = plan["reweight"], plan["survey"]
    role = "households" if staged["households"] else "persons"
    plan |= {"role": role, "row_weight": staged["weight"]}
    if staged["household_id"]:
        return plan | {"row_keys": [staged["household_id"][role]]}
    if route["bounds"].keys() & {"min", "max"}:
        raise PopsmithError(
            f"{root}: the bounds `min` and `max` need `household_id`, a column that identifies "
            "each unit."
        )
    # Rows that the controls cannot tell apart get one g-weight, so they are calibrated as one.
    read = [variable for group in route["groups"] for variable in group["variables"]]
    read += [staged["strata"]] if staged["strata"] else []
    staged[role]["sql"] = "popsmith_alike"
    staged["weight"] = {
        "column": "_popsmith_summed_weight",
        "table": role,
        "source": staged[role]["name"],
    }
    return plan | {"row_keys": list(dict.fromkeys(variable["column"] for variable in read))}


def plan_joint_cells(
    catalog: Catalog, root: str, survey: Arguments, options: Arguments, has_seed: bool
) -> Plan:
    """The zones and labels that `ipf` combines. Each is read from the first table that has it.

    `zone` is given if the seed may need a copy for each zone.
    """
    route = plan_weights(catalog, root, survey, options)["reweight"]
    levels, tables = route["geography"]["levels"], route["tables"]
    found = [
        (levels[-1], table["zone_column"], table["sql"])
        for table in tables
        if levels and table["depth"] == len(levels)
    ]
    zone = dict(zip(("name", "column", "sql"), found[0], strict=True)) if found else None
    seed = catalog.table(survey["households"])
    if zone and seed.types and seed.find(zone["name"]):
        zone = None
    for group in sorted(route["groups"], key=lambda group: group["table_id"]):
        found += [(name, name, tables[group["table_id"]]["sql"]) for name in group["label_columns"]]
    if not found and not has_seed:
        raise PopsmithError(f"{root}: without `seed_table`, some margin needs `by` or `zone`.")
    variables: dict[str, Plan] = {}
    for name, column, sql in found:
        variables.setdefault(name.casefold(), {"name": name, "column": column, "sql": sql})
    return {"variables": list(variables.values()), "zone": zone}


def plan_integerise(options: Arguments) -> Plan:
    return check(Integerise, options, "integerise").model_dump()


def _finest_level(settings: Weighting) -> str | None:
    if settings.geography:
        return settings.geography.levels[-1]
    return next((table.zone for table in settings.controls if table.zone), None)
