"""A problem's cells as the equations of a programme: weights + shortfall - excess = target.

The variables are every unknown's weight above a base, then each cell's shortfall, then each cell's
excess. A held expansion bound is one more cell, which may be missed on one side only, at no cost.
"""

from collections.abc import Callable

import numpy as np

from popsmith.core.arrays import Bools, Floats
from popsmith.weights.cell_sums import cell_totals, price_unknowns
from popsmith.weights.elimination import NormalEquations
from popsmith.weights.expansion import Expansion
from popsmith.weights.problem import Problem


class Rows:
    """The cells, followed by the bounds that `is_held` marks, as `Expansion.breaches` does."""

    def __init__(self, problem: Problem, is_held: Bools | None = None) -> None:
        self.problem, self._expansion, self._is_held = problem, Expansion(problem), is_held
        is_most, self._held = np.nonzero(np.empty((2, 0)) if is_held is None else is_held)
        none = np.zeros(len(is_most))
        limits = self._expansion.limits[is_most, self._held] if len(none) else none
        self.targets = np.concatenate((problem.targets, limits))
        self.costs = np.concatenate((problem.costs, none))
        self.unit_sizes = np.concatenate((problem.unit_sizes, none + 1))
        has_target = problem.costs > 0
        self.may_miss = np.concatenate((has_target, is_most == 1, has_target, is_most == 0))
        self.price_limits = (
            np.concatenate((-problem.costs, np.where(is_most, -np.inf, 0))),
            np.concatenate((problem.costs, np.where(is_most, 0, np.inf))),
        )

    def with_absolute_incidence(self) -> "Rows":
        return Rows(self.problem.with_absolute_incidence(), self._is_held)

    def totals(self, weights: Floats) -> Floats:
        by_cell = cell_totals(self.problem, weights)
        if not len(self._held):
            return by_cell
        return np.concatenate((by_cell, self._expansion.totals(weights)[self._held]))

    def price(self, prices: Floats, out: Floats) -> None:
        """The transpose of `totals`."""
        n_cells, expansion = len(self.problem.targets), self._expansion
        price_unknowns(self.problem, prices[:n_cells], out)
        if len(self._held):
            by_class = np.bincount(self._held, prices[n_cells:], expansion.pool_starts[-1])
            out += by_class[expansion.class_of_unknown]

    def normal_solver(self, weights: Floats, ridge: Floats) -> Callable[[Floats], Floats]:
        if len(self._held):
            return self._expansion.normal_solver(self._held, weights, ridge)
        return NormalEquations(self.problem, weights, ridge).solve


class CellEquations:
    def __init__(self, rows: Rows, base: Floats) -> None:
        self._rows, self._n_weights = rows, len(base)
        self.right_side = rows.targets - rows.totals(np.array(base))

    def split(self, values: Floats) -> tuple[Floats, Floats, Floats]:
        weights_end, shortfall_end = self._n_weights, self._n_weights + len(self.right_side)
        return values[:weights_end], values[weights_end:shortfall_end], values[shortfall_end:]

    def times(self, values: Floats) -> Floats:
        weights, shortfall, excess = self.split(values)
        return self._rows.totals(weights) + shortfall - excess

    def transpose_times(self, prices: Floats, out: Floats) -> None:
        weights, shortfall, excess = self.split(out)
        self._rows.price(prices, weights)
        shortfall[:] = prices
        np.negative(prices, out=excess)

    def normal_solver(self, weights: Floats) -> Callable[[Floats], Floats]:
        of_weights, of_shortfall, of_excess = self.split(weights)
        return self._rows.normal_solver(of_weights, of_shortfall + of_excess)
