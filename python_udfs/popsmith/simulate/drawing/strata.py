"""Stratified draws: rows of one cell take evenly spread numbers, so counts have little noise."""

from dataclasses import dataclass

import numpy as np

from popsmith.core.arrays import Floats, Ints, run_starts
from popsmith.simulate.fitting.sample import combined

# The golden ratio in 32 bits. Any stretch of its multiples fills (0, 1) evenly.
_STRIDE = np.uint32(2654435769)
ROWS_PER_SHIFT = 64


@dataclass(frozen=True)
class Strata:
    """Rows sorted by cell, and at random within each."""

    order: Ints
    starts: Ints  # by cell, and then the number of rows
    draws: Floats  # in that order

    @property
    def examples(self) -> Ints:
        """One row of each cell."""
        return self.order[self.starts[:-1]]

    @property
    def cells(self) -> Ints:
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))


def stratify(codes: list[Ints], n_rows: int, rng: np.random.Generator) -> Strata:
    # One sort of cell, lot and row, packed in 63 bits, is several times as fast as an argsort.
    row_bits = max(n_rows - 1, 1).bit_length()
    cells = combined(codes, n_rows, max(47 - row_bits, row_bits))
    lot_bits = 63 - row_bits - max(int(cells.max(initial=0)).bit_length(), 1)
    lot_bits = min(lot_bits, 32)
    lots = rng.integers(2**lot_bits, size=n_rows, dtype=np.uint32)
    keys = np.sort((((cells << lot_bits) | lots) << row_bits) | np.arange(n_rows))
    starts = run_starts(keys >> (row_bits + lot_bits))
    # Small cells lie in much the same order in every step, so one shift would tie their draws.
    shifts = rng.integers(2**32, size=n_rows // ROWS_PER_SHIFT + 1, dtype=np.uint32)
    ticks = np.repeat(shifts[starts[:-1] // ROWS_PER_SHIFT], np.diff(starts))
    ticks += np.arange(n_rows, dtype=np.uint32) * _STRIDE
    return Strata(keys & (2**row_bits - 1), starts, (ticks + 0.5) / 2**32)


def pick(weights: Floats, starts: Ints, owners: Ints, draws: Floats) -> tuple[Ints, Floats]:
    """The entry of `weights` that each draw falls in, and its place within that entry.

    Owner k has the entries from starts[k] to starts[k + 1], whose weights add up to about 1.
    """
    ends = np.empty(len(weights) + 1)
    ends[0] = 0
    np.cumsum(weights, out=ends[1:])
    low, high = ends[starts[:-1]], np.nextafter(ends[starts[1:]], 0)
    points = low[owners] + draws * (high - low)[owners]
    entries = np.searchsorted(ends, points, "right") - 1
    lower = ends[entries]
    within = (points - lower) / (ends[entries + 1] - lower)
    return entries, within.clip(2.0**-33, 1 - 2.0**-33, out=within)
