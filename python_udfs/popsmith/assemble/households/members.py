"""Finds each head a partner, and then seats everyone else."""

from typing import NamedTuple

import numpy as np

from popsmith.assemble.gaps import GAPS
from popsmith.assemble.households.expectation import Expectation
from popsmith.assemble.households.kinship import Kinship, Parents, People
from popsmith.assemble.households.vocabulary import (
    A_GUARDIAN,
    ANY_ROLE,
    CHILD,
    FORMS,
    GRANDCHILD,
    OTHER,
    PARENT,
    PARTNERED,
    SEATS,
)
from popsmith.assemble.pairing import fitted_to_gaps
from popsmith.assemble.transport import Table, dealt, fitted, places_in_runs, rounded
from popsmith.core.arrays import Floats, Ints

_ROLES = np.array([CHILD, GRANDCHILD, PARENT, OTHER])
_NEVER = 3
_RANK_WEIGHTS = np.array([1, 1e-5, 1e-2, 1e-20])  # kinship itself weighs against rank 2
_SEAT_OF = np.array([[*form.required, *[form.further] * 3][:3] for form in FORMS])


class Members(NamedTuple):
    """Sorted by home."""

    home: Ints
    seat: Ints
    cell: Ints
    role: Ints


def find_partners(
    people: People,
    free: Ints,
    head: Ints,
    expected: Expectation,
    kinship: Kinship,
    fits_gaps: bool,
    rng: np.random.Generator,
) -> Ints:
    """The cell of a partner for each of the cells in `head`, or -1. `free` counts those left."""
    cells, row, wanted = np.unique(head, return_inverse=True, return_counts=True)
    weights = kinship.partnering(people.take(cells), people) * expected.factors * (free > 0)
    candidates = np.flatnonzero(weights.any(axis=0))
    if not len(candidates):
        return np.full(len(head), -1)
    weights, free = weights[:, candidates], free[candidates]
    weights *= (wanted / np.maximum(weights.sum(axis=1), 1e-200))[:, None]
    # A last row takes those who will have another role.
    others = free * np.maximum(1 - expected.partner_share[candidates], 1e-9)
    weights, rows = np.vstack([weights, others]), np.append(wanted, max(free.sum() - len(head), 0))
    real = fitted(weights, rows, free)
    if fits_gaps:
        gaps = kinship.partner_gap(people.take(cells), people.take(candidates))
        gaps = np.pad(gaps, ((0, 1), (0, 0)), constant_values=len(GAPS))
        real = fitted_to_gaps(real, rows, free, gaps, kinship.partner_gaps * real[:-1].sum())
    table = rounded(real, rows, free, rng)
    chosen = dealt(Table(*(column[table.row < len(cells)] for column in table)), row, rng)
    return np.where(chosen < 0, -1, candidates[chosen])


def seat_members(
    people: People,
    free: Ints,
    parents: Parents,
    form: Ints,
    seats: Ints,
    kinship: Kinship,
    rng: np.random.Generator,
) -> Members:
    """Fills each home's number of `seats` with the `free` people, who are exactly as many."""
    home = np.repeat(np.arange(len(form)), seats)
    if not len(home):
        return Members(home, home, home, home)
    seat = _SEAT_OF[form[home], np.minimum(places_in_runs(home), 2)]
    # Limits beyond the ages of those left tell no homes apart.
    ages = people.age[free > 0]
    parents = parents._replace(youngest_child=np.maximum(parents.youngest_child, ages.min()))
    first, row, rows = _alike(seat, *(column[home] for column in parents))
    person = np.repeat(np.arange(len(free)), free)
    some, column, columns = _alike(
        people.age[person], people.role[person], people.partnered[person] == PARTNERED
    )
    classes, kinds = Parents(*(c[home[first]] for c in parents)), people.take(person[some])

    def weights_of(role: int) -> tuple[Floats, Ints]:
        """And ranks: 0 as meant, 1 in another role's seat, 2 against a stated role, 3 never."""
        is_meant = np.array([role in one.roles for one in SEATS])[:, None]
        is_young = np.array([one.needs_adult for one in SEATS])[:, None] & (
            kinds.age < kinship.adult_age
        )
        rank = np.where(np.isin(kinds.role, (role, ANY_ROLE)), ~is_meant | is_young, 2)
        rank[A_GUARDIAN] = np.where(is_young[A_GUARDIAN], _NEVER, rank[A_GUARDIAN])
        weights = kinship.joining(role, classes, kinds) * _RANK_WEIGHTS[rank][seat[first]]
        return weights.astype(np.float32), np.where(
            weights > 0, rank.astype(np.int8)[seat[first]], _NEVER
        )

    by_role, ranks = zip(*map(weights_of, _ROLES), strict=True)
    weights, best = np.maximum(sum(by_role), 1e-60, dtype=float), np.min(ranks, axis=0)
    chosen = dealt(rounded(fitted(weights, rows, columns), rows, columns, rng, best), row, rng)

    is_best = np.array([rank[row, chosen] for rank in ranks]) == best[row, chosen]
    running = np.cumsum([weight[row, chosen] for weight in by_role] * is_best, axis=0, dtype=float)
    drawn = (running <= rng.random(len(row)) * running[-1]).sum(axis=0)
    cell = np.empty(len(home), np.int64)
    shuffled = rng.permutation(len(person))
    cell[np.argsort(chosen, kind="stable")] = person[shuffled][
        np.argsort(column[shuffled], kind="stable")
    ]
    return Members(home, seat, cell, _ROLES[np.minimum(drawn, len(_ROLES) - 1)])


def _alike(*columns: Ints) -> tuple[Ints, Ints, Ints]:
    """Classes of equal rows: a row of each, each row's class, and their sizes."""
    shifted = [column.astype(np.int64) - int(column.min()) for column in columns]
    code = np.ravel_multi_index(shifted, [column.max() + 1 for column in shifted])
    return np.unique(code, return_index=True, return_inverse=True, return_counts=True)[1:]
