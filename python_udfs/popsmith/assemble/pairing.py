"""The matcher: how many pairs to make of each left age and right age.

A last row and column hold the unmatched, which makes it a transport problem. Proportional fitting
gives the most even real table with the wanted gaps. That is rounded, and then mended by exchanges.
"""

import numpy as np

from popsmith.assemble.gaps import WIDEST
from popsmith.core.arrays import Bools, Floats, Ints
from popsmith.core.compiling import compiled, subroutine

_FITTING_ROUNDS, _SETTLING_ROUNDS = 600, 20
_SETTLED = 0.02  # pairs by which a gap's count may still move in a round
_LARGEST_FACTOR = 1e6  # keeps gaps that the ages cannot give from overflowing
_MOST_SWEEPS, _IDLE_SWEEPS = 300, 12
_TINY = 1e-200


def pair_table(
    left_ages: Ints,
    left: Ints,
    right_ages: Ints,
    right: Ints,
    shares: Floats,
    rng: np.random.Generator,
) -> Ints:
    """As many pairs as the allowed gaps permit, with gaps as near to `shares` as can be found."""
    gaps = left_ages[:, None] - right_ages + WIDEST
    none = np.zeros(gaps.shape, np.int64)
    pairs = _filled(none, left, right, shares[gaps] > 0).sum() if gaps.size else 0
    if pairs == 0:
        return none
    rows, columns = np.append(left, right.sum() - pairs), np.append(right, left.sum() - pairs)
    gaps = np.pad(gaps, (0, 1), constant_values=len(shares))
    prior = np.append(shares, 1.0)[gaps]
    prior[-1, -1] = 0
    real = fitted_to_gaps(prior, rows, columns, gaps, shares * pairs)

    table = np.floor(real).astype(np.int64)
    likely = np.flatnonzero(real - table > 1e-3)
    priority = rng.exponential(size=len(likely)) / (real - table).ravel()[likely]
    _add_pairs(table, likely[np.argsort(priority, kind="stable")], 1, rows, columns)
    table = _filled(table, rows, columns, prior > 0)
    _exchange(table, gaps, prior > 0, shares * pairs, rng)
    return table[:-1, :-1]


def _filled(table: Ints, rows: Ints, columns: Ints, allowed: Bools) -> Ints:
    """The table with as many more pairs as fit, moving existing ones where that makes room."""
    table = table.copy()
    _add_pairs(table, np.flatnonzero(allowed), rows.max(), rows, columns)
    if table.sum() == min(rows.sum(), columns.sum()):
        return table

    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    height, sink = len(rows), len(rows) + len(columns) + 1
    lefts, rights = slice(1, height + 1), slice(height + 1, sink)
    capacity = np.zeros((sink + 1, sink + 1), np.int32)
    capacity[0, lefts] = rows - table.sum(axis=1)
    capacity[lefts, rights] = allowed * rows[:, None]
    capacity[rights, lefts] = table.T
    capacity[rights, sink] = columns - table.sum(axis=0)
    return table + maximum_flow(csr_array(capacity), 0, sink).flow.toarray()[lefts, rights]


def _add_pairs(table: Ints, cells: Ints, most: int, rows: Ints, columns: Ints) -> None:
    row, column = np.divmod(cells, len(columns))
    spare = rows - table.sum(axis=1), columns - table.sum(axis=0)
    table[row, column] += add_in_turn(row, column, most, *spare)


@compiled
def add_in_turn(row: Ints, column: Ints, most: int, spare_rows: Ints, spare_columns: Ints) -> Ints:
    """Up to `most` for each of the cells in turn, as far as its row and column have room."""
    added = np.zeros(len(row), np.int64)
    for cell in range(len(row)):
        room = min(int(spare_rows[row[cell]]), int(spare_columns[column[cell]]))
        added[cell] = max(min(most, room), 0)
        spare_rows[row[cell]] -= added[cell]
        spare_columns[column[cell]] -= added[cell]
    return added


def fitted_to_gaps(prior: Floats, rows: Ints, columns: Ints, gaps: Ints, wanted: Floats) -> Floats:
    """A real table that exceeds no row or column total."""
    real = prior.copy()
    _fit_gaps(real, rows, columns, gaps, wanted)
    return real * np.minimum(rows / np.maximum(real.sum(axis=1), _TINY), 1)[:, None]


@compiled
def _fit_gaps(real: Floats, rows: Ints, columns: Ints, gaps: Ints, wanted: Floats) -> None:
    factors, steps = np.ones(len(wanted)), np.ones(len(wanted) + 1)
    before = np.zeros(len(steps))
    for _ in range(_FITTING_ROUNDS):
        achieved = _meet_totals(real, rows, columns, gaps, steps)
        largest_move = 0.0
        for gap in range(len(wanted)):
            largest_move = max(largest_move, abs(achieved[gap] - before[gap]))
            step = min(max(wanted[gap] / max(achieved[gap], _TINY), 0.5), 2.0)
            updated = min(max(factors[gap] * step, 1 / _LARGEST_FACTOR), _LARGEST_FACTOR)
            steps[gap], factors[gap] = updated / factors[gap], updated
        if largest_move < _SETTLED:
            break
        before = achieved
    for _ in range(_SETTLING_ROUNDS):
        _meet_totals(real, rows, columns, gaps, np.ones(len(steps)))


@subroutine
def _meet_totals(real: Floats, rows: Ints, columns: Ints, gaps: Ints, steps: Floats) -> Floats:
    """Scales each gap by its step, then the rows, then the columns. Gives the pairs by gap."""
    sums, achieved = np.zeros(len(columns)), np.zeros(len(steps))
    for row in range(len(rows)):
        total = 0.0
        for column in range(len(columns)):
            real[row, column] *= steps[np.uint64(gaps[row, column])]
            total += real[row, column]
        scale = rows[row] / max(total, _TINY)
        for column in range(len(columns)):
            real[row, column] *= scale
            sums[column] += real[row, column]
    for column in range(len(columns)):
        sums[column] = columns[column] / max(sums[column], _TINY)
    for row in range(len(rows)):
        for column in range(len(columns)):
            real[row, column] *= sums[column]
            achieved[np.uint64(gaps[row, column])] += real[row, column]
    return achieved


@compiled
def _exchange(
    table: Ints, gaps: Ints, allowed: Bools, wanted: Floats, rng: np.random.Generator
) -> None:
    """Swaps partners between two cells whenever that lowers the deviance of the gaps."""
    achieved = np.zeros(len(wanted) + 1, np.int64)
    for row, column in np.ndindex(table.shape):
        achieved[gaps[row, column]] += table[row, column]
    last_useful = 0
    for sweep in range(_MOST_SWEEPS):
        if sweep > last_useful + _IDLE_SWEEPS:
            break
        rows, columns = np.nonzero(table)
        for first in range(len(rows)):
            second = int(rng.random() * len(rows))
            a, b, c, d = rows[first], columns[first], rows[second], columns[second]
            most = min(table[a, b], table[c, d])
            if a == c or b == d or most == 0 or not (allowed[a, d] and allowed[c, b]):
                continue
            moved = 1 + int(most * rng.random() ** 4)
            changes = (
                (gaps[a, b], -moved),
                (gaps[c, d], -moved),
                (gaps[a, d], moved),
                (gaps[c, b], moved),
            )
            rise = 0.0
            for gap, change in changes:
                before, after = achieved[gap], achieved[gap] + change
                achieved[gap] = after
                if gap < len(wanted):
                    rise += after * np.log(max(after, 1) / wanted[gap])
                    rise -= before * np.log(max(before, 1) / wanted[gap])
            if rise < -1e-6:
                last_useful = sweep
                table[a, b] -= moved
                table[c, d] -= moved
                table[a, d] += moved
                table[c, b] += moved
            else:
                for gap, change in changes:
                    achieved[gap] -= change
