"""The whole `popsmith` var, and the plan that puts its subjects together."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from popsmith.assemble.plan import plan_assemble
from popsmith.assemble.settings import Assemble
from popsmith.core.parallel import import_in_background
from popsmith.core.settings import MAX_PERSONS, Plan, Settings, check
from popsmith.export.settings import Export
from popsmith.heaping.plan import plan_heaping
from popsmith.heaping.settings import Heaping
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.files.settings import FileOptions
from popsmith.inputs.geography import require_strata_level
from popsmith.inputs.survey import SurveyTables
from popsmith.inputs.survey_settings import Survey
from popsmith.prepare.settings import Prepare
from popsmith.report.settings import Report
from popsmith.reweight.plan import plan_reweight
from popsmith.reweight.settings import Reweight
from popsmith.runs.checks import Checks, require_checked_models
from popsmith.simulate.plan.route import plan_simulate
from popsmith.simulate.settings import Simulate


class Project(Settings):
    seed: int = 1
    max_persons: Annotated[int, Field(gt=0)] = MAX_PERSONS
    keep_runs: Annotated[int, Field(gt=0)] | None = None
    checks: Checks = Field(default_factory=Checks)
    report: Report | None = None
    export: Export | None = None
    files: dict[str, FileOptions] = Field(default_factory=dict)
    prepare: Prepare | None = None
    survey: Survey | None = None
    heaping: Heaping | None = None
    reweight: Reweight | None = None
    simulate: Simulate | None = None
    assemble: Assemble | None = None

    @model_validator(mode="after")
    def _routes_have_a_survey(self) -> Self:
        for block in ("heaping", "reweight", "simulate"):
            if getattr(self, block) and not self.survey:
                raise ValueError(f"`{block}` needs a `survey` block.")
        return self

    @property
    def amounts(self) -> list[str]:
        """The survey's columns that are corrected or drawn as numbers."""
        names = [self.heaping.column] if self.heaping else []
        if self.simulate:
            names += [step.column for step in self.simulate.continuous]
            names += [name for step in self.simulate.components for name in step.amounts]
        return names


def checked_settings(settings: Any, models: list[str] | None = None) -> dict[str, Any]:
    """The var with every default filled in. `models` are those that it enables."""
    project = check(Project, settings, "popsmith")
    if models is not None:
        require_checked_models(project.checks, models)
    return project.model_dump()


def plan_project(catalog: Catalog, settings: Any, root: str = "popsmith") -> Plan:
    project = check(Project, settings, root, flat=root != "popsmith")
    plan: Plan = {"seed": project.seed, "max_persons": project.max_persons}
    if project.survey:
        survey = SurveyTables(project.survey, catalog, project.amounts)
        if project.reweight:
            plan["reweight"] = plan_reweight(project.reweight, survey, catalog, "reweight")
            if not project.simulate:
                levels = plan["reweight"]["geography"]["levels"]
                require_strata_level(project.survey.strata, levels, f"{root}.survey.strata")
        if project.simulate:
            plan["simulate"] = plan_simulate(project.simulate, survey, catalog, project.seed)
        plan["survey"] = survey.plan()
        if project.heaping:
            plan["heaping"] = plan_heaping(project.heaping, survey, plan["survey"], catalog)
    if project.assemble:
        plan["assemble"] = plan_assemble(project.assemble, catalog, project.seed)
    if project.reweight or project.assemble:
        # numba loads while DuckDB stages the inputs. It enters numpy.random by a submodule, which
        # can deadlock with another thread's import, so that goes first.
        import_in_background("numpy.random", "popsmith.core.compiling")
    return plan | {"inputs": catalog.inspected(), "filtered_out": catalog.filtered_out()}
