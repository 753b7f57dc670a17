"""Resolves one step's options against its tables, for a macro or for the route."""

from collections.abc import Mapping
from dataclasses import replace

from popsmith.assemble import step_settings
from popsmith.assemble.households.settings import FormHouseholds, HouseholdTable
from popsmith.assemble.households.vocabulary import ROLE_LABELS, ROLES, TYPE_LABELS, TYPES
from popsmith.core.errors import PopsmithError, listing
from popsmith.core.settings import Plan, Settings
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.expressions import parse_condition
from popsmith.inputs.tables import Table

# Options that do nothing without another, or beside another.
_NEEDS = {
    "together": "household",
    "coed": "sex",
    "sex_labels": "sex",
    "role_labels": "role",
    "female": "sex",
    "partner_gap": "sex",
    "scale": "zone",
    "flows": "zone",
    "school_zone": "zone",
    "employer_zone": "zone",
    "teacher": "school",
    "mixing": "school",
    "closed_schools": "school",
    "closed_work": "employer",
}


def resolved(step: Settings, tables: dict[str, Table], catalog: Catalog, setting: str) -> Plan:
    """The options, with columns as their tables spell them and conditions as checked SQL."""
    options = _own_options(step, tables, catalog, setting)
    if isinstance(step, FormHouseholds):
        people, table = tables["people"], tables["table"]
        options |= _household_options(step, options, people, table, catalog, setting)
    for site in ("school_zone", "employer_zone"):
        if options.get("zone") and site in options and not options[site]:
            where = f"{setting}.{site}, which defaults to `zone`,"
            options[site] = tables.get("table", tables["people"]).column(options["zone"], where)
    return options


def _own_options(step: Settings, tables: dict[str, Table], catalog: Catalog, setting: str) -> Plan:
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


def refuse_idle_options(definition: type[Settings], options: Plan, setting: str) -> None:
    def is_stated(name: str) -> bool:
        field = definition.model_fields.get(name)
        default = field and field.get_default(call_default_factory=True)
        return bool(field) and options.get(name, default) != default

    for name, needed in _NEEDS.items():
        if is_stated(name) and not options.get(needed):
            raise PopsmithError(f"{setting}.{name} has no effect without `{needed}`. Remove it.")
    if is_stated("first_household") and options.get("household"):
        raise PopsmithError(
            f"{setting}.first_household has no effect beside `household`, which gives the ids. "
            "Remove one."
        )


def added_columns(step: Settings, options: Plan, tables: dict[str, Table]) -> dict[str, str | None]:
    """Their types by name. Flags and ids are known by their names."""
    if isinstance(step, step_settings.AssignAges):
        return {options["age"]: "INTEGER"}
    if isinstance(step, step_settings.AssignTeachers):
        return {"teaches_at": tables["people"].type_of(options["school"])}
    copied = {name: name for name in options.get("keep", [])}
    for name, site in (("school_zone", "school_zone"), ("work_zone", "employer_zone")):
        if options.get(site):
            copied[name] = options[site]
    added: dict[str, str | None] = {}
    for name in getattr(step, "adds", ()):
        if column := {"school_id": "school", "employer_id": "employer"}.get(name):
            copied[name] = options[column]
        else:
            added[name] = "BIGINT" if name == "person_id" else "BOOLEAN"
    return added | {name: tables["table"].type_of(column) for name, column in copied.items()}


def with_columns(people: Table, types: Mapping[str, str | None], setting: str) -> Table:
    if people.types is None:
        return people
    if taken := [name for name in types if people.find(name)]:
        raise PopsmithError(
            f"{setting} adds the columns {listing(taken)}, which {people.name} already has. "
            f"Rename them there."
        )
    known = {name: kind or "" for name, kind in types.items()}
    return replace(people, types=people.types | known, added=(*people.added, *types))


def _household_options(
    step: FormHouseholds, options: Plan, people: Table, main: Table, catalog: Catalog, setting: str
) -> Plan:
    """Also resolves the options that are lists, and gives the codes that SQL passes to Python."""

    def counted(spec: HouseholdTable, table: Table, where: str) -> Plan:
        own = _own_options(spec, {"table": table}, catalog, where)
        by = options["by"] if spec.table_by is None else spec.table_by
        if spec.share and spec.table_by is None and table.types is not None:
            by = [column for column in by if table.find(column)]
        named, grouping = ({column.casefold() for column in of} for of in (by, options["by"]))
        if named - grouping or (spec.count and grouping - named):
            raise PopsmithError(
                f"{where}.table_by must be among the `by` columns, and all of them for counts."
            )
        own["table_by"] = [
            table.column(column, f"{where}, as it counts each group,") for column in by
        ]
        return {name: own[name] for name in HouseholdTable.model_fields}

    margins = [
        counted(margin, catalog.table(margin.table), f"{setting}.margins") | {"table": margin.table}
        for margin in step.margins
    ]
    communal = [
        resolved(one, {"people": people}, catalog, f"{setting}.communal") for one in step.communal
    ]
    found = (people.find(name) for name in ("sex", "gender") if people.types is not None)
    return counted(step, main, setting) | {
        "margins": margins,
        "communal": communal,
        "sex": options["sex"] or next(filter(None, found), None),
        "group_names": _group_names([step, *step.margins]),
        "sized_tables": [n for n, table in enumerate([step, *step.margins]) if table.size],
        "roles": list(ROLES),
        "types": list(TYPES),
        "role_codes": _codes(ROLES, step.role_labels, ROLE_LABELS),
        "type_codes": _codes(TYPES, step.type_labels, TYPE_LABELS),
    }


def _group_names(tables: list[HouseholdTable]) -> list[str]:
    """Each table's control group in fit_cells."""
    names: list[str] = []
    for table in tables:
        parts = {"size": table.size, "type": table.type, "age of head": table.head_age}
        name = "households by " + " and ".join(part for part, column in parts.items() if column)
        names.append(f"{name} ({len(names) + 1})" if name in names else name)
    return names


def _codes(names: tuple[str, ...], *labels: Mapping[str, str]) -> list[tuple[str, int]]:
    """Each label with its code. The first that matches a value counts."""
    own = {label: name for name in names for label in (name, name.replace(" ", "_"))}
    return [(label, names.index(name)) for some in (*labels, own) for label, name in some.items()]
