"""The `survey` block."""

from typing import Self

from pydantic import Field, model_validator

from popsmith.core.settings import Name, Names, Settings


class Survey(Settings):
    households: Name | None = None
    persons: Name | None = None
    household_id: Name | None = None
    person_id: Name | None = None
    weight: Name | None = None
    strata: Name | None = None
    household_size: Name | None = None
    household_columns: Names = Field(default_factory=list)
    check_totals: bool = True

    @model_validator(mode="after")
    def _tables_can_be_joined(self) -> Self:
        if not (self.households or self.persons):
            raise ValueError("name a table under `households`, `persons` or both.")
        if self.households and self.persons and not self.household_id:
            raise ValueError("`household_id` is needed to join `households` and `persons`.")
        if self.person_id and not self.persons:
            raise ValueError("`person_id` needs a `persons` table.")
        return self
