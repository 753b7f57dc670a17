"""Whole households, each with a head, a form and a size, from their expected numbers."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from popsmith.assemble.choice import capped_quotas
from popsmith.assemble.households.expectation import HAS_PARTNER, TYPE_OF_FORM, age_bands
from popsmith.assemble.households.kinship import People
from popsmith.assemble.households.targets import Targets
from popsmith.assemble.households.vocabulary import ALONE, FORMS
from popsmith.assemble.transport import Table, dealt, fitted, systematic, transport
from popsmith.core.arrays import Bools, Floats, Ints

_MISS_COST, _MOVE_COST = 1e4, 30.0
_FLOOR = 1e-60


class Homes(NamedTuple):
    head: Ints  # an index of the heads' cells
    form: Ints
    size: Ints


def draw_homes(
    real: Floats,
    heads: People,
    available: Ints,
    sizes: Ints,
    homes: Ints,
    targets: Targets,
    couples: int | None,
    rng: np.random.Generator,
) -> Homes:
    """`real` is by head, form and size. `available` counts the people in each cell of `heads`.

    It is rounded from coarse to fine: to what the tables count, then to forms, then to heads.
    """
    is_possible = [sizes == 1 if f.type == ALONE else sizes >= f.least_size for f in FORMS]
    real = np.maximum(real, _FLOOR) * np.array(is_possible)
    band_ages, band = age_bands(targets, heads.age)
    banded = np.array([real[band == index].sum(axis=0) for index in range(len(band_ages))])
    form_type = TYPE_OF_FORM * (targets.type >= 0).any()
    by_kind = np.stack(
        [banded[:, form_type == t].sum(axis=1) for t in range(form_type.max() + 1)], 1
    )
    kind_band, kind_type, kind_size = kinds = np.nonzero(by_kind)
    counts = homes
    if len(kind_band) > len(homes):
        covered = targets.covers(band_ages[kind_band], kind_type, sizes[kind_size])
        limits = (kind_size, homes), (kind_band, np.bincount(band, available))
        counts = _meet_tables(by_kind[kinds], covered, targets.wanted, *limits, rng)
    kind_band, kind_type, kind_size, counts = (x[counts > 0] for x in (*kinds, counts))

    weights = banded[kind_band, :, kind_size] * (form_type == kind_type[:, None])
    weights *= (counts / weights.sum(axis=1))[:, None]
    sides = np.column_stack([weights[:, HAS_PARTNER].sum(1), weights[:, ~HAS_PARTNER].sum(1)])
    paired = real[:, HAS_PARTNER].sum() if couples is None else couples
    paired = np.clip(paired, counts[sides[:, 1] == 0].sum(), counts[sides[:, 0] > 0].sum())
    wanted = systematic(np.array([paired, counts.sum() - paired], float), rng)
    change = fitted(sides, counts, wanted, 20) / np.maximum(sides, _FLOOR**2)
    weights *= np.maximum(np.where(HAS_PARTNER, change[:, :1], change[:, 1:]), _FLOOR)
    weights *= (counts / weights.sum(axis=1))[:, None]
    totals = weights.sum(axis=0)
    for side, total in zip((HAS_PARTNER, ~HAS_PARTNER), wanted, strict=True):
        totals[side] *= total / max(totals[side].sum(), _FLOOR**3)
    forms = transport(weights, counts, systematic(totals, rng), rng)
    kind = np.repeat(np.arange(len(counts)), counts)
    form = dealt(forms, kind, rng)
    # The forms' totals are only a guide, and can leave a household without one.
    form[form < 0] = weights.argmax(axis=1)[kind[form < 0]]
    pairs, units = np.unique(kind * len(FORMS) + form, return_counts=True)
    forms = Table(pairs // len(FORMS), pairs % len(FORMS), units)

    row_band, row_size = kind_band[forms.row], kind_size[forms.row]
    weights = real[:, forms.column, row_size].T * (in_band := band == row_band[:, None])
    weights = fitted(weights, forms.units, available, 30)
    weights = np.maximum(weights, _FLOOR) * in_band
    quotas, shares = np.zeros(len(band), np.int64), weights.sum(axis=0) / available
    # In this order, rounding keeps the heads' totals by partnership and by sex.
    order = np.lexsort((heads.age, heads.sex, heads.partnered))
    for index in np.unique(row_band):
        own, total = order[band[order] == index], forms.units[row_band == index].sum()
        quotas[own] = capped_quotas(available[own], shares[own], total, rng)
    row = np.repeat(np.arange(len(forms.units)), forms.units)
    head = dealt(transport(weights, forms.units, quotas, rng), row, rng)
    return Homes(head, forms.column[row], sizes[row_size[row]])


def _meet_tables(
    real: Floats,
    covered: Bools,
    wanted: Floats,
    exactly: tuple[Ints, Ints],
    at_most: tuple[Ints, Ints],
    rng: np.random.Generator,
) -> Ints:
    """Whole counts near `real`, at the least error in the tables. Limits are on sums by a code."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    # The variables: rounding up, going further up, going down, and each cell's two kinds of miss.
    n, cells, floor = len(real), len(wanted), np.floor(real)
    fraction = (real - floor).clip(1e-9, 1 - 1e-9)
    rounding = rng.logistic(size=n) - np.log(fraction / (1 - fraction))
    move = _MOVE_COST + rng.random(n) - np.log(real.clip(1e-9))
    cost = np.concatenate([rounding, move, move, np.full(2 * cells, _MISS_COST)])
    upper = np.concatenate([np.ones(n), np.full(n, np.inf), floor, np.full(2 * cells, np.inf)])

    sums = [code == np.arange(len(totals))[:, None] for code, totals in (exactly, at_most)]
    counted = sparse.csr_array(np.vstack([covered, *sums]).astype(float))
    misses = sparse.eye(counted.shape[0], cells)
    whole = systematic(wanted, rng)
    high = np.concatenate([whole, exactly[1], at_most[1]]) - counted @ floor
    low = np.where(np.arange(len(high)) < cells + len(exactly[1]), high, -np.inf)
    matrix = sparse.hstack([counted, counted, -counted, misses, -misses], format="csr")
    problem = {"bounds": Bounds(0, upper), "constraints": LinearConstraint(matrix, low, high)}
    # Two tables make a network, whose real solution is whole already.
    solution = milp(cost, **problem).x
    if np.abs(solution - solution.round()).max() > 1e-6:
        solution = milp(cost, integrality=np.arange(len(cost)) < 3 * n, **problem).x
    up, further, down = solution[: 3 * n].round().reshape(3, n)
    return (floor + up + further - down).astype(np.int64)
