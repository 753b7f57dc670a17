"""A problem's cells as the equations of a programme: weights + shortfall - excess = target.

The variables are every unknown's weight above a base, then each cell's shortfall, then each cell's
excess.
"""

from collections.abc import Callable

import numpy as np

from popsmith.core.arrays import Floats
from popsmith.weights.cell_sums import cell_totals, price_unknowns
from popsmith.weights.elimination import NormalEquations
from popsmith.weights.problem import Problem


class CellEquations:
    def __init__(self, problem: Problem, base: Floats) -> None:
        self._problem, self._n_weights = problem, len(base)
        self.right_side = problem.targets - cell_totals(problem, base)

    def split(self, values: Floats) -> tuple[Floats, Floats, Floats]:
        weights_end, shortfall_end = self._n_weights, self._n_weights + len(self.right_side)
        return values[:weights_end], values[weights_end:shortfall_end], values[shortfall_end:]

    def times(self, values: Floats) -> Floats:
        weights, shortfall, excess = self.split(values)
        return cell_totals(self._problem, weights) + shortfall - excess

    def transpose_times(self, prices: Floats, out: Floats) -> None:
        weights, shortfall, excess = self.split(out)
        price_unknowns(self._problem, prices, weights)
        shortfall[:] = prices
        np.negative(prices, out=excess)

    def normal_solver(self, weights: Floats) -> Callable[[Floats], Floats]:
        of_weights, of_shortfall, of_excess = self.split(weights)
        return NormalEquations(self._problem, of_weights, of_shortfall + of_excess).solve
