"""Stratified draws: each row has its own probabilities, and counts have little noise."""

from dataclasses import dataclass

import numpy as np

from popsmith.core.arrays import Floats, Ints, run_starts
from popsmith.simulate.fitting.sample import combined

# The golden ratio in 32 bits. Any stretch of its multiples fills (0, 1) evenly.
_STRIDE = np.uint32(2654435769)
# Small cells lie in much the same order in every step, which would tie the steps' draws. So
# neighbours are shuffled, and a sequence starts afresh now and then.
CELLS_SHUFFLED, CELLS_PER_SHIFT, ROWS_PER_SHIFT = 32, 1024, 64
STEPS_PER_ENTRY = 2


@dataclass(frozen=True)
class Strata:
    """Rows sorted by cell, and at random within each."""

    order: Ints
    starts: Ints  # by cell, and then the number of rows

    @property
    def examples(self) -> Ints:
        """One row of each cell."""
        return self.order[self.starts[:-1]]

    @property
    def cells(self) -> Ints:
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))


@dataclass(frozen=True)
class Allotment:
    """Runs of rows that have one cell and one outcome, sorted by outcome."""

    outcomes: Ints
    cells: Ints
    sizes: Ints
    places: Ints  # by row: where it lies among the rows sorted by cell


def stratify(codes: list[Ints], n_rows: int, rng: np.random.Generator) -> Strata:
    # One sort of cell, lot and row, packed in 63 bits, is several times as fast as an argsort.
    row_bits = max(n_rows - 1, 1).bit_length()
    cells = combined(codes, n_rows, max(47 - row_bits, row_bits))
    lot_bits = 63 - row_bits - max(int(cells.max(initial=0)).bit_length(), 1)
    lot_bits = min(lot_bits, 32)
    lots = rng.integers(2**lot_bits, size=n_rows, dtype=np.uint32)
    keys = np.sort((((cells << lot_bits) | lots) << row_bits) | np.arange(n_rows))
    return Strata(keys & (2**row_bits - 1), run_starts(keys >> (row_bits + lot_bits)))


def allot(odds: Floats, starts: Ints, rng: np.random.Generator) -> Allotment:
    """Gives each cell's rows their outcomes. `odds` are cell x outcome; `starts` as in `Strata`.

    One outcome after the other takes a systematic sample of the rows that are left, so what one
    cell gets too much of, the next gets too little of. The rarest go first, while most are left.
    """
    left = np.diff(starts)
    turns = np.argsort(left @ odds, kind="stable")
    blocks = np.arange(-(-len(left) // CELLS_SHUFFLED) * CELLS_SHUFFLED).reshape(-1, CELLS_SHUFFLED)
    order = rng.permuted(blocks, axis=1).ravel()
    order = order[order < len(left)]
    left, shares = left[order], odds[order].T[turns]
    later, tiniest = np.zeros(len(left)), np.finfo(float).smallest_subnormal
    for own in shares[::-1]:
        later += own
        own /= np.maximum(later, tiniest)
    shifts = rng.integers(2**32, size=(len(turns), len(left) // CELLS_PER_SHIFT + 1))
    found = []
    for own, shift in zip(shares, shifts, strict=True):
        # In whole units of 2^-32, so that a share of 0 gets nobody and a share of 1 all.
        expected = (left * own * 2**32).astype(np.int64)
        ends = np.cumsum(expected) + np.repeat(shift, CELLS_PER_SHIFT)[: len(left)]
        counts = (ends >> 32) - ((ends - expected) >> 32)
        left -= counts
        cells = np.flatnonzero(counts)
        found.append((order[cells], counts[cells], left[cells]))
    cells, sizes, skipped = map(np.concatenate, zip(*found, strict=True))
    places = np.repeat(starts[cells] + skipped - (np.cumsum(sizes) - sizes), sizes)
    outcomes = np.repeat(turns, [len(own[0]) for own in found])
    return Allotment(outcomes, cells, sizes, places + np.arange(len(places)))


def even_draws(sizes: Ints, rng: np.random.Generator) -> Floats:
    """Numbers in (0, 1) for runs of rows. Each run, and neighbouring ones together, are spread."""
    n_rows = int(sizes.sum())
    shifts = rng.integers(2**32, size=n_rows // ROWS_PER_SHIFT + 1, dtype=np.uint32)
    ticks = np.repeat(shifts[(np.cumsum(sizes) - sizes) // ROWS_PER_SHIFT], sizes)
    ticks += np.arange(n_rows, dtype=np.uint32) * _STRIDE
    return (ticks + 0.5) / 2**32


class Lottery:
    """Owner k has the entries from starts[k] to starts[k + 1], whose weights add up to about 1."""

    def __init__(self, weights: Floats, starts: Ints) -> None:
        self._ends = np.cumsum(weights)
        bounds = np.append(0, self._ends)[starts]
        self._low, self._width = bounds[:-1], np.nextafter(bounds[1:], 0) - bounds[:-1]
        # Where to start looking, by step of the sum. That is several times as fast as bisecting.
        n_steps = STEPS_PER_ENTRY * len(weights)
        self._steps_per_unit = n_steps / bounds[-1]
        steps = (self._ends * self._steps_per_unit).astype(np.int64)
        self._guide = np.cumsum(np.bincount(steps + 1, minlength=n_steps + 2))

    def pick(self, owners: Ints, draws: Floats) -> Ints:
        """The entry that each draw falls in."""
        points = self._low[owners] + draws * self._width[owners]
        entries = self._guide[(points * self._steps_per_unit).astype(np.int64)]
        entries += self._ends[entries] <= points
        further = np.flatnonzero(self._ends[entries] <= points)
        entries[further] = np.searchsorted(self._ends, points[further], "right")
        return entries
