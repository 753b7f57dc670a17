"""The `reweight` block."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from popsmith.settings.base import Name, NonNegative, Settings
from popsmith.settings.controls import Controls

FINEST_LEVEL = ""
Codes = Annotated[
    list[Name], BeforeValidator(lambda v: v if isinstance(v, list) else [v]), Field(min_length=1)
]
# Codes of the finest level, or codes by level.
ZoneSubset = Annotated[
    dict[str, Codes], BeforeValidator(lambda v: v if isinstance(v, dict) else {FINEST_LEVEL: v})
]
Positive = Annotated[float, Field(gt=0)]


class Bounds(Settings):
    min: NonNegative | None = None
    max: Positive | None = None
    min_ratio: NonNegative | None = None
    max_ratio: Positive | None = None

    @model_validator(mode="after")
    def _are_in_order(self) -> Self:
        for low, high in ((self.min, self.max), (self.min_ratio, self.max_ratio)):
            if low is not None and high is not None and low > high:
                raise ValueError(f"the lower bound {low:g} is above the upper bound {high:g}.")
        return self


class Reweight(Controls):
    method: Literal["optimal"] = "optimal"
    error: Literal["absolute", "standardised"] = "absolute"
    bounds: Bounds = Field(default_factory=Bounds)
    integerise: Literal["unbiased", "deterministic", "none"] = "unbiased"
    zones: ZoneSubset = Field(default_factory=dict)
    weight_rows: Literal["all", "drawn"] = "all"


class Integerise(Settings):
    method: Literal["unbiased", "deterministic"]
    seed: int
