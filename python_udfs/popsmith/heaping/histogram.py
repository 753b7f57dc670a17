"""One group's values on a regular grid, and the window of neighbours around each heap."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from popsmith.core.arrays import Bools, Floats, Ints, sums_by


@dataclass(frozen=True, order=True)
class Level:
    """Regular heaps, in steps of the resolution."""

    spacing: int
    start: int

    def holds(self, steps: Ints) -> Bools:
        return np.asarray((steps >= self.start) & ((steps - self.start) % self.spacing == 0))

    def between(self, first: int, last: int) -> Ints:
        skipped = max(0, -((self.start - first) // self.spacing))
        return np.arange(self.start + skipped * self.spacing, last + 1, self.spacing)

    def lies_on(self, finer: "Level") -> bool:
        return not (self.spacing % finer.spacing or (self.start - finer.start) % finer.spacing)


@dataclass(frozen=True)
class Histogram:
    """Position i stands for the value (first + i) x resolution."""

    first: int
    resolution: float
    counts: Floats  # weighted, in units that vary as much as a count of rows would
    heaps: Ints  # positions, ascending
    before: int
    after: int
    widths: Floats | None = None  # where positions gather unequal numbers of values
    period: int | None = None  # after which the preference for digits repeats
    lesser_heaps: Ints | None = None  # of other levels: they may hold too many, unlike the rest

    @property
    def sizes(self) -> Floats:
        return np.ones(len(self.counts)) if self.widths is None else self.widths

    @property
    def values(self) -> Floats:
        return (self.first + np.arange(len(self.counts), dtype=np.float64)) * self.resolution

    def window(self, heap: int, narrowed_by: int = 0) -> Ints:
        low, high = heap - self.before + narrowed_by, heap + self.after - narrowed_by
        return np.arange(max(low, 0), min(high, len(self.counts) - 1) + 1)

    @cached_property
    def catchments(self) -> "Catchments":
        found = [self._catchment(index) for index in range(len(self.heaps))]
        positions, shares = (np.concatenate(column) for column in zip(*found, strict=True))
        owners = np.repeat(np.arange(len(found)), [len(own) for own, _ in found])
        return Catchments(owners, positions, shares)

    def _catchment(self, index: int) -> tuple[Ints, Floats]:
        """The positions nearer to one heap than to any other, and its share of each: ties halve."""
        heap, positions = self.heaps[index], self.window(self.heaps[index])
        shares = np.ones(len(positions))
        for rival in self.heaps[max(index - 1, 0) : index + 2]:
            if rival != heap:
                reaches = (positions >= rival - self.before) & (positions <= rival + self.after)
                lead = np.sign(np.abs(positions - rival) - np.abs(positions - heap))
                shares = np.where(reaches, np.minimum(shares, (lead + 1) / 2), shares)
        return positions[shares > 0], shares[shares > 0]


@dataclass(frozen=True)
class Catchments:
    """Every position that can round to a heap, once for each such heap, in order."""

    heap: Ints  # index into the heaps
    position: Ints
    share: Floats

    def totals(self, values: Floats) -> Floats:
        return sums_by(self.heap, self.share * values[self.position])


@dataclass(frozen=True)
class Outflow:
    """How much should leave one heap, and for where."""

    heap: int
    ratio: float  # the heap's count to the count expected without heaping
    destinations: Ints
    amounts: Floats
