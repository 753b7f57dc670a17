"""The expected households by head, form and size, in real numbers.

A household's weight is the product of its members' kinship weights and of a factor for each
member's cell. Factors for the cells and for the tables are scaled until everyone is used once and
the tables are met. So large households go to the heads for whom there are children to be had.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from popsmith.assemble.households.kinship import LAST_RESORT, Kinship, People
from popsmith.assemble.households.targets import Targets
from popsmith.assemble.households.vocabulary import (
    ALONE,
    CHILD,
    FEMALE,
    FORMS,
    GRANDCHILD,
    GUARDED,
    MALE,
    OTHER,
    PARENT,
    SEATS,
)
from popsmith.core.arrays import Floats, Ints

_ROUNDS = 150
_SETTLED = 2e-3  # the share of the people that may still be misplaced
_TINY = 1e-200
TYPE_OF_FORM = np.array([form.type for form in FORMS])
HAS_PARTNER = np.array([form.has_partner for form in FORMS])


class Expectation(NamedTuple):
    households: Floats  # by head, form and size
    partner_share: Floats  # of each cell's people who are not heads
    factors: Floats  # of each cell


def age_bands(targets: Targets, ages: Ints) -> tuple[Ints, Ints]:
    """An age in each band that the tables tell apart, and the band of each of `ages`."""
    edges = np.unique([targets.age_low, targets.age_high + 1])
    _, first, band = np.unique(
        edges.searchsorted(ages, "right"), return_index=True, return_inverse=True
    )
    return ages[first], band


def expect_households(
    people: People,
    counts: Ints,
    heads: Ints,
    sizes: Ints,
    homes: Ints,
    targets: Targets,
    kinship: Kinship,
) -> Expectation:
    """`heads` are the cells that may head a household. `homes` counts each of `sizes`."""
    kernels = _seat_weights(people, people.take(heads), kinship)
    seats, prior = _seats_and_prior(people.take(heads), sizes, kinship)
    band_ages, band = age_bands(targets, people.age[heads])
    in_band = (band == np.arange(len(band_ages))[:, None]).astype(float)
    tables = _table_cells(targets, band_ages, sizes)

    factors, table_factors = counts / counts.mean(), np.ones((len(band_ages), *prior.shape[1:]))
    head_factors = factors[heads]
    all_head = homes.sum() == counts[heads].sum()
    for _ in range(_ROUNDS):
        supply = np.maximum(kernels @ factors, 1e-30)
        logs = prior + (np.log(supply).T @ seats).reshape(prior.shape)
        real = np.exp(logs - logs.max(axis=(0, 1))) * table_factors[band]
        real *= (head_factors if all_head else factors[heads])[:, None, None]
        real *= homes / np.maximum(real.sum(axis=(0, 1)), _TINY)
        banded = (in_band @ real.reshape(len(heads), -1)).reshape(table_factors.shape)
        steps = _raking_steps(banded, tables, homes)
        table_factors = (table_factors * steps).clip(1e-30, 1e30)
        real *= steps[band]
        if all_head:
            step = (counts[heads] / np.maximum(real.sum(axis=(1, 2)), _TINY)).clip(1e-3, 1e3)
            head_factors = (head_factors * step).clip(1e-30, 1e30)
            real *= step[:, None, None]

        demand = seats @ real.reshape(len(heads), -1).T / supply
        as_partner = demand[-1] @ kernels[-1] * factors
        as_member = demand.ravel() @ kernels.reshape(-1, len(counts)) * factors
        used = as_member + np.bincount(heads, real.sum(axis=(1, 2)), len(counts))
        missed = np.abs(used - counts).sum() + np.abs(banded * (steps - 1)).sum()
        if missed < _SETTLED * counts.sum():
            break
        # A factor counts once for each member, so a full step would overshoot.
        step = (counts / np.maximum(used, _TINY)).clip(0.1, 10) ** 0.7
        factors = (factors * step).clip(1e-12, 1e12)
        if all_head:
            factors[heads] = 1e-30
    return Expectation(real, as_partner / np.maximum(as_member, _TINY), factors)


def _seat_weights(people: People, heads: People, kinship: Kinship) -> Floats:
    """By seat, head and cell. The seats: `SEATS` for a single head, for a couple, and a partner."""
    other_sex = np.select([heads.sex == MALE, heads.sex == FEMALE], [FEMALE, MALE], heads.sex)
    younger = kinship.usual_gap * ((heads.sex == MALE).astype(int) - (heads.sex == FEMALE))
    kernels = []
    for partner in (heads, heads._replace(age=heads.age - younger, sex=other_sex)):
        parents = kinship.parents(heads, partner)
        by_role = {
            r: kinship.joining(r, parents, people) for r in (CHILD, GRANDCHILD, PARENT, OTHER)
        }
        for seat in SEATS:
            admitted = people.age >= (kinship.adult_age if seat.needs_adult else -1)
            kernels.append(sum(by_role[role] for role in seat.roles) * admitted)
    return np.array([*kernels, kinship.partnering(heads, people)])


def _seats_and_prior(heads: People, sizes: Ints, kinship: Kinship) -> tuple[Floats, Floats]:
    """How many of each seat a form and size has, and the log weight of a head, form and size."""
    seats = np.zeros((2 * len(SEATS) + 1, len(FORMS), len(sizes)))
    prior = np.zeros((len(heads.age), len(FORMS), len(sizes)))
    is_minor = heads.age < kinship.adult_age
    for index, form in enumerate(FORMS):
        first, further = form.has_partner * len(SEATS), np.maximum(sizes - form.least_size, 0)
        seats[-1, index] = form.has_partner
        seats[first + form.further, index] = further
        for seat in form.required:
            seats[first + seat, index] += 1
        weight = kinship.heading(heads, form)
        weight = weight * (is_minor if index == GUARDED else np.where(is_minor, LAST_RESORT**3, 1))
        is_possible = sizes == 1 if form.type == ALONE else sizes >= form.least_size
        with np.errstate(divide="ignore"):
            # Members in like seats can be listed in any order.
            orders = gammaln(1 + further + min(len(form.required), 1))
            prior[:, index] = np.log(weight[:, None] * is_possible) - orders
    return seats.reshape(len(seats), -1), prior


def _table_cells(targets: Targets, band_ages: Ints, sizes: Ints) -> list[tuple[Ints, Floats]]:
    """For each table: the cell that counts each band, form and size, and the cells' targets.

    What a table does not count has the index after its last cell.
    """
    covered = targets.covers(band_ages[:, None, None], TYPE_OF_FORM[:, None], sizes)
    tables = []
    for table in np.unique(targets.table):
        own = targets.table == table
        if len(band_ages) > 1 or (targets.type[own] >= 0).any():
            cell = np.where(covered[own].any(axis=0), covered[own].argmax(axis=0), own.sum())
            tables.append((cell, targets.wanted[own]))
    return tables


def _raking_steps(banded: Floats, tables: list[tuple[Ints, Floats]], homes: Ints) -> Floats:
    steps = np.ones(banded.shape)
    for cell, wanted in tables:
        sums = np.bincount(cell.ravel(), (banded * steps).ravel(), len(wanted) + 1)
        rest = max(homes.sum() - wanted.sum(), 0)
        steps *= (np.append(wanted, rest) / np.maximum(sums, _TINY)).clip(0.3, 3)[cell]
    return steps * homes / np.maximum((banded * steps).sum(axis=(0, 1)), _TINY)
