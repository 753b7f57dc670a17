"""The plan for fitting weights to controls."""

from popsmith.core.settings import Plan
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.controls import plan_controls
from popsmith.inputs.geography import find_depth
from popsmith.inputs.survey import SurveyTables
from popsmith.weights.settings import Fitting

# docs/benchmarks.md has the validation that chose it.
STRENGTH = 0.3
TOLERANCE = 1e-6
# Newton's method gains these digits in one more step. ipu2 trades household tables for persons.
NEWTON_TOLERANCE, IPU2_HOUSEHOLD_TOLERANCE = 1e-9, 0.01
MOST_NEWTON_STEPS, MOST_SWEEPS = 100, 10_000


def plan_fitting(settings: Fitting, survey: SurveyTables, catalog: Catalog, path: str) -> Plan:
    plan = plan_controls(settings, survey, catalog, path, settings.method == "penalised")
    levels = plan["geography"]["levels"]
    return plan | {
        **settings.model_dump(include={"method", "error", "integerise"}),
        "bounds": settings.limits(),
        "strength": (settings.strength or STRENGTH) if settings.method == "penalised" else None,
        "iteration": _plan_iteration(settings, plan["groups"]),
        "subset": [],
        "strata_depth": find_depth(levels, survey.settings.strata),
    }


def _plan_iteration(settings: Fitting, groups: list[Plan]) -> Plan:
    sweeps = settings.method in ("ipu", "ipu2")
    usual = TOLERANCE if sweeps else NEWTON_TOLERANCE
    of_households = IPU2_HOUSEHOLD_TOLERANCE if settings.method == "ipu2" else usual
    return {
        "tolerance": {
            "person": settings.tolerance or usual,
            "household": settings.tolerance or of_households,
        },
        "max_iterations": settings.max_iterations or (MOST_SWEEPS if sweeps else MOST_NEWTON_STEPS),
        "if_not_converged": settings.if_not_converged or "fail",
        "household_mean": settings.household_mean or "arithmetic",
        "step_order": settings.step_order or "persons_first",
        "loose_households": bool(settings.loose_households),
        "control_names": [
            (g["name"], control["name"]) for g in groups for control in g["controls"]
        ],
    }
