"""The options of `form_households`."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from popsmith.assemble.step_settings import CONDITION, PEOPLE, TABLE, Aged, Count, Counted, Gap
from popsmith.core.settings import (
    LABELS_FOR_WOMEN,
    AsList,
    Codes,
    Label,
    Name,
    Names,
    Settings,
    Share,
)

_Spaced = BeforeValidator(lambda name: name.replace("_", " ") if isinstance(name, str) else name)
Role = Literal["head", "partner", "child", "grandchild", "parent", "other"]
Type = Literal[
    "alone", "couple", "couple with children", "lone parent", "several generations", "other"
]
Age = Annotated[int, Field(ge=0, le=150)]


class HouseholdTable(Counted):
    """Counts or shares of households by any of size, type and age of head."""

    size: Annotated[Name | None, TABLE] = None
    type: Annotated[Name | None, TABLE] = None
    head_age: Annotated[Name | None, TABLE] = None
    count: Annotated[Name | None, TABLE] = None
    share: Annotated[Name | None, TABLE] = None
    table_by: Names | None = None

    @model_validator(mode="after")
    def _counts_something(self) -> Self:
        if bool(self.count) == bool(self.share):
            raise ValueError("give one of `count` and `share`.")
        if not (self.size or self.type or self.head_age):
            raise ValueError("give at least one of `size`, `type` and `head_age`.")
        return self


class Margin(HouseholdTable):
    table: Name


class Communal(Settings):
    who: Annotated[Name, CONDITION]
    size: Annotated[int, Field(ge=2)]
    share: Share = 1


class FormHouseholds(Aged, HouseholdTable):
    by: Annotated[Names, PEOPLE] = Field(default_factory=list)
    size: Annotated[Name, TABLE]
    open_top: bool | None = None
    max_size: Count = 50
    margins: Annotated[list[Margin], AsList] = Field(default_factory=list)
    type_labels: dict[Label, Annotated[Type, _Spaced]] = Field(default_factory=dict)
    sex: Annotated[Name | None, PEOPLE] = None
    female: Codes = Field(default_factory=lambda: list(LABELS_FOR_WOMEN))
    role: Annotated[Name | None, PEOPLE] = None
    role_labels: dict[Label, Role] = Field(default_factory=dict)
    partnered: Annotated[Name | None, CONDITION] = None
    same_sex: Share = 0.01
    partner_gap: Gap | None = None
    mother_gap: Gap | None = None
    adult_age: Age = 18
    min_parent_age: Age = 15
    max_parent_age: Age = 70
    max_mother_age: Age = 50
    communal: Annotated[list[Communal], AsList] = Field(default_factory=list)

    @model_validator(mode="after")
    def _a_birth_is_possible(self) -> Self:
        if self.min_parent_age > min(self.max_parent_age, self.max_mother_age):
            raise ValueError("`min_parent_age` is above `max_parent_age` or `max_mother_age`.")
        return self
