"""The `heaping` block, and the options of the correction macros."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from popsmith.core.errors import suggestion
from popsmith.core.settings import AsList, Finite, Name, Names, NonNegative, Positive, Settings

NAMED_SPACINGS = {"5year": 5.0, "10year": 10.0}
AUTO = "auto"
LISTED_HEAP_WINDOW = 2


class Nested(Settings):
    every: Annotated[list[Positive], AsList, Field(min_length=1)]


class Gap(Settings):
    """Within a household, each `older` member stays `at_least` above each `younger` one."""

    older: Name
    younger: Name
    at_least: NonNegative


class Correction(Settings):
    heaps: str | float | list[float] | Nested = "5year"
    start: float = 0
    before: NonNegative | None = None
    after: NonNegative | None = None
    method: Literal["smooth", "lnorm", "norm", "unif", "kernel"] = "smooth"
    sd: Positive | None = None
    fixed: Name | None = None
    nulls: Literal["keep", "refuse"] = "keep"
    by: Names = Field(default_factory=list)
    covariates: Names = Field(default_factory=list)
    resolution: Positive = 1
    min_value: float = 0
    max_value: float | None = None
    open_age: int | None = None
    special: Annotated[list[Finite], AsList] = Field(default_factory=list)
    bands: Names | None = None
    respect: dict[Name, Name] = Field(default_factory=dict)
    gaps: list[Gap] = Field(default_factory=list)
    household: Names = Field(default_factory=list)
    m: Annotated[int, Field(ge=1, le=100)] = 1

    @field_validator("heaps", mode="before")
    @classmethod
    def _is_a_pattern(cls, heaps: Any) -> Any:
        names = [*NAMED_SPACINGS, AUTO]
        if isinstance(heaps, str) and heaps not in names:
            raise ValueError(
                f"'{heaps}' is not a name, a spacing or a list. {suggestion(heaps, names)}"
            )
        if isinstance(heaps, dict) and set(heaps) != {"every"}:
            raise ValueError("nested heaps are written as {every: [5, 10]}.")
        if heaps == []:
            raise ValueError("the list is empty.")
        return heaps

    @model_validator(mode="after")
    def _options_agree(self) -> Self:
        marks = self.heaps if isinstance(self.heaps, list) else [*self.spacings, self.start]
        if any(
            abs(mark / self.resolution - round(mark / self.resolution)) > 1e-6 for mark in marks
        ):
            raise ValueError(
                f"`heaps` and `start` must be multiples of `resolution`, {self.resolution:g}."
            )
        if any(spacing < 2 * self.resolution for spacing in self.spacings):
            raise ValueError("heaps must be at least two steps of `resolution` apart.")
        if not any(self.window_steps(2)):
            raise ValueError("`before` and `after` leave nowhere to move to.")
        if self.start and isinstance(self.heaps, list):
            raise ValueError("`start` has no effect on a list of `heaps`. Remove it.")
        if self.sd and self.method != "norm":
            raise ValueError("`sd` is for `method: norm`.")
        if self.method != "smooth" and (self.heaps == AUTO or len(self.spacings) > 1):
            raise ValueError("nested heaps and `heaps: auto` need `method: smooth`.")
        return self

    @property
    def spacings(self) -> list[float]:
        """Ascending. Empty for listed heaps, and for those that are yet to be found."""
        if isinstance(self.heaps, Nested):
            return sorted(set(self.heaps.every))
        if isinstance(self.heaps, list) or self.heaps == AUTO:
            return []
        return [NAMED_SPACINGS[self.heaps] if isinstance(self.heaps, str) else self.heaps]

    def steps(self, value: float) -> int:
        return round(value / self.resolution)

    def window_steps(self, default: int) -> tuple[int, int]:
        before, after = (
            default if width is None else round(width / self.resolution)
            for width in (self.before, self.after)
        )
        return before, after


class Heaping(Correction):
    column: Name
    correct: bool = True
    derived: dict[Name, Name] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _has_one_imputation(self) -> Self:
        if self.m > 1:
            raise ValueError("a build has one imputation; change `seed` for another.")
        return self
