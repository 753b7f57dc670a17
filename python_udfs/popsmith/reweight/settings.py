"""The `reweight` block, and the options of its macros."""

import warnings
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from popsmith.core.settings import Codes, Names, Settings
from popsmith.weights.settings import RECONCILING, Fitting

FINEST_LEVEL = ""
# Codes of the finest level, or codes by level.
ZoneSubset = Annotated[
    dict[str, Annotated[Codes, Field(min_length=1)]],
    BeforeValidator(lambda v: v if isinstance(v, dict) else {FINEST_LEVEL: v}),
]


class Weighting(Fitting):
    """What the route and its macros share."""

    zones: ZoneSubset = Field(default_factory=dict)
    weight_rows: Literal["all", "drawn"] = "all"

    @model_validator(mode="after")
    def _draws_rows(self) -> Self:
        if self.weight_rows == "drawn" and self.integerise == "none":
            raise ValueError("`weight_rows: drawn` needs whole weights, but `integerise` is none.")
        return self


# pydantic objects to the name `validate`, which a deprecated method of its own has too.
with warnings.catch_warnings(action="ignore", category=UserWarning):

    class Reweight(Weighting):
        validate: Names = Field(default_factory=list)  # type: ignore[assignment]
        replicates: Annotated[int, Field(ge=10, le=1000)] | None = None

        @model_validator(mode="after")
        def _refits_see_every_zone(self) -> Self:
            if self.zones and (self.validate or self.replicates):
                raise ValueError(
                    "`validate` and `replicates` judge from how all zones differ, so they would "
                    "mislead with `zones`. Remove them for this rebuild."
                )
            return self

        @model_validator(mode="after")
        def _replicates_can_move_the_targets(self) -> Self:
            if self.replicates and any(table.errors for table in self.controls):
                if self.method not in RECONCILING:
                    raise ValueError(
                        f"`replicates` move targets by their errors, and method '{self.method}' "
                        "cannot reconcile them then. Use 'penalised' or 'optimal'."
                    )
                if self.replicates % 2:
                    raise ValueError("`replicates` must be even where the targets have errors.")
            return self


class Integerise(Settings):
    method: Literal["unbiased", "deterministic"]
    seed: int
