"""A group's household tables, and the sizes of its households."""

from typing import NamedTuple

import numpy as np

from popsmith.assemble.size_classes import Classes, class_counts, usual_sizes, whole_sizes
from popsmith.core.arrays import Bools, Floats, Ints


class Targets(NamedTuple):
    """The cells of all tables. Table 0 has the sizes. A cell covers both ends of each range."""

    table: Ints
    size_low: Ints
    size_high: Ints
    type: Ints  # or -1 for every type
    age_low: Ints
    age_high: Ints
    wanted: Floats
    is_share: Bools

    def scaled(self, households: float) -> "Targets":
        return self._replace(wanted=np.where(self.is_share, households, 1) * self.wanted)

    def covers(self, age: Ints, kind: Ints, size: Ints) -> Bools:
        """For each cell, whether it counts households of these heads' ages, types and sizes."""
        cell = (slice(None), *[None] * age.ndim)
        is_sized = (self.size_low[cell] <= size) & (size <= self.size_high[cell])
        is_aged = (self.age_low[cell] <= age) & (age <= self.age_high[cell])
        return is_sized & is_aged & ((self.type[cell] < 0) | (self.type[cell] == kind))


def household_sizes(
    targets: Targets, people: int, totals: tuple[int, int], max_size: int, rng: np.random.Generator
) -> Ints:
    """The size of each household. `totals` has the fewest and the most that there can be."""
    own = targets.table == 0
    low, first, index = np.unique(targets.size_low[own], return_index=True, return_inverse=True)
    wanted = np.bincount(index, targets.wanted[own]).astype(float)
    high = np.minimum(targets.size_high[own][first], np.maximum(low, max_size))
    if targets.is_share[own].any():
        count = people / (wanted @ usual_sizes(Classes(low, high), wanted))
        wanted = wanted * np.clip(count, *totals)

    # A size that the table leaves out has a target of 0. Larger ones serve only if heads are few.
    largest = max(high[-1], -(-people // totals[1]))
    sizes = np.arange(1, high[-1] + 1)
    unlisted = sizes[~((low[:, None] <= sizes) & (sizes <= high[:, None])).any(axis=0)]
    beyond = np.array([[high[-1] + 1], [largest]])[:, : int(largest > high[-1])]
    low, high = (
        np.concatenate([end, unlisted, more]) for end, more in zip((low, high), beyond, strict=True)
    )
    order = np.argsort(low)
    classes = Classes(low[order], high[order])
    wanted = np.pad(wanted, (0, len(low) - len(wanted)))[order]
    return whole_sizes(
        classes, class_counts(classes, wanted, people, totals, rng), people, False, rng
    )
