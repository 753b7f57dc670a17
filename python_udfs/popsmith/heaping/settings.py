"""The `heaping` block, and the options of the correction macros."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from popsmith.core.errors import suggestion
from popsmith.core.settings import Name, Names, NonNegative, Positive, Settings

NAMED_SPACINGS = {"5year": 5.0, "10year": 10.0}
LISTED_HEAP_WINDOW = 2


class Correction(Settings):
    heaps: str | float | list[float] = "5year"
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
    m: Annotated[int, Field(ge=1, le=100)] = 1

    @field_validator("heaps")
    @classmethod
    def _is_a_pattern(cls, heaps: Any) -> Any:
        if isinstance(heaps, str) and heaps not in NAMED_SPACINGS:
            raise ValueError(
                f"'{heaps}' is not a name, a spacing or a list. {suggestion(heaps, NAMED_SPACINGS)}"
            )
        if heaps == []:
            raise ValueError("the list is empty.")
        return heaps

    @model_validator(mode="after")
    def _options_agree(self) -> Self:
        marks = self.heaps if isinstance(self.heaps, list) else [self.spacing or 0, self.start]
        if any(
            abs(mark / self.resolution - round(mark / self.resolution)) > 1e-6 for mark in marks
        ):
            raise ValueError(
                f"`heaps` and `start` must be multiples of `resolution`, {self.resolution:g}."
            )
        if self.spacing is not None and self.spacing < 2 * self.resolution:
            raise ValueError("heaps must be at least two steps of `resolution` apart.")
        if not any(self.window_steps()):
            raise ValueError("`before` and `after` leave nowhere to move to.")
        if self.start and isinstance(self.heaps, list):
            raise ValueError("`start` has no effect on a list of `heaps`. Remove it.")
        if self.sd and self.method != "norm":
            raise ValueError("`sd` is for `method: norm`.")
        return self

    @property
    def spacing(self) -> float | None:
        if isinstance(self.heaps, list):
            return None
        return NAMED_SPACINGS[self.heaps] if isinstance(self.heaps, str) else self.heaps

    def window_steps(self) -> tuple[int, int]:
        default = round(self.spacing / self.resolution) // 2 if self.spacing else LISTED_HEAP_WINDOW
        before, after = (
            default if width is None else round(width / self.resolution)
            for width in (self.before, self.after)
        )
        return before, after


class Heaping(Correction):
    column: Name
    correct: bool = True
    derived: dict[Name, Name] = Field(default_factory=dict)
    open_age: int | None = None

    @model_validator(mode="after")
    def _has_one_imputation(self) -> Self:
        if self.m > 1:
            raise ValueError("a build has one imputation; change `seed` for another.")
        return self
