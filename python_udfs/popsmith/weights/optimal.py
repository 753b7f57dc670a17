"""The `optimal` method: the least total absolute error, fairly shared, by the nearest weights.

A linear programme finds the least error. Its solution tells which weights and errors stay at a
bound in every solution that has that error. The other two aims are then pursued over the rest, so
neither can cost any error.
"""

from dataclasses import dataclass, replace

import numpy as np

from popsmith.core.arrays import Bools, Floats
from popsmith.core.errors import PopsmithError
from popsmith.weights.cell_equations import CellEquations, Rows
from popsmith.weights.expansion import Expansion
from popsmith.weights.interior_point import Programme, minimise
from popsmith.weights.problem import Problem, RealWeights

# Gap tolerance and patience, tried in turn until the weights are proven to have the least error.
# A stall is mostly rounding error taking over, but near ties among bounded weights also cause one.
ATTEMPTS = ((1e-11, 6), (1e-11, 60), (1e-13, 6), (1e-9, 6), (1e-15, 6), (1e-13, 60))
# Of the summed targets: how far the error may lie above its lower bound.
ERROR_TOLERANCE = 1e-9
# Of the initial weight. The solver only approaches a bound; nearer than this is on it.
NEGLIGIBLE_WEIGHT = 1e-9
# How much more sharing the misses counts than the distance. One solve then serves both aims, and
# the distance moves a miss by a few millionths of its target. More would cost it digits.
FAIRNESS = 1e6


@dataclass(frozen=True)
class Face:
    """A part of the feasible region: the variables of `CellEquations` that may move."""

    base: Floats  # by unknown: the fixed weight, or the lower bound of a free one
    upper: Floats
    is_free: Bools

    @property
    def free_weights(self) -> Bools:
        return self.is_free[: len(self.base)]


def optimal_weights(problem: Problem, exact: RealWeights | None = None) -> RealWeights:
    """`exact` is the answer without expansion bounds, if a shortcut has found it.

    Solves again, holding more of those bounds each time, until the weights break none.
    """
    result = exact or _best_weights(Rows(problem))
    if problem.bounds.across_zones:
        expansion = Expansion(problem)
        is_held = np.zeros(expansion.limits.shape, bool)
        while (breaches := expansion.breaches(result.weights) & ~is_held).any():
            is_held |= breaches
            result = _best_weights(Rows(problem, is_held))
    return result


def _best_weights(rows: Rows) -> RealWeights:
    problem = rows.problem
    initial = problem.initial_weights()
    lower, upper = problem.weight_limits()
    region = Face(lower, upper, np.concatenate((upper > lower, rows.may_miss)))
    if not (region.free_weights.any() and rows.costs.any()):
        return RealWeights(np.clip(initial, lower, upper))

    allowance = ERROR_TOLERANCE * (1 + np.sum(problem.importance * np.abs(problem.targets)))
    for attempt in ATTEMPTS:
        face, prices = _cheapest_face(rows, initial, region, *attempt)
        weights = _fairest_nearest_weights(rows, initial, face, *attempt)
        cost = np.sum(rows.costs * np.abs(rows.totals(weights) - rows.targets))
        bound = _lower_bound(rows, prices, weights, region)
        if abs(cost - bound) <= allowance:
            return RealWeights(weights, prices=prices[: len(problem.targets)])
    raise PopsmithError(
        f"The optimal method could not prove its weights best: their error is {cost:.9g} and the "
        f"lower bound is {bound:.9g}. Targets, weights or importances that differ by many orders "
        "of magnitude cause this; bring them closer together."
    )


def _cheapest_face(
    rows: Rows, initial: Floats, region: Face, tolerance: float, patience: int
) -> tuple[Face, Floats]:
    """The part of `region` where the cost is least, and the rows' prices there."""
    problem, costs, influence = rows.problem, rows.costs, np.empty_like(initial)
    n_cells = len(problem.targets)
    likely_prices = costs.copy()
    likely_prices[n_cells:] = costs.max()
    rows.with_absolute_incidence().price(
        np.concatenate((problem.importance, likely_prices[n_cells:])), influence
    )
    # A weight that no target sees has no bearing on the error, and would drift without limit.
    in_play = region.is_free.copy()
    in_play[: len(initial)] &= influence > 0
    playing = replace(region, is_free=in_play)

    start, miss = _start(rows, initial, playing)
    optimum = minimise(
        Programme(
            CellEquations(rows, region.base),
            in_play,
            cost=np.concatenate((np.zeros_like(initial), costs, costs)),
            curvature=np.empty(0),
            upper=_headroom(problem, region),
            start=np.concatenate((start, miss, miss)),
            start_price=np.concatenate((influence, likely_prices, likely_prices)),
        ),
        tolerance,
        patience,
    )
    base = np.where(optimum.at_upper[: len(initial)], region.upper, region.base)
    is_free = region.is_free & ~(optimum.at_lower | optimum.at_upper)
    return Face(base, region.upper, is_free), optimum.prices


def _fairest_nearest_weights(
    rows: Rows, initial: Floats, face: Face, tolerance: float, patience: int
) -> Floats:
    """On the face, minimise sum(cost x miss^2 / target), then sum((weight - initial)^2 / initial).

    Misses of a given sum have the least such squares when they are in proportion to their targets.
    """
    free = face.free_weights
    if not free.any():
        return face.base
    start, miss = _start(rows, initial, face)
    curvature = np.divide(1.0, initial, out=np.zeros_like(initial), where=free)
    unfairness = np.tile(_unfairness(rows), 2) * face.is_free[len(initial) :]
    error_price = np.tile(1 / rows.unit_sizes, 2)
    growth = max(1.0, float(np.sum(start[free]) / np.sum(initial[free])))
    # Fairness has high prices, which the iteration would take long to climb to.
    headstart = FAIRNESS**0.5 if unfairness.any() else 1.0
    price = 10 * growth * headstart
    optimum = minimise(
        Programme(
            CellEquations(rows, face.base),
            face.is_free,
            cost=np.concatenate(((face.base - initial) * curvature, np.zeros_like(error_price))),
            curvature=np.concatenate((curvature, unfairness)),
            upper=_headroom(rows.problem, face),
            start=np.concatenate((start, miss, miss)),
            start_price=price * np.concatenate((np.ones_like(start), error_price)),
        ),
        tolerance / 100 / headstart,
        patience,
    )
    weights = face.base + optimum.values[: len(initial)]
    negligible = NEGLIGIBLE_WEIGHT * initial
    weights = np.where(weights - face.base < negligible, face.base, weights)
    return np.where(face.upper - weights < negligible, face.upper, weights)


def _unfairness(rows: Rows) -> Floats:
    """The curvature of each row's miss. A target of 0 counts as a hundredth of a unit."""
    per_unit = rows.costs * rows.unit_sizes
    size = np.maximum(np.abs(rows.targets), 0.01 * rows.unit_sizes)
    return np.asarray(FAIRNESS * rows.costs / np.median(per_unit[per_unit > 0]) / size)


def _lower_bound(rows: Rows, prices: Floats, weights: Floats, region: Face) -> float:
    """The Lagrangian bound on the cost at these prices."""
    prices = np.clip(prices, *rows.price_limits)
    gain = np.empty_like(weights)
    rows.price(prices, gain)
    # Without an upper bound any gain is rounding error, and is charged at the solution's size.
    most = np.where(np.isfinite(region.upper), region.upper, 2 * weights)
    best_gain = np.sum(gain * np.where(gain > 0, most, region.base))
    return float(np.sum(prices * rows.targets) - best_gain)


def _headroom(problem: Problem, face: Face) -> Floats:
    return face.upper - face.base if problem.bounds.has_upper else np.empty(0)


def _start(rows: Rows, initial: Floats, face: Face) -> tuple[Floats, Floats]:
    """Weights above the base of about the right size, and errors that cover their miss."""
    sizes, has_target, free = rows.unit_sizes, rows.costs > 0, face.free_weights
    supplied = np.sum((np.abs(rows.totals(initial * free)) / sizes)[has_target])
    wanted = np.sum((np.abs(rows.targets) / sizes)[has_target])
    growth = wanted / supplied if wanted and supplied else 1.0
    start = np.where(free, np.minimum(growth * initial, (face.upper - face.base) / 2), 0.0)
    miss = np.abs(rows.totals(face.base + start) - rows.targets)
    return start, miss + 0.1 * np.abs(rows.targets) + 0.1 * sizes
