"""How weights are fitted to controls: the method, its options and the bounds."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, PositiveInt, model_validator

from popsmith.core.errors import PopsmithError
from popsmith.core.settings import NonNegative, Positive, Settings
from popsmith.inputs.control_settings import Controls

UpperBound = Annotated[float, Field(gt=0)]  # may be infinite
Method = Literal["optimal", "penalised", "linear", "truncated", "raking", "logit", "ipu", "ipu2"]
# The methods that take targets which contradict each other.
RECONCILING = ("optimal", "penalised")
_ITERATION_OPTIONS = ("tolerance", "max_iterations", "if_not_converged")
_IPU2_OPTIONS = ("household_mean", "step_order", "loose_households")


class Bounds(Settings):
    min: NonNegative | None = None
    max: UpperBound | None = None
    min_ratio: NonNegative | None = None
    max_ratio: UpperBound | None = None
    min_expansion: NonNegative | None = None
    max_expansion: UpperBound | None = None

    @model_validator(mode="after")
    def _are_in_order(self) -> Self:
        for kind in ("", "_ratio", "_expansion"):
            low, high = getattr(self, f"min{kind}"), getattr(self, f"max{kind}")
            if low is not None and high is not None and low > high:
                raise ValueError(f"the lower bound {low:g} is above the upper bound {high:g}.")
        return self


class Fitting(Controls):
    method: Method = "optimal"
    error: Literal["absolute", "standardised"] = "absolute"
    bounds: Bounds = Field(default_factory=Bounds)
    integerise: Literal["unbiased", "deterministic", "none"] = "unbiased"
    bound: Annotated[float, Field(gt=1, allow_inf_nan=False)] | None = None
    # Their defaults depend on the method, and are filled in by the plan.
    strength: Positive | None = None
    tolerance: Positive | None = None
    max_iterations: PositiveInt | None = None
    if_not_converged: Literal["fail", "warn"] | None = None
    household_mean: Literal["arithmetic", "geometric"] | None = None
    step_order: Literal["persons_first", "interleaved"] | None = None
    loose_households: bool | None = None

    def refuse_unused_errors(self, path: str) -> None:
        """For callers without `fit_cells` or replicates, where only a penalised fit reads them."""
        if self.method != "penalised" and any(table.errors for table in self.controls):
            raise PopsmithError(
                f"{path}: `standard_errors` and `margins_of_error` have no effect here on method "
                f"'{self.method}'. Remove them."
            )

    def limits(self) -> dict[str, float]:
        """`bounds`, with `bound` spelt out."""
        ratios = {"min_ratio": 1 / self.bound, "max_ratio": self.bound} if self.bound else {}
        return self.bounds.model_dump(exclude_none=True) | ratios

    @model_validator(mode="after")
    def _options_suit_the_method(self) -> Self:
        unused = () if self.method == "ipu2" else _IPU2_OPTIONS
        given = [name for name in unused if getattr(self, name) is not None]
        if self.strength and self.method != "penalised":
            given.append("strength")
        if self.method in RECONCILING:
            given += [name for name in _ITERATION_OPTIONS if getattr(self, name) is not None]
            if any(table.tolerance or table.tolerance_column for table in self.controls):
                given.append("tolerance")
        if self.method != "optimal" and self.error != "absolute":
            given.append("error")
        # Rounding weighs errors by importance, and 0 switches a control off with any method.
        if self.method not in RECONCILING and self.integerise == "none":
            stated = {value for table in self.controls for value in table.importance.values()}
            given += ["importance"] if stated - {0, 1} else []
        if given:
            raise ValueError(
                f"`{given[0]}` has no effect on method '{self.method}'. Remove it, or set `method`."
            )
        return self

    @model_validator(mode="after")
    def _bounds_suit_the_method(self) -> Self:
        if self.bound and (self.bounds.min_ratio is not None or self.bounds.max_ratio):
            raise ValueError("`bound` sets both ratios of `bounds`; give one or the other.")
        limits = self.limits()
        if self.method not in RECONCILING and limits.keys() & {"min_expansion", "max_expansion"}:
            raise ValueError(
                f"method '{self.method}' cannot bound a household over all zones. Use 'optimal' "
                "or 'penalised', or bound each zone with `min_ratio` and `max_ratio`."
            )
        if self.method == "linear" and limits:
            raise ValueError("method 'linear' has no bounds. Use 'truncated'.")
        low, high = limits.get("min_ratio", 0), limits.get("max_ratio", math.inf)
        if self.method == "logit" and not low < 1 < high < math.inf:
            raise ValueError(
                "method 'logit' needs `bound`, or `bounds` with min_ratio < 1 < max_ratio."
            )
        return self
