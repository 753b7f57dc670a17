"""Places students in schools, within each roll, and as many of them as the rolls allow."""

from typing import NamedTuple

import numpy as np

from popsmith.assemble.choice import weighted_choice
from popsmith.core.arrays import Ints
from popsmith.core.compiling import compiled

COED = 0


class Students(NamedTuple):
    """Siblings are next to each other. Sexes are numbered from 1."""

    age: Ints
    sex: Ints
    household: Ints


@compiled
def place_students(
    students: Students, rolls: Ints, school_sex: Ints, together: float, rng: np.random.Generator
) -> Ints:
    """Each student's school, or -1. `rolls` has a row per age and a column per school."""
    rolls, schools = rolls.copy(), np.full(len(students.age), -1)
    sexes = max(students.sex.max(), school_sex.max()) + 1
    waiting, places = (
        np.zeros((len(rolls), sexes), np.int64),
        np.zeros((len(rolls), sexes), np.int64),
    )
    for student in range(len(schools)):
        waiting[students.age[student], students.sex[student]] += 1
    for age, school in np.ndindex(rolls.shape):
        places[age, school_sex[school]] += rolls[age, school]

    weights, first_sibling = np.empty(len(school_sex)), 0
    for student in range(len(schools)):
        age, sex = students.age[student], students.sex[student]
        if students.household[student] != students.household[first_sibling]:
            first_sibling = student
        # A co-educational place is kept for those whom single-sex schools cannot take.
        reserved = 0
        for other in range(1, sexes):
            reserved += max(waiting[age, other] - places[age, other], 0)
        may_mix = waiting[age, sex] > places[age, sex] or places[age, COED] > reserved
        waiting[age, sex] -= 1

        chosen = -1
        if student > first_sibling and rng.random() < together:
            follows_single_sex = False
            for school in schools[first_sibling:student]:
                if school < 0:
                    continue
                follows_single_sex |= school_sex[school] != COED
                admits = school_sex[school] == sex or (may_mix and school_sex[school] == COED)
                if chosen < 0 and admits and rolls[age, school] > 0:
                    chosen = school
            may_mix &= not (follows_single_sex and places[age, sex] > 0)
        if chosen < 0:
            for school in range(len(weights)):
                admits = school_sex[school] == sex or (may_mix and school_sex[school] == COED)
                weights[school] = rolls[age, school] if admits else 0
            chosen = weighted_choice(weights, rng)
        if chosen >= 0:
            schools[student] = chosen
            rolls[age, chosen] -= 1
            places[age, school_sex[chosen]] -= 1
    return schools
