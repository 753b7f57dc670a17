"""The `reweight` block, and the options of its macros."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from popsmith.core.settings import Codes, Settings
from popsmith.weights.settings import Fitting

FINEST_LEVEL = ""
# Codes of the finest level, or codes by level.
ZoneSubset = Annotated[
    dict[str, Annotated[Codes, Field(min_length=1)]],
    BeforeValidator(lambda v: v if isinstance(v, dict) else {FINEST_LEVEL: v}),
]


class Reweight(Fitting):
    zones: ZoneSubset = Field(default_factory=dict)
    weight_rows: Literal["all", "drawn"] = "all"


class Integerise(Settings):
    method: Literal["unbiased", "deterministic"]
    seed: int
