"""Control tables in their three layouts, and the geography they refer to."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from popsmith.core.settings import Name, Names, NonNegative, Positive, Settings

EVERY_CONTROL = "*"
# One number for the whole table, or numbers by group or control name.
_BY_NAME = BeforeValidator(lambda v: v if isinstance(v, dict) else {EVERY_CONTROL: v})
Factors = Annotated[dict[str, NonNegative], _BY_NAME]


class Geography(Settings):
    table: Name
    levels: Annotated[Names, Field(min_length=1)]

    @model_validator(mode="after")
    def _levels_differ(self) -> Self:
        if len({level.casefold() for level in self.levels}) < len(self.levels):
            raise ValueError("a level is listed twice.")
        return self


class ControlColumn(Settings):
    """Counts the rows that meet `where`, or totals their `sum`. Plain text is a `where`."""

    where: Name = "true"
    sum: Name | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_condition(cls, values: Any) -> Any:
        if values is True:
            return {}
        return {"where": values} if isinstance(values, str) else values


class ControlTable(Settings):
    table: Name
    level: Literal["household", "person"]
    zone: Name | None = None
    zone_column: Name | None = None
    total: Name | None = None
    importance: Factors = Field(default_factory=dict)
    scale: Factors = Field(default_factory=dict)
    tolerance: Annotated[dict[str, Positive], _BY_NAME] = Field(default_factory=dict)
    # Wide, with a condition per column.
    columns: dict[Name, dict[Name, ControlColumn]] = Field(default_factory=dict)
    # Wide, with columns named Variable.category.
    variables: Names = Field(default_factory=list)
    # Long.
    by: Names = Field(default_factory=list)
    count: Name | None = None
    sum: Name | None = None
    name: Name | None = None
    tolerance_column: Name | None = None
    unlisted: Literal["zero", "free"] = "zero"
    partial: bool = False
    check_totals: bool = True

    @model_validator(mode="after")
    def _has_one_layout(self) -> Self:
        if self.count and (self.columns or self.variables):
            raise ValueError(
                "`count` is for long tables; it cannot go with `columns` or `variables`."
            )
        if (self.by or self.sum or self.name) and not self.count:
            raise ValueError(
                "`by`, `sum` and `name` need `count`, the column that holds the targets."
            )
        if self.tolerance_column and not self.count:
            raise ValueError("`tolerance_column` is for long tables; use `tolerance` by name.")
        if not (self.count or self.columns or self.variables or self.total):
            raise ValueError("give `columns`, `variables`, `by` with `count`, or `total`.")
        if self.unlisted == "free" and not self.by:
            raise ValueError("`unlisted` has no effect without `by`. Remove it.")
        if self.partial and not (self.by or self.variables):
            raise ValueError("`partial` has no effect without `by` or `variables`. Remove it.")
        if self.zone_column and not self.zone:
            raise ValueError("`zone_column` needs `zone`, the geography level it stands for.")
        if self.sum and self.total == self.count:
            raise ValueError("`total` counts households or persons, but `count` holds sums.")
        return self


class Controls(Settings):
    """The settings of every method that fits a survey or a population to controls."""

    controls: Annotated[list[ControlTable], Field(min_length=1)]
    geography: Geography | None = None
