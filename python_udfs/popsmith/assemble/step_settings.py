"""The options of the assemble macros. `Refers` says which inputs have a named column."""

from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from popsmith.core.settings import (
    MAX_PERSONS,
    Finite,
    Label,
    Name,
    Names,
    NonNegative,
    Positive,
    Settings,
    Share,
)


@dataclass(frozen=True)
class Refers:
    """Inputs: `people`, `others` (more people), `table`, `pyramid`, `distances` and `flows`."""

    inputs: tuple[str, ...]
    is_condition: bool = False


PEOPLE, TABLE = Refers(("people",)), Refers(("table",))
ALL_PEOPLE = Refers(("people", "others"))
EVERY_INPUT = Refers(("people", "others", "table", "pyramid"))
LINKS = Refers(("distances", "flows"))
CONDITION = Refers(("people",), is_condition=True)
Count = Annotated[int, Field(gt=0)]
_PARAMETERS = {
    "normal": {"mean", "sd"},
    "skew_normal": {"location", "scale", "skew"},
    "beta": {"shape_a", "shape_b", "location", "scale"},
    "table": {"shares"},
}


class Gap(Settings):
    distribution: Literal["normal", "skew_normal", "beta", "table"] = "normal"
    mean: Finite | None = None
    sd: Positive | None = None
    location: Finite | None = None
    scale: Finite | None = None
    skew: Finite | None = None
    shape_a: Positive | None = None
    shape_b: Positive | None = None
    shares: dict[Annotated[int, Field(ge=-151, le=151)], NonNegative] | None = None
    min: int = -151
    max: int = 151

    @model_validator(mode="after")
    def _is_a_distribution(self) -> Self:
        from popsmith.assemble.gaps import gap_shares

        needed = _PARAMETERS[self.distribution]
        if self.model_fields_set - {"distribution", "min", "max"} != needed:
            raise ValueError(
                f"a {self.distribution} gap takes exactly: {', '.join(sorted(needed))}."
            )
        if self.scale == 0 or (self.distribution == "skew_normal" and (self.scale or 0) < 0):
            raise ValueError("`scale` must be above 0, or below 0 to mirror a beta distribution.")
        if not gap_shares(self.model_dump(mode="json")).any():
            raise ValueError("no gap between `min` and `max` has a share above 0.")
        return self


class Grouped(Settings):
    adds: ClassVar[tuple[str, ...]] = ()  # the columns that the step adds to the people
    by: Annotated[Names, EVERY_INPUT] = Field(default_factory=list)
    seed: int = 1


class Keyed(Grouped):
    key: Annotated[Name, ALL_PEOPLE] = "person_id"


class Aged(Keyed):
    age: Annotated[Name, ALL_PEOPLE] = "age"


class Counted(Settings):
    """Reads a table of counts."""

    check_totals: bool = True


class ExpandCounts(Counted):
    adds: ClassVar[tuple[str, ...]] = ("person_id",)
    count: Annotated[Name | None, PEOPLE] = None
    max_persons: Count = MAX_PERSONS


class AssignAges(Keyed, Counted):
    lower: Annotated[Name, PEOPLE]
    upper: Annotated[Name, PEOPLE]
    age: Annotated[Name, TABLE] = "age"
    count: Annotated[Name, TABLE]


class InterpolateAges(Grouped):
    node: Annotated[Name, TABLE]
    value: Annotated[Name, TABLE]
    lower: Annotated[Name, TABLE]
    upper: Annotated[Name, TABLE]
    extend_down: bool = False


class StatusByAge(Keyed):
    column: Annotated[Name, PEOPLE]
    status: Label
    age: Annotated[Name, PEOPLE] = "age"
    within: Annotated[Names, PEOPLE] = Field(default_factory=list)


class EducationStatus(Keyed, Counted):
    adds = ("in_education",)
    age: Annotated[Name, EVERY_INPUT] = "age"
    year: int
    min_age: int
    max_age: int
    leaving_year: Annotated[Name, TABLE]
    leavers: Annotated[Name, TABLE]
    count: Annotated[Name, Refers(("pyramid",))]


class StudentHours(Keyed):
    adds = ("hours_over_limit",)
    column: Annotated[Name, PEOPLE]
    students: Annotated[Name, CONDITION]
    max_hours: Name
    order: list[Name] = Field(default_factory=list)

    @model_validator(mode="after")
    def _limit_is_on_the_scale(self) -> Self:
        if self.max_hours not in self.order and (
            self.order or not self.max_hours.replace(".", "", 1).isdigit()
        ):
            raise ValueError(
                f"`max_hours` is '{self.max_hours}', but must be one of `order`, or a "
                "number if there is no `order`."
            )
        return self


class SampleGroups(Keyed, Counted):
    adds = ("is_sampled",)
    count: Annotated[Name, TABLE]


class Pair(Aged):
    gap: Gap
    household: Annotated[Name | None, PEOPLE] = None
    first_household: int | None = None


class PairFit(Aged):
    gap: Gap
    alpha: Share = 0.01


class Upweight(Settings):
    share: Share
    min_age: int
    max_age: int


class SameSexCouples(Aged):
    share: Share
    upweight: Upweight | None = None
    sd: Positive = 4
    first_household: int = 1


class AssignChildren(Aged):
    per_parent: Count = 2
    min_parent_age: Annotated[int, Field(ge=0)]
    max_parent_age: int
    twins: Share = 0
    max_spread: Annotated[int, Field(ge=0)] = 151
    share: Share = 1
    gap: Gap | None = None
    partner_age: Annotated[Name | None, Refers(("others",))] = None
    household: Annotated[Name | None, Refers(("others",))] = None
    first_household: int = 1

    @model_validator(mode="after")
    def _a_family_is_possible(self) -> Self:
        span = min(self.max_spread, self.max_parent_age - self.min_parent_age)
        if span < (self.per_parent - 1) // (2 if self.twins == 1 else 1):
            raise ValueError(
                f"{self.per_parent} children of different ages do not fit in `max_spread`, or "
                "between `min_parent_age` and `max_parent_age`."
            )
        if self.twins and self.per_parent == 1:
            raise ValueError("`twins` needs `per_parent` of 2 or more.")
        return self


class ShareHouseholds(Aged):
    size: Count
    sd: Positive
    household: Annotated[Name | None, Refers(("others",))] = None
    first_household: int = 1


class RemainingRolls(Grouped):
    age: Annotated[Name, PEOPLE] = "age"
    school: Annotated[Name, TABLE]
    roll_age: Annotated[Name, TABLE]
    roll: Annotated[Name, TABLE]


class ZoneDistances(Settings):
    zone: Annotated[Name | None, TABLE] = None
    x: Annotated[Name | None, TABLE] = None
    y: Annotated[Name | None, TABLE] = None
    latitude: Annotated[Name | None, TABLE] = None
    longitude: Annotated[Name | None, TABLE] = None
    max_distance: Positive | None = None

    @model_validator(mode="after")
    def _has_coordinates(self) -> Self:
        given = self.model_fields_set - {"table", "max_distance"}
        if given not in self._choices:
            raise ValueError(f"give {'; or '.join(', '.join(sorted(c)) for c in self._choices)}.")
        return self

    _choices: ClassVar[list[set[str]]] = [{"zone", "x", "y"}, {"zone", "latitude", "longitude"}]


class Nearby(Settings):
    """Sends people to places near their `zone`."""

    zone: Annotated[Name | None, PEOPLE] = None
    scale: Positive | None = None
    origin: Annotated[Name, LINKS] = "origin"
    destination: Annotated[Name, LINKS] = "destination"
    distance: Annotated[Name, Refers(("distances",))] = "distance"


class AssignSchools(RemainingRolls, Keyed, Counted, Nearby):
    adds = ("school_id",)
    school_zone: Annotated[Name | None, TABLE] = None
    students: Annotated[Name, CONDITION] = "1 = 1"
    household: Annotated[Name | None, PEOPLE] = None
    together: Share = 1
    sex: Annotated[Name | None, PEOPLE] = None
    school_sex: Annotated[Name | None, TABLE] = None
    coed: Label = "C"
    sex_labels: dict[Label, Label] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _has_both_sexes_or_neither(self) -> Self:
        if bool(self.sex) != bool(self.school_sex):
            raise ValueError("give both `sex` and `school_sex`, or neither.")
        return self


class CreateEmployers(Grouped, Counted):
    industry: Annotated[Name, TABLE]
    min_employers: Annotated[Name, TABLE]
    max_employers: Annotated[Name, TABLE]
    min_staff: Annotated[Name, TABLE]
    max_staff: Annotated[Name, TABLE]


class CreateWorkplaces(Grouped, Counted):
    size: Annotated[Name, TABLE]
    count: Annotated[Name, TABLE]
    keep: Annotated[Names, TABLE] = Field(default_factory=list)
    staff: Annotated[Name, Refers(("others",))] = "staff"


class AssignTeachers(Keyed):
    who: Annotated[Name, CONDITION]
    pupils_per_teacher: Annotated[Finite, Field(ge=1)] = 15
    school: Annotated[Name, PEOPLE] = "school_id"
    zone: Annotated[Name | None, PEOPLE] = None
    school_zone: Annotated[Name | None, PEOPLE] = None


class AssignEmployers(Keyed, Counted, Nearby):
    adds = ("employer_id",)
    employer_zone: Annotated[Name | None, TABLE] = None
    flow: Annotated[Name, Refers(("flows",))] = "workers"
    workers: Annotated[Name, CONDITION] = "1 = 1"
    employer: Annotated[Name, TABLE] = "employer_id"
    staff: Annotated[Name | None, TABLE] = None
    keep: Annotated[Names, TABLE] = Field(default_factory=list)


class SocialNetwork(Aged):
    degree: Annotated[Name | None, PEOPLE] = None
    sd: NonNegative = 5
    clustering: Share = 0.5


class ContactLayers(Settings):
    key: Annotated[Name, PEOPLE] = "person_id"
    household: Annotated[Name | None, PEOPLE] = None
    school: Annotated[Name | None, PEOPLE] = None
    employer: Annotated[Name | None, PEOPLE] = None
    age: Annotated[Name | None, PEOPLE] = None
    teacher: Annotated[Name | None, PEOPLE] = None
    mixing: Share = 0.1
    closed_schools: Annotated[Name | None, CONDITION] = None
    closed_work: Annotated[Name | None, CONDITION] = None
    max_contacts: Annotated[int, Field(ge=2)] = 20
    seed: int = 1


class ContactMatrix(Settings):
    key: Annotated[Name, PEOPLE] = "person_id"
    age: Annotated[Name, PEOPLE] = "age"
    layer: Name | None = None
    width: Count = 5
    top: Annotated[int, Field(gt=0, le=150)] = 75
