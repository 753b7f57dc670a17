"""A problem's cells as the equations of a programme: weights + shortfall - excess = target.

The variables are every unknown's weight, then each cell's shortfall, then each cell's excess.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from popsmith.arrays import Bools, Floats
from popsmith.reweight.cell_sums import cell_totals, price_unknowns
from popsmith.reweight.elimination import NormalEquations
from popsmith.reweight.problem import Problem


@dataclass(frozen=True)
class Face:
    """A part of the feasible region: the variables that may move. The others are fixed."""

    base: Floats  # by unknown: the fixed weight, or the lower bound of a free one
    upper: Floats
    is_free: Bools  # by variable

    @property
    def free_weights(self) -> Bools:
        return self.is_free[: len(self.base)]


class CellEquations:
    """The equations over a face's free variables, with weights counted from its base."""

    def __init__(self, problem: Problem, face: Face) -> None:
        self._problem, self._n_weights = problem, len(face.base)
        self._size = len(face.is_free)
        self._free = slice(None) if face.is_free.all() else np.flatnonzero(face.is_free)
        self.right_side = problem.targets - cell_totals(problem, face.base)

    def join(self, weights: Floats, shortfall: Floats, excess: Floats) -> Floats:
        return np.concatenate((weights, shortfall, excess))[self._free]

    def split(self, values: Floats) -> tuple[Floats, Floats, Floats]:
        if len(values) < self._size:
            compact, values = values, np.zeros(self._size)
            values[self._free] = compact
        shortfall, excess = values[self._n_weights :].reshape(2, -1)
        return values[: self._n_weights], shortfall, excess

    def times(self, values: Floats) -> Floats:
        weights, shortfall, excess = self.split(values)
        return cell_totals(self._problem, weights) + shortfall - excess

    def transpose_times(self, prices: Floats) -> Floats:
        priced = np.empty(self._size)
        price_unknowns(self._problem, prices, priced[: self._n_weights])
        priced[self._n_weights :] = np.concatenate((prices, -prices))
        return priced[self._free]

    def normal_solver(self, weights: Floats) -> Callable[[Floats], Floats]:
        of_weights, of_shortfall, of_excess = self.split(weights)
        return NormalEquations(self._problem, of_weights, of_shortfall + of_excess).solve
