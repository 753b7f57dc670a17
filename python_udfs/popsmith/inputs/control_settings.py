"""Control tables in their three layouts, and the geography they refer to."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from popsmith.core.settings import Label, Name, Names, NonNegative, Positive, Settings

EVERY_CONTROL = "*"
# Beyond this ratio, the least important controls drown in the rounding error of the others.
WIDEST_IMPORTANCES = 1e7
# One number for the whole table, or numbers by group or control name.
_BY_NAME = BeforeValidator(lambda v: v if isinstance(v, dict) else {EVERY_CONTROL: v})
Factors = Annotated[dict[str, NonNegative], _BY_NAME]
SKIP = "skip"
Meaning = str | list[str]  # of a label: a condition, a code, `SKIP`, or several codes
_AS_CODES = BeforeValidator(lambda v: v if isinstance(v, str | list) else [v])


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
        if isinstance(values, int | float):
            raise ValueError(f"{values} is a value. Give a condition, such as `size = {values}`.")
        return {"where": values} if isinstance(values, str) else values


class Errors(Settings):
    """Where the targets' errors are. Plain text is a `table` of the targets' shape."""

    table: Name | None = None
    column: Name | None = None
    columns: dict[Name, Name] = Field(default_factory=dict)
    suffix: Name | None = None
    estimate_suffix: Name | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_table(cls, values: Any) -> Any:
        return {"table": values} if isinstance(values, str) else values

    @model_validator(mode="after")
    def _names_columns_one_way(self) -> Self:
        ways = sum(map(bool, (self.column, self.columns, self.suffix)))
        if ways > 1 or not (ways or self.table):
            raise ValueError("give a table, or one of `column`, `columns` and `suffix`.")
        if self.estimate_suffix and not self.suffix:
            raise ValueError("`estimate_suffix` needs `suffix`, which takes its place.")
        return self


class ControlTable(Settings):
    table: Name
    level: Literal["household", "person"]
    zone: Name | None = None
    zone_column: Name | None = None
    total: Name | None = None
    importance: Factors = Field(default_factory=dict)
    scale: Factors = Field(default_factory=dict)
    tolerance: Annotated[dict[str, Positive], _BY_NAME] = Field(default_factory=dict)
    standard_errors: Errors | None = None
    margins_of_error: Errors | None = None
    rescale: bool = False
    null_targets: Literal["refuse", "free"] = "refuse"
    where: Name | None = None
    # Wide, with a condition per column.
    columns: dict[Name, dict[Name, ControlColumn]] = Field(default_factory=dict)
    # Wide, with columns named Variable.category.
    variables: Names = Field(default_factory=list)
    # Long, or without `count`, wide with the categories in its headings.
    by: Names | dict[Name, Name] = Field(default_factory=list)
    labels: dict[Name, dict[Label, Annotated[list[Label] | Name, _AS_CODES]]] = Field(
        default_factory=dict
    )
    count: Name | None = None
    sum: Name | None = None
    name: Name | None = None
    tolerance_column: Name | None = None
    unlisted: Literal["zero", "free"] = "zero"
    partial: bool = False
    check_totals: bool = True

    @property
    def dimensions(self) -> list[tuple[str, str]]:
        """The table's name and the survey's for each of `by`."""
        return list(self.by.items()) if isinstance(self.by, dict) else [(n, n) for n in self.by]

    @property
    def errors(self) -> Errors | None:
        return self.standard_errors or self.margins_of_error

    @model_validator(mode="after")
    def _options_suit_the_layout(self) -> Self:
        if self.standard_errors and self.margins_of_error:
            raise ValueError("give `standard_errors` or `margins_of_error`, not both.")
        if self.errors and self.errors.column and not self.count:
            raise ValueError(
                "one `column` of errors is for long tables; use `suffix` or `columns`."
            )
        if self.where and not (self.count or self.by or self.variables):
            raise ValueError("`where` needs `count` or `variables`. `columns` have their own.")
        if self.where and self.rescale:
            raise ValueError("`rescale` is for tables that cover everyone, so not with `where`.")
        is_partial = self.where or self.null_targets == "free"
        if is_partial and self.count and (self.total or "").casefold() == self.count.casefold():
            raise ValueError(
                "with `where` or `null_targets: free`, `count` does not add up to the `total`. "
                "Name a column that has the zone's total."
            )
        return self

    @model_validator(mode="after")
    def _has_one_layout(self) -> Self:
        if self.count and (self.columns or self.variables):
            raise ValueError(
                "`count` is for long tables; it cannot go with `columns` or `variables`."
            )
        is_by_headings = self.by and not (self.columns or self.variables)
        if (self.by or self.sum or self.name) and not (self.count or is_by_headings):
            raise ValueError(
                "`by`, `sum` and `name` need `count`, the column that holds the targets."
            )
        if self.tolerance_column and not self.count:
            raise ValueError("`tolerance_column` is for long tables; use `tolerance` by name.")
        if not (self.count or self.by or self.columns or self.variables or self.total):
            raise ValueError("give `columns`, `variables`, `by` with `count`, or `total`.")
        has_only_a_total = not (self.count or self.by or self.columns or self.variables)
        for name in ("scale", "importance"):
            if has_only_a_total and getattr(self, name).get(EVERY_CONTROL, 1) != 1:
                raise ValueError(
                    f"one number for `{name}` leaves `total` alone, so here it has no effect. "
                    f"Write `{name}: {{total: ...}}`, or remove it."
                )
        if self.unlisted == "free" and not self.by:
            raise ValueError("`unlisted` has no effect without `by`. Remove it.")
        if self.labels and not (self.by or self.variables):
            raise ValueError("`labels` has no effect without `by` or `variables`. Remove it.")
        if self.partial and not (self.by or self.variables):
            raise ValueError("`partial` has no effect without `by` or `variables`. Remove it.")
        if self.zone_column and not self.zone:
            raise ValueError("`zone_column` needs `zone`, the geography level it stands for.")
        if self.sum and self.count and self.total == self.count:
            raise ValueError("`total` counts households or persons, but `count` holds sums.")
        return self


class Controls(Settings):
    """The settings of every method that fits a survey or a population to controls."""

    controls: Annotated[list[ControlTable], Field(min_length=1)]
    geography: Geography | None = None
