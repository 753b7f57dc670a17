"""How likely someone is to live with a head in each role, before any table is fitted.

The weights are relative. Fitting gives every age a factor of its own, so they decide only who
lives with whom, and not how many.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from popsmith.assemble.gaps import GAPS, WIDEST
from popsmith.assemble.households.vocabulary import (
    ANY_ROLE,
    CHILD,
    EITHER,
    FEMALE,
    GENERATIONS,
    GRANDCHILD,
    HEAD,
    LONE_PARENT,
    MALE,
    NO_SEX,
    OTHER,
    PARENT,
    PARTNER,
    PARTNERED,
    SINGLE,
    Form,
)
from popsmith.core.arrays import Bools, Floats, Ints

LAST_RESORT = 1e-7
_USUAL_GAP, _WIDEST_USUAL_GAP = 3.0, 12.0
_COUPLES_TO_TRUST = 100


def _bell(mean: float, sd: float) -> Floats:
    return np.exp(-0.5 * ((GAPS - mean) / sd) ** 2) / (sd * np.sqrt(2 * np.pi))


MOTHER_GAPS = 0.55 * _bell(24.5, 4.5) + 0.45 * _bell(33, 8) + 1e-7
_GRANDMOTHER_GAPS = _bell(53, 9) + 1e-7
_OTHER_GAPS = 0.3 * _bell(0, 5) + 0.7 * _bell(15, 25)
_WEIGHTS = {PARTNER: 4.0, CHILD: 1.0, GRANDCHILD: 0.04, PARENT: 0.03, OTHER: 0.03}
_EXTENDED_WEIGHT = 5.0
_WOMAN_HEADS_COUPLE, _LONE_FATHER = 0.3, 0.15


class People(NamedTuple):
    """People who are alike in all of these share a cell."""

    age: Ints
    sex: Ints
    role: Ints
    partnered: Ints

    def take(self, index: Ints | Bools) -> "People":
        return People(*(column[index] for column in self))


def usual_partner_gaps(people: People, counts: Ints, extension: float) -> Floats:
    """Men are 3 to 8 years older, by `extension`, unless roles or partnerships show otherwise.

    Where the mean gap is wide, so is the spread.
    """
    is_partnered = people.partnered == PARTNERED
    men = (
        counts
        * (people.sex == MALE)
        * (is_partnered if is_partnered.any() else people.role == HEAD)
    )
    women = counts * (people.sex == FEMALE) * (is_partnered | (people.role == PARTNER))
    mean = _USUAL_GAP + 5 * extension
    if couples := min(men.sum(), women.sum()):
        seen = np.average(people.age, weights=men) - np.average(people.age, weights=women)
        trust = couples / (couples + _COUPLES_TO_TRUST)
        mean += trust * (np.clip(seen, 0, _WIDEST_USUAL_GAP) - mean)
    sd = 1.8 + 0.5 * max(mean, _USUAL_GAP)
    return 0.8 * _bell(0.85 * mean, sd) + 0.2 * _bell(1.6 * mean, 2.2 * sd) + 1e-7


def extension_at(mean_size: float) -> float:
    """Where households are large, they hold more relatives, and partners differ more in age."""
    return float(np.clip((mean_size - 2.8) / 1.7, 0, 1))


def stated_couples(people: People, counts: Ints) -> int | None:
    """Their number, if everyone's role or partnership is known."""
    if (people.role != ANY_ROLE).all():
        return int(counts[people.role == PARTNER].sum())
    if (people.partnered != EITHER).all():
        return int(counts[people.partnered == PARTNERED].sum()) // 2
    return None


class Parents(NamedTuple):
    """What the other members' ages depend on: a head, with or without a partner."""

    head_age: Ints
    mother_age: Ints  # of the woman, or as if there were one
    youngest_child: Ints
    oldest_child: Ints


@dataclass(frozen=True)
class Kinship:
    adult_age: int
    min_parent_age: int
    max_parent_age: int
    max_mother_age: int
    same_sex: float
    mother_gaps: Floats  # for each of `GAPS`
    # These two are settled for each group, once its sizes are known.
    partner_gaps: Floats = field(default_factory=lambda: _bell(_USUAL_GAP, 4))  # man less woman
    extension: float = 0  # from 0 among nuclear families to 1 among extended ones

    @property
    def usual_gap(self) -> int:
        return round(np.average(GAPS, weights=self.partner_gaps))

    def oldest_at_birth(self, sex: Ints) -> Ints:
        mothers = min(self.max_mother_age, self.max_parent_age)
        return np.where(sex == FEMALE, mothers, self.max_parent_age)

    def may_be_parent(self, parent: People, child_age: Ints) -> Bools:
        gap = parent.age - child_age
        return (gap >= self.min_parent_age) & (gap <= self.oldest_at_birth(parent.sex))

    def parents(self, head: People, partner: People) -> Parents:
        """A head without a partner is given as both."""
        is_mother = partner.sex == FEMALE
        mother_age = np.where(head.sex == MALE, head.age - self.usual_gap, head.age)
        return Parents(
            head.age,
            np.where(is_mother, partner.age, mother_age),
            np.maximum(*(one.age - self.oldest_at_birth(one.sex) for one in (head, partner))),
            np.minimum(head.age, partner.age) - self.min_parent_age,
        )

    def heading(self, heads: People, form: Form) -> Floats:
        fits = np.isin(heads.partnered, (EITHER, PARTNERED if form.has_partner else SINGLE))
        if form.has_partner:
            return np.where(fits, 1, LAST_RESORT) * np.where(
                heads.sex == FEMALE, _WOMAN_HEADS_COUPLE, 1
            )
        is_father = (heads.sex == MALE) & (form.type in (LONE_PARENT, GENERATIONS))
        return np.where(fits, 1, 1e-3) * np.where(is_father, _LONE_FATHER, 1)

    def partner_gap(self, heads: People, people: People) -> Ints:
        """An index of `GAPS` for each head and person."""
        sign = np.where(heads.sex == FEMALE, -1, 1)[:, None]
        return sign * (heads.age[:, None] - people.age) + WIDEST

    def partnering(self, heads: People, people: People) -> Floats:
        gap = self.partner_gap(heads, people)
        is_alike = heads.sex[:, None] == people.sex
        either_way = (self.partner_gaps + self.partner_gaps[::-1]) / 2
        weights = np.where(is_alike, either_way[gap], self.partner_gaps[gap])
        weights *= np.where(is_alike & (people.sex != NO_SEX), self.same_sex, 1)
        is_free = (people.role == ANY_ROLE) & (people.partnered != SINGLE)
        is_free &= (people.age >= self.adult_age) | (people.partnered == PARTNERED)
        return weights * _WEIGHTS[PARTNER] * (is_free | (people.role == PARTNER)) * _settled(people)

    def joining(self, role: int, parents: Parents, people: People) -> Floats:
        """A row for each of `parents`, and a column for each of `people`."""
        age, is_stated = people.age, people.role != ANY_ROLE
        below_head = parents.head_age[:, None] - age
        below_mother = (parents.mother_age[:, None] - age + WIDEST).clip(0, 2 * WIDEST)
        by_age = np.ones(len(age))
        if role == CHILD:
            weights = self.mother_gaps[below_mother] * (age >= parents.youngest_child[:, None])
            weights *= age <= parents.oldest_child[:, None]
            by_age = _still_at_home(age)
        elif role == GRANDCHILD:
            weights = _GRANDMOTHER_GAPS[below_mother]
            weights *= age <= parents.oldest_child[:, None] - self.min_parent_age
            by_age = _still_at_home(age + 5)
        elif role == PARENT:
            weights = self.mother_gaps[WIDEST - below_head]
            weights *= -below_head >= self.min_parent_age
            weights *= -below_head <= self.max_parent_age
        else:
            weights = _OTHER_GAPS[below_head + WIDEST]
        by_age = by_age * np.where(people.partnered == PARTNERED, 1e-3, 1)
        if role in (GRANDCHILD, OTHER):
            by_age = by_age * _EXTENDED_WEIGHT**self.extension
        fallback = LAST_RESORT if role == OTHER else 0
        stated = np.where(people.role == role, 1, fallback)
        return weights * np.where(is_stated, stated, _WEIGHTS[role] * by_age)

    def may_head(self, people: People) -> Bools:
        """The stated heads; or else adults, first those without a role; or else the oldest."""
        is_adult = people.age >= self.adult_age
        choices = people.role == HEAD, is_adult & (people.role == ANY_ROLE), is_adult
        return next((c for c in choices if c.any()), people.age == people.age.max())


def _still_at_home(age: Ints) -> Floats:
    return 0.02 + 1 / (1 + np.exp((age - 22) / 3))


def _settled(people: People) -> Floats:
    """The young are less often partners."""
    is_stated = (people.role != ANY_ROLE) | (people.partnered != EITHER)
    return np.where(is_stated, 1, 1 / (1 + np.exp((22 - people.age) / 2.5)))
