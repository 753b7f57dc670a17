"""Families of a parent and several children, drawn from the two age histograms."""

from typing import NamedTuple

import numpy as np

from popsmith.assemble.choice import weighted_choice
from popsmith.assemble.gaps import WIDEST
from popsmith.core.arrays import Floats, Ints
from popsmith.core.compiling import compiled, subroutine

_ATTEMPTS = 200


class FamilyRules(NamedTuple):
    per_parent: int
    twins: float  # the share of children who are twins
    max_spread: int
    most_families: int
    min_age: int  # of both parents, at every birth
    max_age: int


@compiled
def draw_families(
    children: Ints,
    couples: Ints,
    birth_shares: Floats,
    rules: FamilyRules,
    rng: np.random.Generator,
) -> Ints:
    """A row of ages per family: the parent's, the partner's, and then the children's.

    The histograms are indexed by age, and `couples` next by the partner's age, or else their own.
    `birth_shares` weighs each of `gaps.GAPS` as an age at birth, and is 0 outside the limits.
    """
    children, couples, parents = children.copy(), couples.copy(), np.zeros(len(couples), np.int64)
    for age in range(len(couples)):
        parents[age] = couples[age].sum()
    size = rules.per_parent
    most = min(children.sum() // size, parents.sum(), rules.most_families)
    takes_all = most == children.sum() // size
    families = np.empty((most, size + 2), np.int64)
    failures = np.zeros(len(children), np.int64)
    child_weights, parent_weights = np.empty(len(children)), np.empty(len(parents))
    partner_weights = np.empty(len(parents))
    made, twin_pairs, phase = 0, 0, rng.random()
    while made < most:
        for age in range(len(children)):
            child_weights[age] = children[age] if failures[age] < _ATTEMPTS else 0
        # Starting from the commonest age leaves no age stranded without siblings at the end.
        first = int(child_weights.argmax()) if takes_all else weighted_choice(child_weights, rng)
        if first < 0 or child_weights[first] == 0:
            break
        family = families[made]
        twins_due = int(rules.twins * size * (made + 1) / 2 + phase) - twin_pairs
        pairs = _draw_siblings(
            family[2:], first, twins_due, children, rules.max_spread, child_weights, rng
        )
        family[0] = -1
        if pairs >= 0:
            youngest, oldest = family[2:].min(), family[2:].max()
            for age in range(len(parents)):
                weight = parents[age] * birth_shares[age - oldest + WIDEST]
                parent_weights[age] = weight if birth_shares[age - youngest + WIDEST] > 0 else 0
            family[0] = weighted_choice(parent_weights, rng)
            while family[0] >= 0:
                for age in range(len(parents)):
                    fits = age - oldest >= rules.min_age and age - youngest <= rules.max_age
                    partner_weights[age] = couples[family[0], age] if fits else 0
                family[1] = weighted_choice(partner_weights, rng)
                if family[1] >= 0:
                    break
                parent_weights[family[0]] = 0
                family[0] = weighted_choice(parent_weights, rng)
        if family[0] < 0:
            failures[first] += 1
            continue
        parents[family[0]] -= 1
        couples[family[0], family[1]] -= 1
        for age in family[2:]:
            children[age] -= 1
        made, twin_pairs, failures[first] = made + 1, twin_pairs + pairs, 0
    return families[:made]


@subroutine
def _draw_siblings(
    ages: Ints,
    first: int,
    twins_due: int,
    children: Ints,
    spread: int,
    weights: Floats,
    rng: np.random.Generator,
) -> int:
    """Fills `ages`, which differ but for twins. Gives the pairs of twins, or -1 on failure."""
    ages[0], pairs, is_single = first, 0, True
    for place in range(1, len(ages)):
        if is_single and pairs < twins_due and children[ages[place - 1]] >= 2:
            ages[place], pairs, is_single = ages[place - 1], pairs + 1, False
            continue
        low, high = (
            max(ages[:place].max() - spread, 0),
            min(ages[:place].min() + spread + 1, len(children)),
        )
        for age in range(low, high):
            weights[age] = children[age]
        for age in ages[:place]:
            weights[age] = 0
        chosen = weighted_choice(weights[low:high], rng)
        if chosen < 0:
            return -1
        ages[place], is_single = low + chosen, True
    return pairs
