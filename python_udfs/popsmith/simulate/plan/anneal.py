"""The plan for annealing, which treats the population as a survey whose weights are all 1."""

from popsmith.core.errors import PopsmithError
from popsmith.core.names import HOUSEHOLD, PERSON
from popsmith.core.settings import Plan, check
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.geography import depth_of, plan_geography
from popsmith.inputs.survey import SurveyTables
from popsmith.inputs.survey_settings import Survey
from popsmith.inputs.tables import Table
from popsmith.simulate.plan.pipeline import Pipeline
from popsmith.simulate.settings import Anneal
from popsmith.weights.plan import plan_fitting
from popsmith.weights.settings import Fitting


class _Population(SurveyTables):
    """Stands in for a survey, and notes which columns the controls use."""

    is_population = True

    def __init__(self, pipeline: Pipeline, split: str | None) -> None:
        self.settings = Survey(households=pipeline.name, strata=split)
        self.households = pipeline.table(HOUSEHOLD)
        self.persons = pipeline.table(PERSON) if PERSON in pipeline.levels else None
        self._pipeline = pipeline
        self.used: dict[str, dict[str, None]] = {HOUSEHOLD: {}, PERSON: {}}

    def tables(self, level: str) -> list[Table]:
        return super().tables(level)[:1]

    def use(self, name: str, level: str, setting: str) -> dict[str, str]:
        column = self._pipeline.find(name, level, setting)
        self.used[level][column.name] = None
        source = f"column '{column.name}' of {self._pipeline.name}"
        return {"column": column.name, "staged": f"{level}s", "source": source}


def plan_anneal(settings: Anneal, pipeline: Pipeline, catalog: Catalog, path: str) -> Plan:
    """Has the keys that the reweight route's macros read from a project's plan."""
    levels = plan_geography(settings, catalog)["levels"]
    has = pipeline.table(PERSON)
    present = [level for level in levels if has.find(level)]
    split = settings.split or (present[-1] if present else None)
    depth = depth_of(levels, split, f"{path}.split")

    population = _Population(pipeline, split)
    strata = split and population.use(split, HOUSEHOLD, f"{path}.split")
    options = check(Fitting, {"controls": settings.controls, "geography": settings.geography}, path)
    options.refuse_unused_errors(path)
    route = plan_fitting(options, population, catalog, path)
    # Households move freely below the split, so those levels are set anew.
    placed = [
        level for index, level in enumerate(levels, 1) if index > depth or not has.find(level)
    ]
    used = {name.casefold() for names in population.used.values() for name in names}
    if moved := [level for level in placed if level.casefold() in used]:
        raise PopsmithError(f"{path} uses '{moved[0]}' both as a zone and as a variable.")
    return {
        "seed": pipeline.seed,
        "reweight": route,
        "survey": {"households": {"name": pipeline.name}, "weight": None, "strata": strata},
        "used": {level: list(names) for level, names in population.used.items()},
        "placed": placed,
        "replaced": [column for level in placed if (column := has.find(level))],
    }
