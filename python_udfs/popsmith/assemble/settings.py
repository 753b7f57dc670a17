"""The `assemble` block: each step takes its macro's options, and names its table or its people."""

from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from popsmith.assemble import step_settings as steps
from popsmith.assemble.households.settings import FormHouseholds
from popsmith.assemble.step_settings import CONDITION, TABLE
from popsmith.core.settings import Name, Names, Positive, Settings, Share

_WITHIN_HOUSEHOLDS = {
    "same_sex": "`same_sex`",
    "couples": "`partnered` and `partner_gap`",
    "children": "`mother_gap`, `min_parent_age` and `max_parent_age`",
    "shared": "`communal` and `type`",
}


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


class Households(FormHouseholds, FromTable):
    pass


class Zones(steps.ZoneDistances, FromTable):
    origin: Annotated[Name | None, TABLE] = None
    destination: Annotated[Name | None, TABLE] = None
    distance: Annotated[Name | None, TABLE] = None
    _choices: ClassVar[list[set[str]]] = [
        *steps.ZoneDistances._choices,
        {"origin", "destination", "distance"},
    ]

    @model_validator(mode="after")
    def _limits_only_coordinates(self) -> Self:
        if self.distance and self.max_distance:
            raise ValueError("`max_distance` is for coordinates. Leave far pairs out of the table.")
        return self


class Schools(steps.AssignSchools, FromTable):
    pass


class Flows(FromTable):
    origin: Annotated[Name, TABLE]
    destination: Annotated[Name, TABLE]
    count: Annotated[Name, TABLE]


class Employers(steps.Grouped, steps.Counted, FromTable):
    """The table has bounds for each industry, or counts of workplaces by size."""

    workers: Annotated[Name, CONDITION]
    industry: Annotated[Name | None, TABLE] = None
    min_employers: Annotated[Name | None, TABLE] = None
    max_employers: Annotated[Name | None, TABLE] = None
    min_staff: Annotated[Name | None, TABLE] = None
    max_staff: Annotated[Name | None, TABLE] = None
    size: Annotated[Name | None, TABLE] = None
    count: Annotated[Name | None, TABLE] = None
    zone: Annotated[Name | None, steps.PEOPLE] = None
    employer_zone: Annotated[Name | None, TABLE] = None
    scale: Positive | None = None
    flows: Flows | None = None

    @model_validator(mode="after")
    def _has_bounds_or_classes(self) -> Self:
        bounds = [self.min_employers, self.max_employers, self.min_staff, self.max_staff]
        classes = [self.size, self.count]
        if not (
            all(classes) and not any(bounds) if any(classes) else self.industry and all(bounds)
        ):
            raise ValueError(
                "give `size` and `count`; or `industry`, `min_employers`, `max_employers`, "
                "`min_staff` and `max_staff`."
            )
        return self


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
    households: Households | None = None
    same_sex: SameSex | None = None
    couples: Couples | None = None
    children: list[Children] = Field(default_factory=list)
    shared: list[Shared] = Field(default_factory=list)
    zones: Zones | None = None
    schools: Schools | None = None
    employers: Employers | None = None
    teachers: steps.AssignTeachers | None = None
    network: Network | None = None
    contacts: steps.ContactLayers = Field(default_factory=steps.ContactLayers)

    @model_validator(mode="after")
    def _steps_go_together(self) -> Self:
        for step, instead in _WITHIN_HOUSEHOLDS.items():
            if self.households and getattr(self, step):
                raise ValueError(
                    f"`households` houses everyone, so `{step}` cannot go beside it. Remove "
                    f"`{step}`, and see {instead} under `households`."
                )
        if self.teachers and not self.schools:
            raise ValueError("`teachers` needs `schools`.")
        jobs_by_distance = self.employers and self.employers.zone and not self.employers.flows
        if bool(self.zones) != bool(jobs_by_distance or (self.schools and self.schools.zone)):
            raise ValueError(
                "`zones` and the option `zone` of `schools`, or of `employers` without `flows`, "
                "need each other."
            )
        return self
