"""The plan for the reweight route and its macros."""

from popsmith.planning.controls import Plan, plan_controls
from popsmith.planning.geography import depth_of, find_depth
from popsmith.planning.survey import SurveyTables
from popsmith.planning.tables import Catalog
from popsmith.settings.reweight import FINEST_LEVEL, Reweight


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
        "bounds": settings.bounds.model_dump(exclude_none=True),
        "subset": subset,
        "strata_depth": find_depth(levels, survey.settings.strata),
    }
