"""The plan for the reweight route."""

from popsmith.core.settings import Plan
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.geography import depth_of
from popsmith.inputs.survey import SurveyTables
from popsmith.reweight.settings import FINEST_LEVEL, Reweight
from popsmith.weights.plan import plan_fitting


def plan_reweight(settings: Reweight, survey: SurveyTables, catalog: Catalog, path: str) -> Plan:
    plan = plan_fitting(settings, survey, catalog, path)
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
    return plan | {"subset": subset, "weight_rows": settings.weight_rows}
