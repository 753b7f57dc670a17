"""Rounds each weight up or down while keeping the control totals: the cube method.

The fractions move along directions that leave every total unchanged until one of them reaches 0
or 1. Choosing between the two ends with the right odds keeps every expectation. When no such
direction is left, the last controls are let go and the walk continues.
"""

import numpy as np

from popsmith.core.arrays import Floats, Ints
from popsmith.core.compiling import compiled, subroutine
from popsmith.weights.problem import Pool, Problem, SparseRows

# A fraction this near 0 or 1 is whole, and a pivot this small is zero.
TINY = 1e-9
# Compiled loops take this many numbers at once, and any remainder slowly.
LANES = 16


def balanced_totals(problem: Problem, pool: Pool) -> tuple[SparseRows, Floats]:
    """The controls, with the number of persons in second place where the classes fix it.

    Rounding lets go of the last controls first. Were it to lose a person that way, only a swap
    between two rare, large households could restore the count without upsetting the size classes.
    """
    sizes = problem.unit_sizes[problem.cell_of[0]]
    with_persons = pool.derived(_with_persons)
    if with_persons is None:
        return pool.incidence, sizes
    return with_persons, np.insert(sizes, 1, pool.unit_persons.max())


def _with_persons(pool: Pool) -> SparseRows | None:
    persons = pool.unit_persons[pool.class_starts[:-1]]
    is_fixed = (np.repeat(persons, np.diff(pool.class_starts)) == pool.unit_persons).all()
    if not is_fixed or np.ptp(persons) == 0:
        return None
    rows, controls, values = pool.incidence.entry_rows(), *pool.incidence[1:]
    return SparseRows.from_entries(
        np.concatenate((rows, np.arange(pool.n_classes))),
        np.concatenate((controls + (controls > 0), np.ones(pool.n_classes, np.int64))),
        np.concatenate((values, persons)),
        pool.n_classes,
    )


def round_balanced(
    incidence: SparseRows, sizes: Floats, weights: Floats, unbiased: bool, rng: np.random.Generator
) -> Ints:
    """zone x class. Earlier controls are kept longest. `sizes` is each control's largest incidence.

    Unless `unbiased`, every choice favours the larger original fractions.
    """
    whole = np.floor(weights + TINY)
    fractions = np.ascontiguousarray(weights - whole)
    zones, pending = np.divmod(np.flatnonzero(fractions > TINY), weights.shape[1])
    if not unbiased:
        pending = pending[np.lexsort((-fractions[zones, pending], zones))]
    starts = np.searchsorted(zones, np.arange(len(weights) + 1))
    _settle(incidence, sizes, fractions, fractions.copy(), pending, starts, unbiased, rng)
    return np.asarray(whole + np.rint(fractions), np.int64, order="C")


@compiled
def _settle(
    incidence: SparseRows,
    sizes: Floats,
    fractions: Floats,
    preference: Floats,
    pending: Ints,
    starts: Ints,
    unbiased: bool,
    rng: np.random.Generator,
) -> None:
    """Takes the fractions to 0 or 1. Each zone has its stretch of the `pending` classes."""
    for zone in range(len(fractions)):
        own, n_kept = pending[starts[zone] : starts[zone + 1]], len(sizes)
        for last in range(len(own) - 1 if unbiased else 0, 0, -1):
            other = int(rng.random() * (last + 1))
            own[last], own[other] = own[other], own[last]
        while len(own):
            kept = sizes[:n_kept]
            own = _fly(incidence, kept, fractions[zone], own, preference[zone], unbiased, rng)
            n_kept -= 1 + n_kept // 8


@subroutine
def _fly(
    incidence: SparseRows,
    sizes: Floats,
    fractions: Floats,
    pending: Ints,
    preference: Floats,
    unbiased: bool,
    rng: np.random.Generator,
) -> Ints:
    """Settle all but at most one class per control, and return those.

    As in the simplex method, a basis of unsettled classes offsets the move of each next class.
    """
    starts, controls, values = incidence
    n = len(sizes)
    width = -(-n // LANES) * LANES
    inverse = np.zeros((n, width))  # transposed: control x basis row
    basis, offset = np.empty(n, np.int64), np.empty(width)
    for row in range(n):
        inverse[row, row], basis[row] = 1.0, -1
    for entering in pending:
        offset[:] = 0.0
        for entry in range(starts[entering], starts[entering + 1]):
            control = controls[entry]
            if control < n:
                value = values[entry] / sizes[control]
                for row in range(width):
                    offset[row] += value * inverse[control, row]

        leaving, largest = -1, TINY
        for row in range(n):
            if basis[row] < 0 and abs(offset[row]) > largest:
                leaving, largest = row, abs(offset[row])
        if leaving < 0:
            leaving = _walk(fractions, entering, basis, offset, preference, unbiased, rng)
        if leaving >= 0:
            basis[leaving] = entering
            for control in range(n):
                if inverse[control, leaving] != 0.0:
                    scaled = inverse[control, leaving] / offset[leaving]
                    for row in range(width):
                        inverse[control, row] -= scaled * offset[row]
                    inverse[control, leaving] = scaled

    unsettled = np.empty(n, np.int64)
    count = 0
    for group in basis:
        if group >= 0 and TINY < fractions[group] < 1 - TINY:
            unsettled[count] = group
            count += 1
    return unsettled[:count]


@subroutine
def _walk(
    fractions: Floats,
    entering: int,
    basis: Ints,
    offset: Floats,
    preference: Floats,
    unbiased: bool,
    rng: np.random.Generator,
) -> int:
    """Move to one end of the direction. Returns the basis row that settled, or -1 for none."""
    up, down = 1 - fractions[entering], fractions[entering]
    up_row = down_row = -1
    slope = preference[entering]
    for row in range(len(basis)):
        if basis[row] < 0 or abs(offset[row]) <= TINY:
            continue
        fraction, rate = fractions[basis[row]], abs(offset[row])
        room_up, room_down = (fraction, 1 - fraction)
        if offset[row] < 0:
            room_up, room_down = room_down, room_up
        if room_up < up * rate:
            up, up_row = max(room_up, 0.0) / rate, row
        if room_down < down * rate:
            down, down_row = max(room_down, 0.0) / rate, row
        slope -= offset[row] * preference[basis[row]]

    if unbiased:
        goes_up = rng.random() * (up + down) < down
    elif up_row < 0 and down_row < 0 and slope == preference[entering]:
        goes_up = fractions[entering] >= 0.5
    else:
        goes_up = slope > 0
    length = up if goes_up else -down
    fractions[entering] += length
    for row in range(len(basis)):
        if basis[row] >= 0:
            fractions[basis[row]] -= length * offset[row]
    return up_row if goes_up else down_row
