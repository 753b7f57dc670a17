"""The plan for the simulate route."""

from popsmith.core.errors import PopsmithError, listing
from popsmith.core.names import HOUSEHOLD, PERSON
from popsmith.core.settings import Plan
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.survey import SurveyTables
from popsmith.inputs.tables import find_column
from popsmith.simulate.plan.anneal import plan_anneal
from popsmith.simulate.plan.order import ordered_steps
from popsmith.simulate.plan.pipeline import Column, Pipeline
from popsmith.simulate.plan.steps import StepPlanner
from popsmith.simulate.plan.zones import plan_zones
from popsmith.simulate.settings import Simulate

MOST_VALUES_PER_PART = 80_000_000


def plan_simulate(settings: Simulate, survey: SurveyTables, catalog: Catalog, seed: int) -> Plan:
    levels = [HOUSEHOLD, PERSON] if survey.persons else [HOUSEHOLD]
    pipeline = Pipeline(seed, levels)
    read: dict[str, Column] = {}

    def survey_column(name: str, setting: str) -> Column:
        column = _survey_column(survey, name, setting)
        return read.setdefault(column.name, column)

    given = survey.settings
    always_kept = {
        "survey.strata": given.strata,
        "survey.household_size": given.household_size,
        "simulate.zones.region": settings.zones.region if settings.zones else None,
    }
    names = [
        survey.use(name, HOUSEHOLD, path)["column"] for path, name in always_kept.items() if name
    ]
    for name in names + settings.structure.keep:
        column = survey_column(name, "simulate.structure.keep")
        pipeline.columns[column.name] = column
    kept = list(pipeline.columns.values())
    pipeline.kept = _by_level(kept)[PERSON]

    strata = [kept[0].name] if given.strata else []
    source = (survey.persons or survey.tables(HOUSEHOLD)[0]).name
    members = settings.members
    if settings.relation and not members.head:
        first = settings.relation[0]
        members = members.model_copy(update={"relation": first.relation, "head": first.head})
    planner = StepPlanner(pipeline, catalog, source, survey_column, strata, members)
    for kind, step, path in ordered_steps(settings, catalog):
        getattr(planner, kind)(step, path)
    zones = None
    if settings.zones:
        if settings.zones.person_count and not (survey.persons or given.household_size):
            raise PopsmithError(
                "simulate.zones.person_count needs the survey's `persons` or `household_size`."
            )
        zones = plan_zones(settings.zones, pipeline, catalog, strata, "simulate.zones")

    columns = list(pipeline.columns.values())
    if taken := [c.name for c in columns if c.name.casefold() in ("household_id", "person_id")]:
        raise PopsmithError(
            f"simulate would keep or add {listing(taken)}, but the population's own ids have those "
            "names. Rename the column in the survey."
        )
    anneal = settings.anneal and plan_anneal(settings.anneal, pipeline, catalog, "simulate.anneal")
    compared = [column for column in columns if column.name in read]
    return {
        "drawing": pipeline.as_plan(source),
        "levels": levels,
        "structure": settings.structure.model_dump(),
        "strata": strata,
        "kept": _by_level(kept),
        "read": _by_level(list(read.values())),
        "columns": _by_level(columns),
        "zones": zones,
        "anneal": anneal,
        "compared": [column.name for column in compared],
        "quantities": [column.name for column in compared if _is_quantity(column)],
        "categories": [column.name for column in compared if not _is_quantity(column)],
        "counted": _by_level([c for c in compared if not _is_quantity(c) and c.name not in strata]),
        "fidelity_rows": settings.fidelity_rows,
        "disclosure_keys": _disclosure_keys(settings, pipeline, compared),
    }


def count_parts(catalog: Catalog, outputs: list[Plan], copies: str) -> int:
    """In how many parts the population is drawn, so that each fits in memory."""
    [(rows,)] = catalog.query(
        f"select sum(_popsmith_copies * (_popsmith_persons + 1)) from {copies}"
    )
    values = 2 + sum(output["place"] == 1 for output in outputs)
    return int(rows or 0) * values // MOST_VALUES_PER_PART + 1


def _survey_column(survey: SurveyTables, name: str, setting: str) -> Column:
    table, column = find_column(survey.tables(HOUSEHOLD), name, setting)
    is_persons = table is survey.persons and not survey.is_lifted(column)
    if not is_persons:
        survey.use(column, HOUSEHOLD, setting)
    return Column(column, PERSON if is_persons else HOUSEHOLD, "kept", table.type_of(column), table)


def _by_level(columns: list[Column]) -> dict[str, list[str]]:
    return {level: [c.name for c in columns if c.level == level] for level in (HOUSEHOLD, PERSON)}


def _is_quantity(column: Column) -> bool:
    return column.role in ("continuous", "component") or (
        column.role == "kept" and column.is_numeric
    )


def _disclosure_keys(
    settings: Simulate, pipeline: Pipeline, compared: list[Column]
) -> list[list[str]]:
    """By default the copied columns, those with every simulated category, and all columns."""
    known = Pipeline(pipeline.seed, [], {c.name: c for c in compared}, name="the population")
    if settings.disclosure_keys:
        return [
            [known.find(name, PERSON, "simulate.disclosure_keys").name for name in keys]
            for keys in settings.disclosure_keys
        ]
    sets = (("kept",), ("kept", "categorical"), ("kept", "categorical", "continuous"))
    found = (tuple(c.name for c in compared if c.role in roles) for roles in sets)
    return [list(keys) for keys in dict.fromkeys(found) if keys]
