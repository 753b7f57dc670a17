"""Whole-number tables with given row and column totals, near to given weights."""

from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import maximum_flow

from popsmith.assemble.pairing import add_in_turn
from popsmith.core.arrays import Floats, Ints, sums_by

_TINY, _WIDEST = 1e-150, 1e50
_SETTLED = 0.01  # units by which a row may still be out
# A cell is rounded up if its draw is below 1. Cells with ever higher draws mend the totals.
_DRAW_LIMITS = (4.0, 30.0, 1e3, 1e5)

Weights = Any  # a NumPy matrix, or a sparse one


class Table(NamedTuple):
    """The cells above 0, by row and then column."""

    row: Ints
    column: Ints
    units: Ints


def fitted(weights: Weights, rows: Ints, columns: Ints, rounds: int = 200) -> Weights:
    """Scales rows to their totals. Columns that overflow are scaled down, and the rest left."""
    transposed, most = weights.T, _WIDEST if rows.sum() >= columns.sum() else 1
    wanted = rows * min(columns.sum() / max(rows.sum(), 1), 1)
    sums = weights @ np.ones(len(columns))
    for _ in range(rounds):
        down = wanted / np.maximum(sums, _TINY) * (sums > 0)
        across = np.minimum(columns / np.maximum(transposed @ down, _TINY), most)
        # Where the totals cannot all be met, the factors would drift without end.
        before, sums = sums, weights @ np.maximum(across, (columns > 0) / _WIDEST)
        if np.abs(down * (sums - before)).max(initial=0) < _SETTLED:
            break
    down = np.minimum(down, rows / np.maximum(weights @ across, _TINY))
    return weights * down[:, None] * across


def rounded(
    real: Weights, rows: Ints, columns: Ints, rng: np.random.Generator, ranks: Any = None
) -> Table:
    """As many units as the totals allow, in the cells of `real` that are above 0.

    With a matrix of `ranks`, a cell is rounded up only where those of lower rank cannot do.
    """
    cells = coo_array(real)
    is_open = cells.data > 0
    row, column = (index[is_open].astype(np.int64) for index in (cells.row, cells.col))
    wanted = cells.data[is_open]
    count = np.floor(wanted + 1e-9).astype(np.int64)
    # Pareto sampling, which takes a cell about as often as its fraction says.
    fraction, chance = np.maximum(wanted - count, _TINY), rng.random(len(wanted))
    draw = chance * (1 - fraction) / ((1 - chance) * fraction)

    def spare() -> tuple[Ints, Ints]:
        by_row, by_column = sums_by(row, count, len(rows)), sums_by(column, count, len(columns))
        return rows - by_row.astype(np.int64), columns - by_column.astype(np.int64)

    rank = np.zeros(len(row), np.int8) if ranks is None else ranks[row, column]
    likely = np.flatnonzero((draw < _DRAW_LIMITS[0]) & (rank == 0))
    likely = likely[np.argsort(draw[likely], kind="stable")]
    count[likely] += add_in_turn(row[likely], column[likely], 1, *spare())
    for worst, limit in product(range(rank.max(initial=0) + 1), (*_DRAW_LIMITS[1:], np.inf)):
        spare_rows, spare_columns = spare()
        if not (spare_rows.any() and spare_columns.any()):
            break
        used = np.flatnonzero((draw < limit) & (rank == worst) | (rank < worst) | (count > 0))
        room = rows[row[used]] if limit == np.inf else 1 + count[used] // 8
        count[used] += _augmented(
            Table(row[used], column[used], count[used]), room, spare_rows, spare_columns
        )
    kept = np.flatnonzero(count)
    kept = kept[np.lexsort((column[kept], row[kept]))]
    return Table(row[kept], column[kept], count[kept])


def transport(
    weights: Weights, rows: Ints, columns: Ints, rng: np.random.Generator, rounds: int = 200
) -> Table:
    return rounded(fitted(weights, rows, columns, rounds), rows, columns, rng)


def dealt(table: Table, row_of: Ints, rng: np.random.Generator) -> Ints:
    """A column for each unit of the rows, at random within its row, or -1 once those run out."""
    rows, columns = np.repeat(table.row, table.units), np.repeat(table.column, table.units)
    shuffled = rng.permutation(len(row_of))
    queue = shuffled[np.argsort(row_of[shuffled], kind="stable")]
    waiting = np.bincount(row_of)
    result = np.full(len(row_of), -1)
    result[queue[(waiting.cumsum() - waiting)[rows] + places_in_runs(rows)]] = columns
    return result


def places_in_runs(sorted_codes: Ints) -> Ints:
    """0, 1, 2 and so on within each run of equal codes."""
    counts = np.bincount(sorted_codes)
    return np.arange(len(sorted_codes)) - np.repeat(counts.cumsum() - counts, counts)


def systematic(real: Floats, rng: np.random.Generator) -> Ints:
    """Each value rounded up or down without bias, as is the sum of every run of them."""
    ends = np.floor(real.cumsum() + rng.uniform(1e-6, 1 - 1e-6))
    return np.diff(ends, prepend=0).astype(np.int64)


def _augmented(table: Table, room: Ints, spare_rows: Ints, spare_columns: Ints) -> Ints:
    """The change of each cell that places the most units, moving others where that helps."""
    if not len(room):
        return room
    height, width = len(spare_rows), len(spare_columns)
    source, sink, column = height + width, height + width + 1, height + table.column
    tails = np.concatenate([table.row, column, np.full(height, source), height + np.arange(width)])
    heads = np.concatenate([column, table.row, np.arange(height), np.full(width, sink)])
    capacity = np.concatenate([room, table.units, spare_rows, spare_columns])
    ends = tails.astype(np.int32), heads.astype(np.int32)
    graph = csr_array((capacity.astype(np.int32), ends), shape=(sink + 1, sink + 1))
    return np.asarray(maximum_flow(graph, source, sink).flow[table.row, column]).ravel()
