"""Solves the normal equations of nested zones in time linear in the number of zones.

A zone's cells meet those of other zones only through its parents. So each zone eliminates its own
cells from a small dense matrix and hands what remains to its parent, level by level.
"""

import numpy as np

from popsmith.arrays import Floats, Ints, compiled
from popsmith.reweight.cell_sums import zone_cross_products
from popsmith.reweight.problem import Problem

# A pivot this small beside its diagonal is rounding noise: the cell is implied by earlier ones.
DEPENDENT_PIVOT = 1e-13


class NormalEquations:
    """Factors `A diag(weights) A' + diag(ridge)`. Cells without a target get the answer 0."""

    def __init__(self, problem: Problem, weights: Floats, ridge: Floats) -> None:
        self._tiers = problem.tiers
        self._fronts: list[Floats] = []
        self._parents: list[Ints] = []

        fronts = zone_cross_products(problem, weights)
        diagonal = problem.sum_by_cell(np.einsum("zkk->zk", fronts)) + ridge
        least_pivot = np.where(problem.importance > 0, DEPENDENT_PIVOT * diagonal, np.inf)
        node_of_zone, eliminated = np.arange(problem.n_zones), 0
        for tier in problem.tiers:
            parents = np.empty(len(fronts), np.int64)
            parents[node_of_zone] = tier.node_of_zone
            fronts = _merge(fronts, eliminated, parents, tier.n_nodes)
            shape = (tier.n_nodes, tier.n_controls)
            _eliminate(
                fronts, ridge[tier.cells].reshape(shape), least_pivot[tier.cells].reshape(shape)
            )
            self._fronts.append(fronts)
            self._parents.append(parents)
            node_of_zone, eliminated = tier.node_of_zone, tier.n_controls

    def solve(self, right_side: Floats) -> Floats:
        partial: list[Floats] = []
        for index, (tier, fronts) in enumerate(zip(self._tiers, self._fronts, strict=True)):
            vectors = np.zeros(fronts.shape[:2])
            if index:
                handed_up = partial[-1][:, self._tiers[index - 1].n_controls :]
                np.add.at(vectors, self._parents[index], handed_up)
            vectors[:, : tier.n_controls] += right_side[tier.cells].reshape(len(fronts), -1)
            _forward(fronts, tier.n_controls, vectors)
            partial.append(vectors)

        answer = np.empty_like(right_side)
        for index in reversed(range(len(self._tiers))):
            tier, vectors = self._tiers[index], partial[index]
            if index + 1 < len(partial):
                vectors[:, tier.n_controls :] = partial[index + 1][self._parents[index + 1]]
            _backward(self._fronts[index], tier.n_controls, vectors)
            answer[tier.cells] = vectors[:, : tier.n_controls].ravel()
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
    size = fronts.shape[1]
    for node in range(len(fronts)):
        front = fronts[node]
        for step in range(ridge.shape[1]):
            pivot = front[step, step] + ridge[node, step]
            if not pivot > least_pivot[node, step]:
                front[step, step] = 0.0
                continue
            front[step, step] = 1.0 / pivot
            for row in range(step + 1, size):
                factor = front[step, row] / pivot
                if factor != 0.0:
                    source, target = front[step, row:], front[row, row:]
                    for column in range(len(target)):
                        target[column] -= factor * source[column]


@compiled
def _forward(fronts: Floats, n_pivots: int, vectors: Floats) -> None:
    for node in range(len(fronts)):
        for step in range(n_pivots):
            factor = vectors[node, step] * fronts[node, step, step]
            for column in range(step + 1, fronts.shape[1]):
                vectors[node, column] -= factor * fronts[node, step, column]


@compiled
def _backward(fronts: Floats, n_pivots: int, vectors: Floats) -> None:
    for node in range(len(fronts)):
        for step in range(n_pivots - 1, -1, -1):
            rest = vectors[node, step]
            for column in range(step + 1, fronts.shape[1]):
                rest -= fronts[node, step, column] * vectors[node, column]
            vectors[node, step] = rest * fronts[node, step, step]
