"""The plan for the reweight route."""

from popsmith.core.errors import PopsmithError, suggestion
from popsmith.core.settings import Plan
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.control_settings import WIDEST_IMPORTANCES
from popsmith.inputs.geography import depth_of
from popsmith.inputs.labels import folded
from popsmith.inputs.survey import SurveyTables
from popsmith.reweight.settings import FINEST_LEVEL, Reweight, Weighting
from popsmith.weights.plan import plan_fitting


def plan_reweight(settings: Reweight, survey: SurveyTables, catalog: Catalog, path: str) -> Plan:
    plan = plan_weighting(settings, survey, catalog, path)
    names = dict.fromkeys(map(folded, settings.validate))
    return plan | {
        "validate": [_left_out_groups(name, plan, f"{path}.validate") for name in names],
        "replicates": settings.replicates,
        "importances_far_apart": _spread(plan) > WIDEST_IMPORTANCES and _spread(plan),
    }


def _spread(plan: Plan) -> float:
    """The greatest importance over the least."""
    soft = (control for control in plan["controls"] if not control["is_hard"])
    stated = {1 if own["importance"] is None else own["importance"] for own in soft} - {0}
    return max(stated, default=1) / min(stated, default=1)


def _left_out_groups(name: str, plan: Plan, path: str) -> list[int]:
    """The groups of that name, at every level: one would give the other away."""
    groups = plan["groups"]
    named = [group for group in groups if folded(group["name"]) == name]
    if not named:
        raise PopsmithError(
            f"{path} names '{name}', which is no group of controls. "
            f"{suggestion(name, [group['name'] for group in groups])}"
        )
    finest = [group for group in groups if group["depth"] == groups[0]["depth"]]
    if any(group["is_hard"] for group in named) or all(group in named for group in finest):
        raise PopsmithError(
            f"{path} cannot leave out '{name}', which says how large the zones are. Name "
            "another group, or give the zones a `total`."
        )
    return [group["group_id"] for group in named]


def plan_weighting(settings: Weighting, survey: SurveyTables, catalog: Catalog, path: str) -> Plan:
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
