"""Bounds on a unit's weight over all zones, which tie every zone of a stratum to the others.

Classes are numbered through all of a problem's pools. Few usually reach a bound, so only those are
*held*: each adds one equation, for its total, to those of the cells.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from popsmith.core.arrays import Floats, Ints
from popsmith.core.errors import PopsmithError
from popsmith.weights.elimination import DenseEquations, NormalEquations
from popsmith.weights.problem import Bounds, Problem

# Relative; the solvers meet a held total to about 1e-11.
EXPANSION_TOLERANCE = 1e-9
# Bounds held in case they are reached: at most so many, whose classes are at this share of them.
MOST_SPARES, NEAR = 50, 0.8
MOST_HELD_BY_CELLS = 200_000_000


@dataclass(frozen=True)
class Expansion:
    problem: Problem

    @cached_property
    def pool_starts(self) -> Ints:
        return np.cumsum([0, *(pool.n_classes for pool in self.problem.pools)])

    @cached_property
    def class_of_unknown(self) -> Ints:
        firsts = self.pool_starts[self.problem.pool_of_zone]
        return np.concatenate(
            [
                np.add.outer(np.arange(block.pool.n_classes), firsts[block.zones])
                for block in self.problem.blocks
            ],
            axis=None,
        )

    def totals(self, weights: Floats) -> Floats:
        return np.bincount(self.class_of_unknown, weights).astype(float)

    def unit_bounds(self, pool: int) -> tuple[Bounds, Floats]:
        """The expansions as ratios to the units' initial weights over all zones; then those."""
        problem = self.problem
        scale = problem.zone_scale[problem.pool_of_zone == pool].sum()
        ratios = np.array([problem.bounds.min_expansion, problem.bounds.max_expansion])
        low, high = ratios / (scale or 1.0)
        return Bounds(min_ratio=low, max_ratio=high), scale * problem.pools[pool].unit_weights

    @cached_property
    def limits(self) -> Floats:
        """The least and the greatest total, by class."""
        return self._by_class(Bounds.roundable if self.problem.whole_bounds else Bounds.real)

    @cached_property
    def whole_limits(self) -> Floats:
        return self._by_class(Bounds.whole)

    def _by_class(self, limit: Callable[[Bounds, Floats], tuple[Floats, Floats]]) -> Floats:
        return np.hstack(
            [
                [pool.sum_by_class(side) for side in limit(*self.unit_bounds(index))]
                for index, pool in enumerate(self.problem.pools)
            ]
        )

    def breaches(self, weights: Floats) -> np.ndarray:
        """Whether each class's total is below its least, and whether it is above its greatest."""
        totals, (least, most) = self.totals(weights), self.limits
        slack = 1 + EXPANSION_TOLERANCE
        return np.array([totals * slack < least, totals > most * slack])

    def worth_holding(self, weights: Floats) -> np.ndarray:
        """The breaches, and a few bounds that are nearly reached: one left out costs a solve."""
        totals, (least, most) = self.totals(weights), self.limits
        with np.errstate(all="ignore"):
            nearness = np.nan_to_num([least / totals, totals / most])
        is_held = self.breaches(weights)
        nearness[is_held] = 0.0
        spares = np.argsort(-nearness, axis=None, kind="stable")[:MOST_SPARES]
        is_held.flat[spares] |= nearness.flat[spares] > NEAR
        return is_held

    def normal_solver(
        self, held: Ints, weights: Floats, ridge: Floats
    ) -> Callable[[Floats], Floats]:
        """`NormalEquations` for the cells and then the `held` classes, by a Schur complement."""
        from scipy import sparse

        problem, n_cells = self.problem, len(self.problem.targets)
        if len(held) * (len(held) + n_cells) > MOST_HELD_BY_CELLS:
            raise PopsmithError(
                f"The expansion bounds hold back {len(held):,} classes of survey households in a "
                f"solve of {n_cells:,} cells, and classes x (classes + cells) may be at most "
                f"{MOST_HELD_BY_CELLS:,}. Widen them, set `strata`, or use `min_ratio` and "
                "`max_ratio`, which bound each zone on its own."
            )
        of_cells = NormalEquations(problem, weights, ridge[:n_cells])
        classes, row_of = np.unique(held, return_inverse=True)
        rows, cells, values = self._coupling(classes, weights)
        coupling = sparse.csr_array((values, (rows, cells)), (len(classes), n_cells))[row_of]
        responses = np.column_stack([of_cells.solve(row) for row in coupling.toarray()])
        own = (held[:, None] == held) * self.totals(weights)[held] + np.diag(ridge[n_cells:])
        of_held = DenseEquations(own - coupling @ responses, own.diagonal())

        def solve(right_side: Floats) -> Floats:
            alone = of_cells.solve(right_side[:n_cells])
            prices = of_held.solve(right_side[n_cells:] - coupling @ alone)
            return np.concatenate((alone - np.einsum("ij,j", responses, prices), prices))

        return solve

    def _coupling(self, classes: Ints, weights: Floats) -> tuple[Ints, Ints, Floats]:
        """What the weights of some classes add to the cells: place in `classes`, cell, amount."""
        problem, parts = self.problem, []
        row_of_class = np.full(self.pool_starts[-1], -1)
        row_of_class[classes] = np.arange(len(classes))
        for block in problem.blocks:
            incidence = block.pool.incidence
            own = incidence.entry_rows()
            rows = row_of_class[own + self.pool_starts[problem.pool_of_zone[block.zones.start]]]
            kept = rows >= 0
            cells = problem.cell_of[block.zones][:, incidence.columns[kept]]
            amounts = block.of(weights)[own[kept]].T * incidence.values[kept]
            parts.append((np.broadcast_to(rows[kept], cells.shape), cells, amounts))
        rows, cells, amounts = (np.concatenate(p, axis=None) for p in zip(*parts, strict=True))
        return rows, cells, amounts
