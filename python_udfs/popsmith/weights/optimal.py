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
# The tolerances suit costs that lie within this factor of each other.
USUAL_SPREAD = 1e4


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
    """`exact` is the answer without expansion bounds, if a shortcut has found it."""
    result = exact or _best_weights(Rows(problem))
    if problem.bounds.across_zones and Expansion(problem).breaches(result.weights).any():
        return within_expansions(problem, result.weights)
    return result


def within_expansions(problem: Problem, similar: Floats) -> RealWeights:
    """Holds the bounds that `similar` weights come near, and more until the answer breaks none."""
    expansion = Expansion(problem)
    is_held = expansion.worth_holding(similar)
    while True:
        result = _best_weights(Rows(problem, is_held))
        if not (expansion.breaches(result.weights) & ~is_held).any():
            return result
        is_held |= expansion.worth_holding(result.weights)


def _best_weights(rows: Rows) -> RealWeights:
    problem, region = rows.problem, _region(rows)
    if not (region.free_weights.any() and rows.costs.any()):
        return RealWeights(np.clip(problem.initial_weights(), region.base, region.upper))

    allowance = ERROR_TOLERANCE * (1 + np.sum(problem.importance * np.abs(problem.targets)))
    for attempt in ATTEMPTS:
        face, inside, prices = _cheapest_face(rows, region, *attempt)
        weights = _fairest_nearest_weights(rows, face, inside, *attempt)
        cost = np.sum(rows.costs * np.abs(rows.totals(weights) - rows.targets))
        bound = _lower_bound(rows, prices, weights, region)
        if abs(cost - bound) <= allowance:
            return RealWeights(weights, prices=prices[: len(problem.targets)])
        del face, inside, weights
    raise PopsmithError(
        f"The optimal method could not prove its weights best: their error is {cost:.9g} and the "
        f"lower bound is {bound:.9g}. Targets, weights or importances that differ by many orders "
        "of magnitude cause this; bring them closer together."
    )


def _region(rows: Rows) -> Face:
    """Limits that are the same for all weights take no memory."""
    bounds, (lower, upper) = rows.problem.bounds, rows.problem.weight_limits()
    return Face(
        lower if lower.any() else np.broadcast_to(0.0, len(lower)),
        upper if bounds.has_upper else np.broadcast_to(np.inf, len(upper)),
        np.concatenate((upper > lower, rows.may_miss)),
    )


def _cheapest_face(
    rows: Rows, region: Face, tolerance: float, patience: int
) -> tuple[Face, Floats, Floats]:
    """The part of `region` where the cost is least, a point inside it, and the rows' prices."""
    # The dearest rows make up the gap, and the cheapest must be settled too.
    per_unit = (rows.costs * rows.unit_sizes)[rows.costs > 0]
    tolerance *= min(1.0, USUAL_SPREAD * per_unit.min() / per_unit.max())
    optimum = minimise(_least_cost(rows, region), tolerance, patience)
    base, is_free = region.base, region.is_free & ~optimum.at_lower
    if optimum.at_upper.any():
        base = np.where(optimum.at_upper, region.upper, base)
        is_free[: len(base)] &= ~optimum.at_upper
    return Face(base, region.upper, is_free), optimum.values, optimum.prices


def _least_cost(rows: Rows, region: Face) -> Programme:
    problem, costs, influence = rows.problem, rows.costs, np.empty(len(region.base))
    n_cells = len(problem.targets)
    likely_prices = costs.copy()
    likely_prices[n_cells:] = costs.max()
    rows.with_absolute_incidence().price(
        np.concatenate((problem.importance, likely_prices[n_cells:])), influence
    )
    # A weight that no target sees has no bearing on the error, and would drift without limit.
    in_play = region.is_free.copy()
    in_play[: len(influence)] &= influence > 0
    return Programme(
        CellEquations(rows, region.base),
        in_play,
        start=_start(rows, replace(region, is_free=in_play)),
        start_price=np.concatenate((influence, likely_prices, likely_prices)),
        cost=np.concatenate((np.zeros_like(influence), costs, costs)),
        curvature=np.empty(0),
        upper=_headroom(problem, region),
    )


def _fairest_nearest_weights(
    rows: Rows, face: Face, inside: Floats, tolerance: float, patience: int
) -> Floats:
    """On the face, minimise sum(cost x miss^2 / target), then sum((weight - initial)^2 / initial).

    Misses of a given sum have the least such squares when they are in proportion to their targets.
    """
    if not face.free_weights.any():
        return np.array(face.base)
    programme = _least_squares(rows, face, inside)
    # The gap ends at a share of the weights' own size, however high fairness has set its start.
    tolerance *= 0.1 * np.sum(inside[: len(face.base)]) / np.sum(inside * programme.start_price)
    weights = minimise(programme, tolerance, patience).values[: len(face.base)]
    del programme
    negligible = NEGLIGIBLE_WEIGHT * rows.problem.initial_weights()
    weights = face.base + np.where(weights < negligible, 0.0, weights)
    return np.where(face.upper - weights < negligible, face.upper, weights)


def _least_squares(rows: Rows, face: Face, inside: Floats) -> Programme:
    """Starts from `inside`, which already meets the equations, at prices as steep as it is there.

    From any other point, fairness would price the way to the face at many millions a unit.
    """
    initial, free, n_weights = rows.problem.initial_weights(), face.free_weights, len(face.base)
    inside *= face.is_free
    unseen = np.flatnonzero(free & (inside[:n_weights] == 0))
    inside[unseen] = np.minimum(initial[unseen], (face.upper[unseen] - face.base[unseen]) / 2)
    cost, curvature = np.zeros_like(inside), np.zeros_like(inside)
    np.divide(1.0, initial, out=curvature[:n_weights], where=free)
    curvature[n_weights:] = np.tile(_unfairness(rows), 2) * face.is_free[n_weights:]
    cost[:n_weights] = (face.base - initial) * curvature[:n_weights]
    del initial
    steepness = np.sum(np.abs(cost + curvature * inside) * inside)
    error_prices = np.tile(1 / rows.unit_sizes, 2)
    size = np.sum(inside[:n_weights]) + np.sum(inside[n_weights:] * error_prices)
    prices = np.full(len(inside), 1 + steepness / size)
    prices[n_weights:] *= error_prices
    return Programme(
        CellEquations(rows, face.base),
        face.is_free,
        cost=cost,
        curvature=curvature,
        upper=_headroom(rows.problem, face),
        start=inside,
        start_price=prices,
    )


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


def _start(rows: Rows, face: Face) -> Floats:
    """Weights above the base of about the right size, and errors that cover their miss."""
    sizes, has_target, free = rows.unit_sizes, rows.costs > 0, face.free_weights
    initial = rows.problem.initial_weights()
    supplied = np.sum((np.abs(rows.totals(initial * free)) / sizes)[has_target])
    wanted = np.sum((np.abs(rows.targets) / sizes)[has_target])
    growth = wanted / supplied if wanted and supplied else 1.0
    start = np.where(free, np.minimum(growth * initial, (face.upper - face.base) / 2), 0.0)
    miss = np.abs(rows.totals(face.base + start) - rows.targets)
    miss += 0.1 * np.abs(rows.targets) + 0.1 * sizes
    return np.concatenate((start, miss, miss))
