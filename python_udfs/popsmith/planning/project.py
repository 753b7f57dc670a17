"""The plan for a whole project, or for one macro that takes the same settings."""

from typing import Any

from popsmith.parallel import import_in_background
from popsmith.planning import Plan
from popsmith.planning.assemble import plan_assemble
from popsmith.planning.heaping import plan_heaping
from popsmith.planning.reweight import plan_reweight
from popsmith.planning.simulate import plan_simulate
from popsmith.planning.survey import SurveyTables
from popsmith.planning.tables import Catalog
from popsmith.settings.base import check
from popsmith.settings.project import Project


def plan_project(catalog: Catalog, settings: Any, root: str = "popsmith") -> Plan:
    project = check(Project, settings, root, flat=root != "popsmith")
    plan: Plan = {"seed": project.seed, "max_persons": project.max_persons}
    if project.survey:
        survey = SurveyTables(project.survey, catalog)
        if project.reweight:
            plan["reweight"] = plan_reweight(project.reweight, survey, catalog, "reweight")
        if project.simulate:
            plan["simulate"] = plan_simulate(project.simulate, survey, catalog, project.seed)
        plan["survey"] = survey.plan()
        if project.heaping:
            plan["heaping"] = plan_heaping(project.heaping, survey, plan["survey"])
    if project.assemble:
        plan["assemble"] = plan_assemble(project.assemble, catalog, project.seed)
    if project.reweight or project.assemble:
        # numba loads while DuckDB stages the inputs. It enters numpy.random by a submodule, which
        # can deadlock with another thread's import, so that goes first.
        import_in_background("numpy.random", "popsmith.compiling")
    return plan | {"inputs": catalog.inspected()}
