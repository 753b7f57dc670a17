"""The `prepare` block, and the rules that prepare a census sample."""

from importlib import resources
from pathlib import Path
from typing import Annotated, Any, Self

import yaml
from pydantic import Field, PositiveInt, field_validator, model_validator

from popsmith.core.errors import listing
from popsmith.core.settings import Codes, Name, Names, Settings


class Role(Settings):
    """Somebody else whom the record describes, in columns named `prefix` + attribute."""

    prefix: Name
    same_person: Name


class NotApplicable(Settings):
    where: Name
    columns: Names = Field(default_factory=list)
    role: Name | None = None

    @model_validator(mode="after")
    def _names_its_columns(self) -> Self:
        if bool(self.columns) == bool(self.role):
            raise ValueError("give `columns`, or a `role` for all of that role's columns.")
        return self


class Household(Settings):
    id: Annotated[Names, Field(min_length=1)]
    head: Name | None = None
    columns: Names = Field(default_factory=list)


class Impute(Settings):
    by: Names = Field(default_factory=list)
    such_that: Name | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_strata(cls, value: Any) -> Any:
        return {"by": value} if isinstance(value, str | list) else value


class Update(Settings):
    where: Name = "true"
    set: Annotated[dict[Name, Name], Field(min_length=1)]


class Cap(Settings):
    total: Name
    at: PositiveInt
    reduce: Annotated[Names, Field(min_length=1)]


class Weigh(Settings):
    size: Name
    sampling_fraction: Annotated[float, Field(gt=0, le=1)] | None = None
    person_weight: Name | None = None
    into: Name = "household_weight"

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.sampling_fraction is None) == (self.person_weight is None):
            raise ValueError("give `sampling_fraction` or `person_weight`.")
        return self


class Tabulate(Settings):
    rows: Name
    columns: Name
    where: Name = "true"


class Step(Settings):
    name: Name | None = None
    reconcile: Names | None = None
    not_applicable: dict[Name, NotApplicable] | None = None
    impute: dict[Name, Impute] | None = None
    harmonise: Names | None = None
    update: dict[Name, Update] | None = None
    repair: Names | None = None
    cap: Cap | None = None
    weigh: Weigh | None = None
    tabulate: dict[Name, Tabulate] | None = None

    @property
    def kind(self) -> str:
        return next(iter(self.model_fields_set - {"name"}))

    @model_validator(mode="after")
    def _does_one_thing(self) -> Self:
        if len(self.model_fields_set - {"name"}) != 1:
            kinds = [kind for kind in type(self).model_fields if kind != "name"]
            raise ValueError(f"a step has exactly one of {listing(kinds, len(kinds))}.")
        return self


class Rules(Settings):
    keep: dict[Name, Name] = Field(default_factory=dict)
    blank: dict[Name, Codes] | Codes = Field(default_factory=list)
    household: Household | None = None
    weight: Name | None = None
    roles: dict[Name, Role] = Field(default_factory=dict)
    shared: Names = Field(default_factory=list)
    renamed: dict[Name, Name] = Field(default_factory=dict)
    categories: dict[Name, dict[Name, Codes]] = Field(default_factory=dict)
    censored: dict[Name, PositiveInt] = Field(default_factory=dict)
    totals: dict[Name, Annotated[Names, Field(min_length=1)]] = Field(default_factory=dict)
    steps: list[Step] = Field(default_factory=list)
    criteria: dict[Name, Name] = Field(default_factory=dict)

    @property
    def counts(self) -> list[str]:
        """The columns that steps count with."""
        parts = [part for own in self.totals.values() for part in own]
        return [*self.totals, *parts, *(step.weigh.size for step in self.steps if step.weigh)]

    @model_validator(mode="after")
    def _is_unambiguous(self) -> Self:
        for column, classes in self.categories.items():
            codes = [code for members in classes.values() for code in members]
            if repeated := sorted({code for code in codes if codes.count(code) > 1}):
                raise ValueError(f"`categories.{column}` lists {listing(repeated)} twice.")
        parts = [part for members in self.totals.values() for part in members]
        if repeated := sorted({part for part in parts if parts.count(part) > 1}):
            raise ValueError(f"{listing(repeated)} is a part of more than one of `totals`.")
        later = set(self.totals)
        for total, members in self.totals.items():
            if early := later.intersection(members):
                raise ValueError(f"in `totals`, list {listing(sorted(early))} before '{total}'.")
            later.remove(total)
        return self


class Prepare(Settings):
    table: Name
    key: Annotated[Names, Field(min_length=1)]
    rules: Rules

    @field_validator("rules", mode="before")
    @classmethod
    def _from_a_file(cls, rules: Any) -> Any:
        if not isinstance(rules, str):
            return rules
        file = (
            resources.files("popsmith.prepare") / "swiss.yml" if rules == "swiss" else Path(rules)
        )
        if not file.is_file():
            raise ValueError(f"'{rules}' is neither 'swiss' nor a YAML file that exists.")
        try:
            return yaml.safe_load(file.read_bytes())
        except yaml.YAMLError as error:
            raise ValueError(f"{rules} is not valid YAML: {error}") from None
