"""The `optimal` method: the least total absolute error, then the least chi-square distance.

A linear programme finds the least error. Its solution tells which weights and errors stay at a
bound in every solution that has that error. The chi-square distance is then minimised over the
others, so no trade-off between the two aims has to be tuned.
"""

from dataclasses import dataclass, replace

import numpy as np

from popsmith.core.arrays import Bools, Floats
from popsmith.core.errors import PopsmithError
from popsmith.weights.cell_equations import CellEquations
from popsmith.weights.cell_sums import cell_totals, price_unknowns
from popsmith.weights.interior_point import Programme, minimise
from popsmith.weights.problem import Problem, RealWeights

# Tried in turn until the weights are proven to have the least error.
GAP_TOLERANCES = (1e-11, 1e-13, 1e-9, 1e-15)
# Of the summed targets: how far the error may lie above its lower bound.
ERROR_TOLERANCE = 1e-9
# Of the initial weight. The solver only approaches a bound; nearer than this is on it.
NEGLIGIBLE_WEIGHT = 1e-9


@dataclass(frozen=True)
class Face:
    """A part of the feasible region: the variables of `CellEquations` that may move."""

    base: Floats  # by unknown: the fixed weight, or the lower bound of a free one
    upper: Floats
    is_free: Bools

    @property
    def free_weights(self) -> Bools:
        return self.is_free[: len(self.base)]


def optimal_weights(problem: Problem) -> RealWeights:
    initial = problem.initial_weights()
    lower, upper = problem.weight_limits()
    has_target = problem.costs > 0
    region = Face(lower, upper, np.concatenate((upper > lower, has_target, has_target)))
    if not (region.free_weights.any() and has_target.any()):
        return RealWeights(np.clip(initial, lower, upper))

    allowance = ERROR_TOLERANCE * (1 + np.sum(problem.importance * np.abs(problem.targets)))
    for tolerance in GAP_TOLERANCES:
        face, prices = _cheapest_face(problem, initial, region, tolerance)
        weights = _nearest_weights(problem, initial, face, tolerance)
        achieved = cell_totals(problem, weights)
        cost = np.sum(problem.costs * np.abs(achieved - problem.targets))
        bound = _lower_bound(problem, prices, weights, region)
        if abs(cost - bound) <= allowance:
            return RealWeights(weights, prices=prices)
    raise PopsmithError(
        f"The optimal method could not prove its weights best: their error is {cost:.9g} and the "
        f"lower bound is {bound:.9g}. Targets, weights or importances that differ by many orders "
        "of magnitude cause this; bring them closer together."
    )


def _cheapest_face(
    problem: Problem, initial: Floats, region: Face, tolerance: float
) -> tuple[Face, Floats]:
    """The part of `region` where the cost is least, and the cell prices there."""
    costs, influence = problem.costs, np.empty_like(initial)
    price_unknowns(problem.with_absolute_incidence(), problem.importance, influence)
    # A weight that no target sees has no bearing on the error, and would drift without limit.
    in_play = region.is_free.copy()
    in_play[: len(initial)] &= influence > 0
    playing = replace(region, is_free=in_play)

    start, miss = _start(problem, initial, playing)
    optimum = minimise(
        Programme(
            CellEquations(problem, region.base),
            in_play,
            cost=np.concatenate((np.zeros_like(initial), costs, costs)),
            curvature=np.empty(0),
            upper=_headroom(problem, region),
            start=np.concatenate((start, miss, miss)),
            start_price=np.concatenate((influence, costs, costs)),
        ),
        tolerance,
    )
    base = np.where(optimum.at_upper[: len(initial)], region.upper, region.base)
    is_free = region.is_free & ~(optimum.at_lower | optimum.at_upper)
    return Face(base, region.upper, is_free), optimum.prices


def _nearest_weights(problem: Problem, initial: Floats, face: Face, tolerance: float) -> Floats:
    """Minimise sum((weight - initial)^2 / initial) on the face."""
    free = face.free_weights
    if not free.any():
        return face.base
    start, miss = _start(problem, initial, face)
    curvature = np.divide(1.0, initial, out=np.zeros_like(initial), where=free)
    error_price = np.tile(1 / problem.unit_sizes, 2)
    growth = max(1.0, float(np.sum(start[free]) / np.sum(initial[free])))
    optimum = minimise(
        Programme(
            CellEquations(problem, face.base),
            face.is_free,
            cost=np.concatenate(((face.base - initial) * curvature, np.zeros_like(error_price))),
            curvature=curvature,
            upper=_headroom(problem, face),
            start=np.concatenate((start, miss, miss)),
            start_price=10 * growth * np.concatenate((np.ones_like(start), error_price)),
        ),
        tolerance / 100,
    )
    weights = face.base + optimum.values[: len(initial)]
    negligible = NEGLIGIBLE_WEIGHT * initial
    weights = np.where(weights - face.base < negligible, face.base, weights)
    return np.where(face.upper - weights < negligible, face.upper, weights)


def _lower_bound(problem: Problem, prices: Floats, weights: Floats, region: Face) -> float:
    """The Lagrangian bound on the cost at these cell prices."""
    prices = np.clip(prices, -problem.costs, problem.costs)
    gain = np.empty_like(weights)
    price_unknowns(problem, prices, gain)
    # Without an upper bound any gain is rounding error, and is charged at the solution's size.
    most = np.where(np.isfinite(region.upper), region.upper, 2 * weights)
    best_gain = np.sum(gain * np.where(gain > 0, most, region.base))
    return float(np.sum(prices * problem.targets) - best_gain)


def _headroom(problem: Problem, face: Face) -> Floats:
    return face.upper - face.base if problem.bounds.has_upper else np.empty(0)


def _start(problem: Problem, initial: Floats, face: Face) -> tuple[Floats, Floats]:
    """Weights above the base of about the right size, and errors that cover their miss."""
    sizes, has_target, free = problem.unit_sizes, problem.costs > 0, face.free_weights
    supplied = np.sum((np.abs(cell_totals(problem, initial * free)) / sizes)[has_target])
    wanted = np.sum((np.abs(problem.targets) / sizes)[has_target])
    growth = wanted / supplied if wanted and supplied else 1.0
    start = np.where(free, np.minimum(growth * initial, (face.upper - face.base) / 2), 0.0)
    miss = np.abs(cell_totals(problem, face.base + start) - problem.targets)
    return start, miss + 0.1 * np.abs(problem.targets) + 0.1 * sizes
