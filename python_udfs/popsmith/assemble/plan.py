"""Checks the columns and conditions of an assemble macro, or of every step of the route."""

from itertools import pairwise
from typing import Any

from popsmith.assemble import step_settings
from popsmith.assemble.households.settings import FormHouseholds
from popsmith.assemble.options import added_columns, refuse_idle_options, resolved, with_columns
from popsmith.assemble.settings import Assemble, Employers
from popsmith.core.errors import PopsmithError, listing
from popsmith.core.settings import Plan, Settings, check
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.expressions import parse_condition

_ROUTE_COLUMNS = {"person_id": "BIGINT", "household_id": "BIGINT", "household_role": "VARCHAR"}
_TIES = ("partner_id", "parent_id", "second_parent_id")
_SET_BY_ROUTE = {"key", "age", "seed", "household", "first_household", "partner_age"}
_ALSO_SET_BY_ROUTE = {
    "schools": {"origin", "destination", "distance"},
    "teachers": {"school", "zone", "school_zone"},
    "contacts": {"school", "employer", "teacher"},
}
# The other steps read tables that are often for a wider area, so they take only their own `by`.
_WITHIN_GROUPS = (
    "hours",
    "households",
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
    "households": FormHouseholds,
    "same_sex": step_settings.SameSexCouples,
    "couples": step_settings.Pair,
    "children": step_settings.AssignChildren,
    "shared": step_settings.ShareHouseholds,
    "zones": step_settings.ZoneDistances,
    "schools": step_settings.AssignSchools,
    "employers": step_settings.CreateEmployers,
    "teachers": step_settings.AssignTeachers,
    "network": step_settings.SocialNetwork,
    "contacts": step_settings.ContactLayers,
}


def plan_macro(catalog: Catalog, name: str, options: Any, inputs: dict[str, str]) -> Plan:
    """A caller that made the keys itself passes `_has_own_keys`, which spares their check."""
    checks_keys = not options.pop("_has_own_keys", False)
    title = name.title().replace("_", "")
    definition = FormHouseholds if name == "form_households" else getattr(step_settings, title)
    step = check(definition, options, name)
    tables = {role: catalog.table(table) for role, table in inputs.items()}
    plan = resolved(step, tables, catalog, name)
    refuse_idle_options(type(step), plan, name)
    if "people" in tables:
        with_columns(tables["people"], added_columns(step, plan, tables), name)
    if isinstance(step, step_settings.StatusByAge):
        for column in ("age", "value"):
            tables["table"].column(column, f"{name}, for its shares,")
    if isinstance(step, step_settings.Nearby):
        links = [role for role in ("distances", "flows") if role in tables]
        if len(links) != bool(step.zone):
            raise PopsmithError(f"{name}: `zone` goes with one relation, of distances or flows.")
        if step.scale and "flows" in links:
            raise PopsmithError(f"{name}.scale has no effect beside `flows`. Remove it.")
    if name == "remaining_rolls":
        tables["people"].column("school_id", name)
    return plan | {"inputs": inputs, "checks_keys": checks_keys}


def plan_assemble(route: Assemble, catalog: Catalog, seed: int) -> Plan:
    """For each step, a list of its options, with the columns that the steps before it add."""
    people = catalog.table(route.people.table, route.people.check_totals)
    plan: Plan = {
        "people": resolved(route.people, {"people": people}, catalog, "assemble.people"),
        "by": [people.column(column, "assemble.by") for column in route.by],
        "age": route.age if route.ages else people.column(route.age, "assemble.age"),
    }
    # A column of the user's own keeps its name.
    plan["ties"] = [tie for tie in _TIES if not people.find(tie)]
    people = with_columns(people, _ROUTE_COLUMNS, "assemble")
    for name in _MACROS:
        if name == "schools" and route.employers and route.employers.size:
            where = "assemble.employers.workers, which sizes workplaces before schools are filled,"
            parse_condition(route.employers.workers, [people], where, catalog.query)
        given = getattr(route, name) or []
        plan[name] = []
        for step in given if isinstance(given, list) else [given]:
            setting = f"assemble.{name}"
            own = _SET_BY_ROUTE | _ALSO_SET_BY_ROUTE.get(name, set())
            if fixed := sorted(step.model_fields_set & own):
                raise PopsmithError(f"{setting} has {listing(fixed)}, which the route sets itself.")
            shared = {"seed": seed, "age": plan["age"]}
            if name == "teachers":
                shared |= _teachers_near_schools(plan, step.by)
            # People cross the borders of their groups to reach places nearby.
            if name in _WITHIN_GROUPS and not getattr(step, "zone", None):
                shared["by"] = list(dict.fromkeys([*plan["by"], *step.by]))
            step = step.model_copy(update={k: v for k, v in shared.items() if hasattr(step, k)})
            tables = {"people": people}
            if hasattr(step, "table"):
                tables["table"] = catalog.table(step.table, getattr(step, "check_totals", True))
            if hasattr(step, "pyramid"):
                tables["pyramid"] = catalog.table(step.pyramid.table)
            plan[name].append(options := resolved(step, tables, catalog, setting))
            people = with_columns(people, added_columns(step, options, tables), setting)
            if name == "employers":
                if flows := step.flows:
                    where, table = f"{setting}.flows", catalog.table(flows.table)
                    options["flows"] = resolved(flows, {"table": table}, catalog, where)
                refuse_idle_options(Employers, options, setting)
                added: dict[str, str | None] = {"employer_id": "BIGINT"}
                if industry := options["industry"]:
                    added[industry] = tables["table"].type_of(industry)
                people = with_columns(people, added, setting)
            if name == "network" and step.mean_degree:
                people = with_columns(people, {"network_degree": "INTEGER"}, setting)
                options |= {"degree": "network_degree", "steps": _poisson_steps(step.mean_degree)}
    _add_macro_arguments(plan)
    plan["gaps"] = [step | {"setting": "assemble.couples.gap"} for step in plan["couples"]] + [
        step
        | {"gap": step["partner_gap"], "alpha": 0.01, "setting": "assemble.households.partner_gap"}
        for step in plan["households"]
        if step["partner_gap"]
    ]
    for name, definition in _MACROS.items():
        for options in plan[name]:
            refuse_idle_options(definition, options["arguments"], f"assemble.{name}")
    return plan


def _teachers_near_schools(plan: Plan, by: list[str]) -> Plan:
    """Teachers are of their school's group, and where possible work, or else live, in its zone."""
    (schools,) = plan["schools"]
    options: Plan = {"by": list(dict.fromkeys([*schools["by"], *by]))}
    if schools["zone"]:
        commutes = any(step["zone"] for step in plan["employers"])
        options["zone"] = "work_zone" if commutes else schools["zone"]
        options["school_zone"] = "school_zone"
    return options


def _add_employer_arguments(step: Plan, links: Plan) -> None:
    """`arguments` make the employers, and `hiring` fills their jobs."""
    zone, flows = [step["employer_zone"]] if step["zone"] else [], step["flows"]
    industry = [step["industry"]] if step["industry"] else []
    step["arguments"]["by"] = list(dict.fromkeys(step["by"] + zone))
    if step["size"]:
        # Sizes are fitted to the commuters into each zone, or else to each group's workers.
        by = zone if flows else step["by"]
        keep = [
            column for column in dict.fromkeys(step["by"] + zone + industry) if column not in by
        ]
        own = {name: step[name] for name in ("size", "count", "seed", "check_totals")}
        step["arguments"] = own | {"by": by, "keep": keep}
    own = {name: step[name] for name in ("workers", "by", "seed", "zone", "employer_zone", "scale")}
    step["hiring"] = own | {"staff": "staff", "keep": industry, "check_totals": False}
    if flows:
        step["hiring"] |= {name: flows[name] for name in ("origin", "destination")}
        step["hiring"]["flow"] = flows["count"]
    elif zone:
        step["hiring"] |= links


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
        step["arguments"] |= {"household": "_popsmith_home", "partner_age": "_popsmith_partner_age"}
    for last, step in pairwise(plan["children"]):
        step["has_same_parents"] = all(last[key] == step[key] for key in ("who", "parents", "by"))
    names = ("origin", "destination", "distance")
    links = {name: zones[name] for zones in plan["zones"] if zones["distance"] for name in names}
    for step in plan["schools"]:
        step["arguments"] |= {"household": "household_id"} | (links if step["zone"] else {})
    for step in plan["employers"]:
        _add_employer_arguments(step, links)
    for step in plan["contacts"]:
        step["arguments"] |= {
            "household": "household_id",
            "school": "school_id" if plan["schools"] else None,
            "employer": "employer_id" if plan["employers"] else None,
            "teacher": "teaches_at" if plan["teachers"] else None,
        }


def _poisson_steps(mean: float) -> list[float]:
    """The distribution function, as far as a 32-bit draw can reach."""
    from scipy.special import pdtr

    return [float(step) for step in pdtr(range(250), mean) if step < 1 - 2**-33]
