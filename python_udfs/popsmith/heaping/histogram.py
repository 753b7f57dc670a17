"""One group's values on a regular grid, and the window of neighbours around each heap."""

from dataclasses import dataclass

import numpy as np

from popsmith.core.arrays import Floats, Ints


@dataclass(frozen=True)
class Histogram:
    """Position i stands for the value (first + i) x resolution."""

    first: int
    resolution: float
    counts: Floats  # weighted, in units that vary as much as a count of rows would
    heaps: Ints  # positions, ascending
    before: int
    after: int

    @property
    def values(self) -> Floats:
        return (self.first + np.arange(len(self.counts), dtype=np.float64)) * self.resolution

    def window(self, heap: int, narrowed_by: int = 0) -> Ints:
        low, high = heap - self.before + narrowed_by, heap + self.after - narrowed_by
        return np.arange(max(low, 0), min(high, len(self.counts) - 1) + 1)

    def catchment(self, index: int) -> tuple[Ints, Floats]:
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
class Outflow:
    """How much should leave one heap, and for where."""

    heap: int
    ratio: float  # the heap's count to the count expected without heaping
    destinations: Ints
    amounts: Floats
