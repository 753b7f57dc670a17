"""The `checks` block: data tests that a run has to pass before it is published."""

from typing import Annotated, Any, Literal

from pydantic import Field

from popsmith.core.errors import PopsmithError
from popsmith.core.settings import Name, Names, NonNegative, Settings
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.expressions import require_bound

# dbt would silently drop a test of a relation that does not exist, so the names are checked here.
Population = Literal[
    "reweighted_households",
    "reweighted_persons",
    "simulated_households",
    "simulated_persons",
    "assembled_households",
    "assembled_persons",
]


class Fit(Settings):
    absolute: NonNegative = 0
    relative: NonNegative = 0
    population: Literal["reweighted", "simulated", "assembled"] | None = None


class StructuralZeros(Settings):
    relation: Population
    conditions: Annotated[Names, Field(min_length=1)]


class Distribution(Settings):
    relation: Population
    columns: Annotated[Names, Field(min_length=1)]
    max_distance: NonNegative
    by: Names = Field(default_factory=list)
    measure: Literal["total_variation", "kolmogorov_smirnov"] = "total_variation"


class Drift(Distribution):
    max_count_change: NonNegative | None = None
    run: Name | None = None


class Checks(Settings):
    fit: Fit | None = None
    structural_zeros: list[StructuralZeros] = Field(default_factory=list)
    distribution: list[Distribution] = Field(default_factory=list)
    drift: list[Drift] = Field(default_factory=list)


def require_checked_models(checks: Checks, models: list[str]) -> None:
    """dbt silently drops a test whose model is disabled, and a check must never lapse that way."""
    needed = ["fit_cells"] if checks.fit else []
    if population := checks.fit and checks.fit.population:
        needed.append(f"{population}_{'weights' if population == 'reweighted' else 'households'}")
    for entries in (checks.structural_zeros, checks.distribution, checks.drift):
        needed += [entry.relation for entry in entries]
    if checks.distribution:
        needed.append("stg_households")
    if missing := [name for name in needed if name not in models]:
        raise PopsmithError(
            f"popsmith.checks needs {missing[0]}, which these settings do not build. "
            "Remove that check."
        )


def bind_check(catalog: Catalog, setting: str, entry: dict[str, Any]) -> None:
    """Finds the mistakes in one check's columns and conditions, once its relation is built."""
    table = catalog.table(entry["relation"])
    for option in ("columns", "by"):
        for name in _listed(entry.get(option)):
            table.column(name, f"{setting}.{option}")
    for text in _listed(entry.get("conditions")):
        require_bound(text, table, f"{setting}.conditions", catalog.query)


def _listed(names: str | list[str] | None) -> list[str]:
    return [names] if isinstance(names, str) else names or []
