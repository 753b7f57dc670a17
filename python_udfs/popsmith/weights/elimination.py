"""Solves the normal equations of nested zones in time linear in the number of zones.

A zone's cells meet those of other zones only through its parents. So each zone eliminates its own
cells from a small dense matrix and hands what remains to its parent, level by level.
"""

import numpy as np

from popsmith.core.arrays import Floats, Ints
from popsmith.core.compiling import compiled
from popsmith.weights.cell_sums import zone_cross_products
from popsmith.weights.problem import Problem

# A pivot this small beside its diagonal is rounding noise: the cell is implied by earlier ones.
DEPENDENT_PIVOT = 1e-13
_NO_NODES = np.empty((0, 0))


class NormalEquations:
    """Factors `A diag(weights) A' + diag(ridge)`. Cells without a target get the answer 0."""

    def __init__(self, problem: Problem, weights: Floats, ridge: Floats) -> None:
        self._levels: list[tuple[slice, Floats, Ints]] = []
        fronts = zone_cross_products(problem, weights)
        diagonal = problem.sum_by_cell(fronts.diagonal(axis1=1, axis2=2)) + ridge
        least_pivot = np.where(problem.importance > 0, DEPENDENT_PIVOT * diagonal, np.inf)
        eliminated = 0
        for tier, parents in zip(problem.tiers, problem.parents, strict=True):
            if eliminated or tier.n_nodes < len(fronts):
                fronts = _merge(fronts, eliminated, parents, tier.n_nodes)
            _eliminate(fronts, ridge[tier.cells], least_pivot[tier.cells])
            self._levels.append((tier.cells, fronts, parents))
            eliminated = tier.n_controls

    def solve(self, right_side: Floats) -> Floats:
        partial = [_NO_NODES]
        for cells, fronts, parents in self._levels:
            partial.append(_forward(fronts, right_side[cells], partial[-1], parents))

        answer, above, parents_above = np.empty_like(right_side), _NO_NODES, self._levels[0][2]
        for (cells, fronts, parents), vectors in zip(
            self._levels[::-1], partial[::-1], strict=False
        ):
            _backward(fronts, vectors, above, parents_above, answer[cells])
            above, parents_above = vectors, parents
        return answer


class DenseEquations:
    """Factors a symmetric matrix in the same way. `diagonal` is what its pivots are judged by."""

    def __init__(self, matrix: Floats, diagonal: Floats) -> None:
        self._front = np.array([matrix])
        _eliminate(self._front, np.zeros_like(diagonal), DEPENDENT_PIVOT * diagonal)

    def solve(self, right_side: Floats) -> Floats:
        answer, no_parents = np.empty_like(right_side), np.zeros(1, np.int64)
        vectors = _forward(self._front, right_side, _NO_NODES, no_parents)
        _backward(self._front, vectors, _NO_NODES, no_parents, answer)
        return answer


@compiled
def _merge(children: Floats, eliminated: int, parents: Ints, n_parents: int) -> Floats:
    size = children.shape[1] - eliminated
    merged = np.zeros((n_parents, size, size))
    for child in range(len(children)):
        for row in range(size):
            for column in range(row, size):
                merged[parents[child], row, column] += children[
                    child, row + eliminated, column + eliminated
                ]
    return merged


@compiled
def _eliminate(fronts: Floats, ridge: Floats, least_pivot: Floats) -> None:
    """Leaves each pivot's reciprocal on the diagonal, or 0 where the cell is skipped."""
    size, n_pivots = fronts.shape[1], len(ridge) // len(fronts)
    for node in range(len(fronts)):
        front = fronts[node]
        for step in range(n_pivots):
            pivot = front[step, step] + ridge[node * n_pivots + step]
            if not pivot > least_pivot[node * n_pivots + step]:
                front[step, step] = 0.0
                continue
            front[step, step] = 1.0 / pivot
            for row in range(step + 1, size):
                factor = front[step, row] / pivot
                if factor != 0.0:
                    for column in range(np.uint64(row), np.uint64(size)):
                        front[row, column] -= factor * front[step, column]


@compiled
def _forward(fronts: Floats, own: Floats, below: Floats, parents: Ints) -> Floats:
    """Each node's right side after its pivots, from its own cells and its children's."""
    size, n_pivots = fronts.shape[1], len(own) // len(fronts)
    vectors = np.zeros((len(fronts), size))
    for child in range(len(below)):
        for column in range(size):
            vectors[parents[child], column] += below[child, below.shape[1] - size + column]
    for node in range(len(fronts)):
        for step in range(n_pivots):
            vectors[node, step] += own[node * n_pivots + step]
            factor = vectors[node, step] * fronts[node, step, step]
            for column in range(step + 1, size):
                vectors[node, column] -= factor * fronts[node, step, column]
    return vectors


@compiled
def _backward(fronts: Floats, vectors: Floats, above: Floats, parents: Ints, out: Floats) -> None:
    size, n_pivots = fronts.shape[1], len(out) // len(fronts)
    for node in range(len(fronts)):
        for column in range(n_pivots, size):
            vectors[node, column] = above[parents[node], column - n_pivots]
        for step in range(n_pivots - 1, -1, -1):
            rest = vectors[node, step]
            for column in range(step + 1, size):
                rest -= fronts[node, step, column] * vectors[node, column]
            out[node * n_pivots + step] = vectors[node, step] = rest * fronts[node, step, step]
