"""One group's households: sizes, expected numbers, heads, partners, other members, family ties."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from popsmith.assemble.households.expectation import HAS_PARTNER, expect_households
from popsmith.assemble.households.heads import draw_homes
from popsmith.assemble.households.kinship import (
    Kinship,
    People,
    extension_at,
    stated_couples,
    usual_partner_gaps,
)
from popsmith.assemble.households.members import Members, find_partners, seat_members
from popsmith.assemble.households.siblings import SPACING, space_siblings
from popsmith.assemble.households.targets import Targets, household_sizes
from popsmith.assemble.households.vocabulary import (
    A_GROWN_CHILD,
    ALONE,
    ANY_ROLE,
    CHILD,
    COUPLE,
    COUPLE_WITH_CHILDREN,
    GENERATIONS,
    GRANDCHILD,
    HEAD,
    LONE_PARENT,
    OTHER,
    OTHER_TYPE,
    PARENT,
    PARTNER,
    ROLES,
)
from popsmith.assemble.transport import places_in_runs
from popsmith.core.arrays import Floats, Ints

MOST_CHILDREN, MOST_OF_ONE_AGE = 10, 2


class Housed(NamedTuple):
    """A row per person, the heads first. `head`, `partner` and the parents are rows, or -1."""

    cell: Ints
    role: Ints
    type: Ints
    head: Ints
    partner: Ints
    parent: Ints
    second_parent: Ints


def form_households(
    people: People,
    counts: Ints,
    targets: Targets,
    kinship: Kinship,
    max_size: int,
    stated_gaps: Floats | None,
    rng: np.random.Generator,
) -> Housed:
    """`counts` has the number of people in each cell of `people`. `stated_gaps` are partners'."""
    (heads,) = kinship.may_head(people).nonzero()
    most = int(counts[heads].sum())
    totals = most if (people.role == HEAD).any() else 1, most
    sizes, homes = np.unique(
        household_sizes(targets, int(counts.sum()), totals, max_size, rng), return_counts=True
    )
    extension = extension_at(counts.sum() / homes.sum())
    fits_gaps = stated_gaps is not None
    gaps = usual_partner_gaps(people, counts, extension) if stated_gaps is None else stated_gaps
    kinship = replace(kinship, partner_gaps=gaps, extension=extension)
    targets = targets.scaled(homes.sum())
    expected = expect_households(people, counts, heads, sizes, homes, targets, kinship)
    head, form, size = draw_homes(
        expected.households,
        people.take(heads),
        counts[heads],
        sizes,
        homes,
        targets,
        stated_couples(people, counts),
        rng,
    )
    head = heads[head]
    free = counts - np.bincount(head, minlength=len(counts))

    partner, seeks = np.full(len(head), -1), HAS_PARTNER[form]
    partner[seeks] = find_partners(people, free, head[seeks], expected, kinship, fits_gaps, rng)
    (couples,) = (partner >= 0).nonzero()
    free -= np.bincount(partner[couples], minlength=len(counts))

    parents = kinship.parents(people.take(head), people.take(np.where(partner < 0, head, partner)))
    members = seat_members(people, free, parents, form, size - 1 - (partner >= 0), kinship, rng)
    (children,) = ((members.role == CHILD) & (members.seat != A_GROWN_CHILD)).nonzero()
    cells = members.cell[children]
    members.cell[children] = cells[
        space_siblings(
            people.age[cells], members.home[children], parents, kinship.mother_gaps, SPACING, rng
        )
    ]

    _limit_siblings(people, members, rng)

    cell = np.concatenate([head, partner[couples], members.cell])
    home = np.concatenate([np.arange(len(head)), couples, members.home])
    role = np.concatenate([np.full(len(head), HEAD), np.full(len(couples), PARTNER), members.role])
    ties = _family_ties(people.take(cell), home, role, kinship, rng)
    return Housed(cell, role, _types(home, role)[home], home, *ties)


def _limit_siblings(people: People, members: Members, rng: np.random.Generator) -> None:
    """Children beyond what one couple has stay in the home, as others. A stated role stays too."""
    is_unstated = people.role[members.cell] == ANY_ROLE
    ages = people.age[members.cell] - people.age.min()
    of_one_age = np.unique(members.home * (np.ptp(people.age) + 1) + ages, return_inverse=True)[1]
    for groups, most in ((of_one_age, MOST_OF_ONE_AGE), (members.home, MOST_CHILDREN)):
        children = rng.permutation(np.flatnonzero((members.role == CHILD) & is_unstated))
        group = groups[children]
        order = np.argsort(group, kind="stable")
        members.role[children[order][places_in_runs(group[order]) >= most]] = OTHER


def _types(home: Ints, role: Ints) -> Ints:
    """From who lives there, which can differ from the form that was meant."""
    has = np.zeros((len(ROLES), home.max() + 1), bool)
    has[role, home] = True
    rules = {
        ALONE: np.bincount(home) == 1,
        GENERATIONS: has[CHILD] & (has[GRANDCHILD] | has[PARENT]),
        COUPLE_WITH_CHILDREN: has[CHILD] & has[PARTNER],
        LONE_PARENT: has[CHILD],
        COUPLE: has[PARTNER],
    }
    return np.select(list(rules.values()), list(rules), OTHER_TYPE)


def _family_ties(
    persons: People, home: Ints, role: Ints, kinship: Kinship, rng: np.random.Generator
) -> tuple[Ints, Ints, Ints]:
    """Each person's partner and two parents. A head's row is also the number of the home."""
    partner, parent, second_parent = np.full((3, len(home)), -1)
    (partners,) = (role == PARTNER).nonzero()
    partner[partners], partner[home[partners]] = home[partners], partners
    is_child = role == CHILD
    parent[is_child], second_parent[is_child] = home[is_child], partner[home[is_child]]

    # A grandchild's parent is one of the head's children, and a head's one of the `parent`s.
    for young, old in ((GRANDCHILD, CHILD), (HEAD, PARENT)):
        (seekers,), (elders,) = (role == young).nonzero(), (role == old).nonzero()
        elders = elders[np.lexsort((rng.random(len(elders)), home[elders]))]
        place = home[elders].searchsorted(home[seekers])
        end = home[elders].searchsorted(home[seekers], "right")
        while (is_left := place < end).any():
            seekers, place, end = seekers[is_left], place[is_left], end[is_left]
            elder, first = elders[place], parent[seekers]
            fits = kinship.may_be_parent(persons.take(elder), persons.age[seekers])
            if young == HEAD:
                is_second = fits & (first >= 0) & (persons.sex[elder] != persons.sex[first])
                second_parent[seekers[is_second]] = elder[is_second]
            parent[seekers[fits & (first < 0)]] = elder[fits & (first < 0)]
            place = place + 1
    return partner, parent, second_parent
