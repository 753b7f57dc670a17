"""The `assemble` block: each step takes its macro's options, and names its table or its people."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from popsmith.assemble import step_settings as steps
from popsmith.assemble.step_settings import CONDITION
from popsmith.core.settings import Name, Names, Settings, Share


class FromTable(Settings):
    table: Name


class People(FromTable, steps.Counted):
    count: Annotated[Name | None, steps.PEOPLE] = None


class Ages(steps.AssignAges, FromTable):
    pass


class Status(steps.StatusByAge, steps.InterpolateAges, FromTable):
    pass


class Education(steps.EducationStatus, FromTable):
    pyramid: FromTable


class SameSex(steps.SameSexCouples):
    who: Annotated[Name, CONDITION]
    sex: Annotated[Name, steps.PEOPLE]


class Couples(steps.PairFit):
    left: Annotated[Name, CONDITION]
    right: Annotated[Name, CONDITION]


class Children(steps.AssignChildren):
    who: Annotated[Name, CONDITION]
    parents: Annotated[Name, CONDITION]


class Shared(steps.ShareHouseholds):
    who: Annotated[Name, CONDITION]
    size: Annotated[int, Field(ge=2)]
    share: Share = 1


class Schools(steps.AssignSchools, FromTable):
    pass


class Employers(steps.CreateEmployers, FromTable):
    workers: Annotated[Name, CONDITION]


class Network(steps.SocialNetwork):
    mean_degree: Annotated[float, Field(gt=0, le=100)] | None = None

    @model_validator(mode="after")
    def _has_one_source_of_degrees(self) -> Self:
        if bool(self.degree) == bool(self.mean_degree):
            raise ValueError("give one of `degree` and `mean_degree`.")
        return self


class Assemble(Settings):
    people: People
    by: Annotated[Names, steps.PEOPLE] = Field(default_factory=list)
    age: Name = "age"
    ages: Ages | None = None
    status: Status | None = None
    education: Education | None = None
    hours: steps.StudentHours | None = None
    same_sex: SameSex | None = None
    couples: Couples | None = None
    children: list[Children] = Field(default_factory=list)
    shared: list[Shared] = Field(default_factory=list)
    schools: Schools | None = None
    employers: Employers | None = None
    network: Network | None = None
    contacts: steps.ContactLayers = Field(default_factory=steps.ContactLayers)
