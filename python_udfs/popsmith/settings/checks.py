"""The `checks` block: data tests that a run has to pass before it is published."""

from typing import Annotated, Literal

from pydantic import Field

from popsmith.settings.base import Name, Names, NonNegative, Settings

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
