"""The `simulate` block."""

from typing import Annotated, Literal

from pydantic import Field, PositiveInt

from popsmith.core.settings import AsList, Name, Names, Positive, Settings
from popsmith.inputs.control_settings import Controls
from popsmith.simulate.step_settings import (
    Categorical,
    Components,
    Continuous,
    Members,
    Relation,
    SomeNames,
    Zones,
)


class Structure(Settings):
    method: Literal["direct", "multinom", "distribution", "population"] = "direct"
    keep: Names = Field(default_factory=list)
    size_factor: Positive = 1.0


class Anneal(Controls):
    split: Name | None = None


class Simulate(Settings):
    structure: Structure
    members: Members = Field(default_factory=Members)
    categorical: Annotated[list[Categorical], AsList] = Field(default_factory=list)
    relation: Annotated[list[Relation], AsList] = Field(default_factory=list)
    continuous: Annotated[list[Continuous], AsList] = Field(default_factory=list)
    components: Annotated[list[Components], AsList] = Field(default_factory=list)
    zones: Zones | None = None
    anneal: Anneal | None = None
    fidelity_rows: PositiveInt = 100_000
    disclosure_keys: list[SomeNames] = Field(default_factory=list)
