"""The plan for the reweight route and its macros."""

from popsmith.planning import Plan
from popsmith.planning.controls import plan_controls
from popsmith.planning.geography import depth_of, find_depth
from popsmith.planning.survey import SurveyTables
from popsmith.planning.tables import Catalog
from popsmith.settings.reweight import FINEST_LEVEL, Reweight

TOLERANCE = 1e-6
# Newton's method gains these digits in one more step. ipu2 trades household tables for persons.
NEWTON_TOLERANCE, IPU2_HOUSEHOLD_TOLERANCE = 1e-9, 0.01
MOST_NEWTON_STEPS, MOST_SWEEPS = 100, 10_000


def plan_reweight(settings: Reweight, survey: SurveyTables, catalog: Catalog, path: str) -> Plan:
    plan = plan_controls(settings, survey, catalog, path)
    levels = plan["geography"]["levels"]
    subset = [
        {
            "depth": depth_of(
                levels, "".join(levels[-1:]) if name == FINEST_LEVEL else name, f"{path}.zones"
            ),
            "codes": codes,
        }
        for name, codes in settings.zones.items()
    ]
    return plan | {
        **settings.model_dump(include={"method", "error", "integerise", "weight_rows"}),
        "bounds": settings.limits(),
        "iteration": _plan_iteration(settings, plan["groups"]),
        "subset": subset,
        "strata_depth": find_depth(levels, survey.settings.strata),
    }


def _plan_iteration(settings: Reweight, groups: list[Plan]) -> Plan:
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
