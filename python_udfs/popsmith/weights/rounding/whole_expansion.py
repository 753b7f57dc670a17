"""Keeps whole weights within the bounds on their sum over all zones."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise

import numpy as np

from popsmith.core.arrays import Floats
from popsmith.core.errors import PopsmithError
from popsmith.weights.expansion import Expansion
from popsmith.weights.problem import Problem
from popsmith.weights.rounding.single_swaps import Zone


class Room:
    """How many copies each class can still gain or lose. Making it brings `zones` within bounds."""

    def __init__(self, problem: Problem, zones: list[Zone]) -> None:
        expansion = Expansion(problem)
        self._zones, self._pool_of_zone = zones, problem.pool_of_zone
        self._left = []  # by pool: the least and the greatest change of each class
        for pool, (first, last) in enumerate(pairwise(expansion.pool_starts)):
            own = [zones[zone] for zone in np.flatnonzero(problem.pool_of_zone == pool)]
            table = Zone(*map(np.array, zip(*own, strict=True)))
            move_within_totals(table, expansion.whole_limits[:, first:last])
            for zone, counts in zip(own, table.counts, strict=True):
                zone.counts[:] = counts
            self._left.append(expansion.whole_limits[:, first:last] - table.counts.sum(axis=0))

    @contextmanager
    def lent_to(self, zone: int) -> Iterator[None]:
        """Narrows a zone's bounds to what the other zones leave it."""
        _, lower, upper, counts = self._zones[zone]
        left, own, before = self._left[self._pool_of_zone[zone]], (+lower, +upper), counts.copy()
        lower[:], upper[:] = np.clip(counts + left, *own)
        yield
        lower[:], upper[:] = own
        left -= counts - before


def move_within_totals(table: Zone, limits: Floats) -> None:
    """Moves counts between columns, within rows, until each column's sum is within `limits`.

    The arrays of `table` have a row for each zone. Counts move toward the real weights if they can.
    """
    real, lower, upper, counts = table
    least, most = limits
    # A column with too few is one with too many, seen with every sign reversed.
    for sign, floor, ceiling, limit in ((1, lower, upper, most), (-1, upper, lower, least)):
        excess = sign * (counts.sum(axis=0) - limit)
        for column in np.repeat(np.arange(len(excess)), np.maximum(excess, 0).astype(np.int64)):
            givers = np.flatnonzero(sign * (counts[:, column] - floor[:, column]) > 0)
            surplus = sign * (counts[givers, column] - real[givers, column])
            for zone in givers[np.argsort(-surplus, kind="stable")]:
                takers = np.flatnonzero((excess < 0) & (sign * (ceiling[zone] - counts[zone]) > 0))
                if len(takers):
                    break
            else:
                raise PopsmithError(
                    "No whole weights were found within all `bounds` at once. Widen the "
                    "expansions or the bounds by zone, or set `integerise: none`."
                )
            taker = takers[np.argmax(sign * (real[zone, takers] - counts[zone, takers]))]
            counts[zone, [column, taker]] += (-sign, sign)
            excess[[column, taker]] += (-1, 1)
