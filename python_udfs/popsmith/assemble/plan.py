"""Checks the columns and conditions of an assemble macro, or of every step of the route."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

from popsmith.assemble import step_settings
from popsmith.assemble.settings import Assemble
from popsmith.core.errors import PopsmithError, listing
from popsmith.core.settings import Plan, Settings, check
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.expressions import parse_condition
from popsmith.inputs.tables import Table

_ROUTE_COLUMNS = {"person_id": "BIGINT", "household_id": "BIGINT", "household_role": "VARCHAR"}
# Options that do nothing without another, or beside another.
_NEEDS = {
    "together": "household",
    "coed": "sex",
    "sex_labels": "sex",
    "closed_schools": "school",
    "closed_work": "employer",
}
_SET_BY_ROUTE = {"key", "age", "seed", "household", "first_household"}
# The other steps read tables that are often for a wider area, so they take only their own `by`.
_WITHIN_GROUPS = (
    "hours",
    "same_sex",
    "couples",
    "children",
    "shared",
    "schools",
    "employers",
    "network",
)
# The macro that each step calls first.
_MACROS: dict[str, type[Settings]] = {
    "ages": step_settings.AssignAges,
    "status": step_settings.InterpolateAges,
    "education": step_settings.EducationStatus,
    "hours": step_settings.StudentHours,
    "same_sex": step_settings.SameSexCouples,
    "couples": step_settings.Pair,
    "children": step_settings.AssignChildren,
    "shared": step_settings.ShareHouseholds,
    "schools": step_settings.AssignSchools,
    "employers": step_settings.CreateEmployers,
    "network": step_settings.SocialNetwork,
    "contacts": step_settings.ContactLayers,
}


def plan_macro(catalog: Catalog, name: str, options: Any, inputs: dict[str, str]) -> Plan:
    """A caller that made the keys itself passes `_has_own_keys`, which spares their check."""
    checks_keys = not options.pop("_has_own_keys", False)
    step = check(getattr(step_settings, name.title().replace("_", "")), options, name)
    tables = {role: catalog.table(table) for role, table in inputs.items()}
    plan = _resolved(step, tables, catalog, name)
    _refuse_idle_options(type(step), plan, name)
    if "people" in tables:
        _with_columns(tables["people"], _added_columns(step, plan, tables), name)
    if isinstance(step, step_settings.StatusByAge):
        for column in ("age", "value"):
            tables["table"].column(column, f"{name}, for its shares,")
    if name == "remaining_rolls":
        tables["people"].column("school_id", name)
    return plan | {"inputs": inputs, "checks_keys": checks_keys}


def plan_assemble(route: Assemble, catalog: Catalog, seed: int) -> Plan:
    """For each step, a list of its options, with the columns that the steps before it add."""
    people = catalog.table(route.people.table)
    plan: Plan = {
        "people": _resolved(route.people, {"people": people}, catalog, "assemble.people"),
        "by": [people.column(column, "assemble.by") for column in route.by],
        "age": route.age if route.ages else people.column(route.age, "assemble.age"),
    }
    people = _with_columns(people, _ROUTE_COLUMNS, "assemble")
    for name in _MACROS:
        given = getattr(route, name) or []
        plan[name] = []
        for step in given if isinstance(given, list) else [given]:
            setting = f"assemble.{name}"
            own = _SET_BY_ROUTE | ({"school", "employer"} if name == "contacts" else set())
            if fixed := sorted(step.model_fields_set & own):
                raise PopsmithError(f"{setting} has {listing(fixed)}, which the route sets itself.")
            shared = {"seed": seed, "age": plan["age"]}
            if name in _WITHIN_GROUPS:
                shared["by"] = list(dict.fromkeys([*plan["by"], *step.by]))
            step = step.model_copy(update={k: v for k, v in shared.items() if hasattr(step, k)})
            tables = {"people": people}
            if hasattr(step, "table"):
                tables["table"] = catalog.table(step.table)
            if hasattr(step, "pyramid"):
                tables["pyramid"] = catalog.table(step.pyramid.table)
            plan[name].append(options := _resolved(step, tables, catalog, setting))
            people = _with_columns(people, _added_columns(step, options, tables), setting)
            if name == "employers":
                industry = options["industry"]
                added = {"employer_id": "BIGINT", industry: tables["table"].type_of(industry)}
                people = _with_columns(people, added, setting)
            if name == "network" and step.mean_degree:
                people = _with_columns(people, {"network_degree": "INTEGER"}, setting)
                options |= {"degree": "network_degree", "steps": _poisson_steps(step.mean_degree)}
    _add_macro_arguments(plan)
    for name, definition in _MACROS.items():
        for options in plan[name]:
            _refuse_idle_options(definition, options["arguments"], f"assemble.{name}")
    return plan


def _add_macro_arguments(plan: Plan) -> None:
    """Gives each step the `arguments` of its macro, with those that the route decides."""
    for name, definition in _MACROS.items():
        for step in plan[name]:
            own = {option: step[option] for option in definition.model_fields if option in step}
            step["arguments"] = own | {"_has_own_keys": True}
    for step in plan["same_sex"]:
        step["arguments"]["by"] = list(dict.fromkeys([*step["by"], step["sex"]]))
    for number, step in enumerate(plan["children"] + plan["shared"], 1):
        step["number"] = number
        step["arguments"]["seed"] = step["seed"] * 1000 + number
    for step in plan["children"]:
        step["arguments"]["household"] = "_popsmith_home"
    for last, step in pairwise(plan["children"]):
        step["has_same_parents"] = all(last[key] == step[key] for key in ("who", "parents", "by"))
    for step in plan["schools"]:
        step["arguments"]["household"] = "household_id"
    for step in plan["contacts"]:
        step["arguments"] |= {
            "household": "household_id",
            "school": "school_id" if plan["schools"] else None,
            "employer": "employer_id" if plan["employers"] else None,
        }


def _resolved(step: Settings, tables: dict[str, Table], catalog: Catalog, setting: str) -> Plan:
    """The options, with columns as their tables spell them and conditions as checked SQL."""
    options = step.model_dump(mode="json")
    if "check_totals" in options:
        options["check_totals"] &= (tables.get("table") or tables["people"]).may_hold_totals
    for name, field in type(step).model_fields.items():
        for refers in field.metadata:
            if not isinstance(refers, step_settings.Refers) or not options[name]:
                continue
            for table in (tables[role] for role in reversed(refers.inputs) if role in tables):
                value, where = options[name], f"{setting}.{name}"
                if refers.is_condition:
                    options[name] = parse_condition(value, [table], where, catalog.query).sql
                elif isinstance(value, list):
                    options[name] = [table.column(column, where) for column in value]
                else:
                    options[name] = table.column(value, where)
    return options


def _refuse_idle_options(definition: type[Settings], options: Plan, setting: str) -> None:
    def is_stated(name: str) -> bool:
        field = definition.model_fields.get(name)
        default = field and field.get_default(call_default_factory=True)
        return options.get(name, default) != default

    for name, needed in _NEEDS.items():
        if is_stated(name) and not options.get(needed):
            raise PopsmithError(f"{setting}.{name} has no effect without `{needed}`. Remove it.")
    if is_stated("first_household") and options.get("household"):
        raise PopsmithError(
            f"{setting}.first_household has no effect beside `household`, which gives the ids. "
            "Remove one."
        )


def _added_columns(
    step: Settings, options: Plan, tables: dict[str, Table]
) -> dict[str, str | None]:
    """Their types by name. Flags and ids are known by their names."""
    if isinstance(step, step_settings.AssignAges):
        return {options["age"]: "INTEGER"}
    copied = {name: name for name in options.get("keep", [])}
    added: dict[str, str | None] = {}
    for name in getattr(step, "adds", ()):
        if column := {"school_id": "school", "employer_id": "employer"}.get(name):
            copied[name] = options[column]
        else:
            added[name] = "BIGINT" if name == "person_id" else "BOOLEAN"
    return added | {name: tables["table"].type_of(column) for name, column in copied.items()}


def _with_columns(people: Table, types: Mapping[str, str | None], setting: str) -> Table:
    if people.types is None:
        return people
    if taken := [name for name in types if people.find(name)]:
        raise PopsmithError(
            f"{setting} adds the columns {listing(taken)}, which {people.name} already has. "
            f"Rename them there."
        )
    known = {name: kind or "" for name, kind in types.items()}
    return replace(people, types=people.types | known, added=(*people.added, *types))


def _poisson_steps(mean: float) -> list[float]:
    """The distribution function, as far as a 32-bit draw can reach."""
    from scipy.special import pdtr

    return [float(step) for step in pdtr(range(250), mean) if step < 1 - 2**-33]
