"""Exchanges children between homes until brothers and sisters are spaced as births are."""

import numpy as np

from popsmith.assemble.gaps import WIDEST
from popsmith.assemble.households.kinship import Parents
from popsmith.core.arrays import Floats, Ints
from popsmith.core.compiling import compiled, subroutine

_SWEEPS, _RUN = 20, 8
_YEARS = np.arange(2 * WIDEST + 3)
# The weight of the years from one birth to the next: twins are rare, and two or three usual.
SPACING = np.where(_YEARS < 2, 0.08 + 0.3 * _YEARS, np.exp(-(_YEARS - 2) / 4.5) + 0.02)
SPACING[WIDEST + 1 :] = 1  # there is no such sibling


@compiled
def space_siblings(
    age: Ints,
    home: Ints,
    parents: Parents,
    mother_gaps: Floats,
    spacing: Floats,
    rng: np.random.Generator,
) -> Ints:
    """Who takes each child's place, by Metropolis exchanges. The children are sorted by home."""
    age, child, n = age.copy(), np.arange(len(age)), len(age)
    youngest, oldest = parents.youngest_child[home], parents.oldest_child[home]
    mother = parents.mother_age[home] + WIDEST
    offset = 0
    for turn in range(_SWEEPS * n):
        # A run of children meets another run, which spares a large group most cache misses.
        if turn % _RUN == 0:
            offset = int(rng.random() * n)
        one, other = turn % n, (turn + offset) % n
        mine, theirs = age[one], age[other]
        fits = youngest[one] <= theirs <= oldest[one] and youngest[other] <= mine <= oldest[other]
        if not fits or home[one] == home[other] or mine == theirs:
            continue
        after = mother_gaps[mother[one] - theirs] * mother_gaps[mother[other] - mine]
        before = mother_gaps[mother[one] - mine] * mother_gaps[mother[other] - theirs]
        after *= _spaced(one, theirs, age, home, spacing) * _spaced(other, mine, age, home, spacing)
        before *= _spaced(one, mine, age, home, spacing) * _spaced(
            other, theirs, age, home, spacing
        )
        if after > before * rng.random():
            age[one], age[other] = theirs, mine
            child[one], child[other] = child[other], child[one]
    return child


@subroutine
def _spaced(place: int, years: int, age: Ints, home: Ints, spacing: Floats) -> float:
    """The weight of a child of `years` here, between its next older and younger sibling."""
    older, younger, sibling = WIDEST + 1, WIDEST + 1, place
    while sibling > 0 and home[sibling - 1] == home[place]:
        sibling -= 1
    while sibling < len(age) and home[sibling] == home[place]:
        if sibling != place and age[sibling] >= years:
            older = min(older, age[sibling] - years)
        elif sibling != place:
            younger = min(younger, years - age[sibling])
        sibling += 1
    return float(spacing[older] * spacing[younger] / spacing[older + younger])
