"""Generalised raking: Newton's method on the dual, which has one multiplier per cell."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from popsmith.core.arrays import Floats
from popsmith.core.compiling import compiled
from popsmith.core.progress import progress
from popsmith.weights.calibration import distances
from popsmith.weights.calibration.convergence import (
    Iteration,
    judge,
    judge_weights,
    limits_with_empty_cells,
)
from popsmith.weights.cell_sums import cell_totals, price_unknowns
from popsmith.weights.elimination import NormalEquations
from popsmith.weights.problem import Problem, RealWeights

HARD_TOLERANCE = 1e-10
EXACT, QUICK_STEPS = 1e-11, 12
# The shortcut needs twice the memory of the solve that it may spare.
MOST_QUICK_UNKNOWNS = 20_000_000
# A weight at its bound keeps this much of its slope, so that a later step can free it.
LEAST_SLOPE = 1e-9
LINE_SEARCH_TRIALS = 80
# A step is long enough once the dual's slope along it has shrunk to this share.
SLOPE_LEFT = 0.5
# Weights that move less than this, relatively, have stopped.
STALLED = 1e-14
# Where targets cannot all be met, a miss of this share costs as much as a multiplier of 1.
GIVE = 1e-3


def linear_weights(problem: Problem, iteration: Iteration) -> RealWeights:
    """The regression estimator's weights, which may be negative."""
    lower, upper = limits_with_empty_cells(problem)
    lower = np.where(upper > lower, -np.inf, lower)
    curve = Curve(distances.linear, problem.initial_weights(), lower, upper)
    return _calibrate(problem, iteration, curve)


def truncated_weights(problem: Problem, iteration: Iteration) -> RealWeights:
    return _calibrate(problem, iteration, _bounded(problem, distances.linear))


def raking_weights(problem: Problem, iteration: Iteration) -> RealWeights:
    return _calibrate(problem, iteration, _bounded(problem, distances.raking))


def logit_weights(problem: Problem, iteration: Iteration) -> RealWeights:
    distance = distances.logit(problem.bounds.min_ratio, problem.bounds.max_ratio)
    return _calibrate(problem, iteration, _bounded(problem, distance))


def exact_weights(problem: Problem) -> RealWeights | None:
    """The nearest weights in chi-square that meet every target, if a few steps find them."""
    if problem.n_unknowns > MOST_QUICK_UNKNOWNS:
        return None
    curve = _bounded(problem, distances.linear)
    if not _is_consistent(problem, curve):
        return None
    tolerance = np.full(len(problem.targets), EXACT)
    weights, _, is_exact = solve_dual(problem, curve, tolerance, QUICK_STEPS)
    return RealWeights(weights) if is_exact else None


def meet_hard_totals(problem: Problem, weights: Floats) -> Floats:
    """Rakes the weights to the hard totals alone, within the bounds."""
    if not problem.is_hard.any():
        return weights
    hard_only = replace(problem, importance=problem.is_hard.astype(float))
    tolerance = np.full(len(problem.targets), HARD_TOLERANCE)
    if judge_weights(hard_only, weights, tolerance, 0).converged:
        return weights
    # Targets of 0 may have emptied a zone that its total fills, so no weight starts at 0.
    start = np.maximum(weights, 1e-12 * problem.initial_weights())
    curve = Curve(distances.raking, start, *problem.weight_limits())
    return solve_dual(hard_only, curve, tolerance, max_iterations=200).weights


@dataclass(frozen=True)
class Curve:
    """Weights as a function of u."""

    distance: distances.Distance
    initial: Floats
    lower: Floats
    upper: Floats

    def at(self, u: Floats) -> tuple[Floats, Floats]:
        """The weights and their slopes."""
        return _clip(*self.distance(u), self.initial, self.lower, self.upper)

    def normal_solver(
        self, problem: Problem, weights: Floats, slopes: Floats, ridge: Floats
    ) -> Callable[[Floats], Floats]:
        """Gives the Newton step from a point of the curve."""
        return NormalEquations(problem, slopes, ridge).solve


class Outcome(NamedTuple):
    weights: Floats
    iterations: int
    converged: bool


@compiled
def _clip(
    g: Floats, slope: Floats, initial: Floats, lower: Floats, upper: Floats
) -> tuple[Floats, Floats]:
    weights, slopes = np.empty_like(g), np.empty_like(g)
    for i in range(len(g)):
        unbounded = initial[i] * g[i]
        weights[i] = np.minimum(np.maximum(unbounded, lower[i]), upper[i])
        own = np.maximum(slope[i] if weights[i] == unbounded else 0.0, LEAST_SLOPE)
        slopes[i] = initial[i] * own if lower[i] < upper[i] else 0.0
    return weights, slopes


@compiled
def _has_stalled(weights: Floats, previous: Floats) -> bool:
    for i in range(len(weights)):
        if not abs(weights[i] - previous[i]) <= STALLED * abs(previous[i]):
            return False
    return True


def _bounded(problem: Problem, distance: distances.Distance) -> Curve:
    return Curve(distance, problem.initial_weights(), *limits_with_empty_cells(problem))


def _is_consistent(problem: Problem, curve: Curve) -> bool:
    """Whether any weights, negative ones too, meet the targets. One step shows it."""
    slopes = curve.initial * (curve.upper > curve.lower)
    shortfall = problem.targets - cell_totals(problem, curve.lower)
    change = np.empty_like(slopes)
    step = NormalEquations(problem, slopes, np.zeros_like(shortfall)).solve(shortfall)
    price_unknowns(problem, step, change)
    tolerance = np.full(len(shortfall), 1e-6)
    return judge_weights(problem, curve.lower + slopes * change, tolerance, 1).converged


def _calibrate(problem: Problem, iteration: Iteration, curve: Curve) -> RealWeights:
    tolerance = np.where(problem.is_hard, HARD_TOLERANCE, iteration.tolerance)
    weights, iterations, converged = solve_dual(problem, curve, tolerance, iteration.max_iterations)
    if not converged:
        # The multipliers have run off. Letting soft targets give keeps them, and the error, small.
        size = np.maximum(np.abs(problem.targets), problem.unit_sizes) * problem.unit_sizes
        ridge = np.where(problem.is_hard, 0.0, GIVE * size)
        eased = solve_dual(problem, curve, tolerance, iteration.max_iterations, ridge).weights
        weights = min(weights, eased, key=lambda w: _error(problem, cell_totals(problem, w)))
    weights = meet_hard_totals(problem, weights)
    return RealWeights(weights, convergence=judge_weights(problem, weights, tolerance, iterations))


def _error(problem: Problem, achieved: Floats) -> float:
    return float(np.sum(problem.costs * np.abs(achieved - problem.targets)))


def solve_dual(
    problem: Problem,
    curve: Curve,
    tolerance: Floats,
    max_iterations: int,
    ridge: Floats | None = None,
) -> Outcome:
    """The weights that converge, or else those with the least error.

    With `ridge`, each cell settles for missing its target by that much per unit of its multiplier.
    """
    u, change = np.zeros_like(curve.initial), np.empty_like(curve.initial)
    weights, slopes = curve.at(u)
    best, least_error = weights, np.inf
    multipliers = np.zeros_like(problem.targets)
    ridge = np.zeros_like(multipliers) if ridge is None else ridge
    for iterations in range(max_iterations + 1):
        progress(f"real weights, iteration {iterations} of at most {max_iterations}")
        achieved = cell_totals(problem, weights)
        eased = achieved + ridge * multipliers
        if judge(problem, eased, tolerance, iterations).converged:
            return Outcome(weights, iterations, True)
        if (error := _error(problem, achieved)) < least_error:
            best, least_error = weights, error
        if iterations == max_iterations:
            break

        shortfall = problem.targets - eased
        step = curve.normal_solver(problem, weights, slopes, ridge)(shortfall)
        price_unknowns(problem, step, change)
        descent, stiffness = float(np.sum(step * shortfall)), float(np.sum(ridge * step**2))
        previous = weights
        length, (weights, slopes) = _line_search(curve, u, change, weights, descent, stiffness)
        u += length * change
        multipliers += length * step
        if _has_stalled(weights, previous):
            break
    return Outcome(best, iterations, False)


def _line_search(
    curve: Curve, u: Floats, change: Floats, weights: Floats, descent: float, stiffness: float
) -> tuple[float, tuple[Floats, Floats]]:
    """The step's length, and the curve there.

    Bisects on the convex dual's slope, which starts at -descent and rises along the step.
    """
    short, long, length = 0.0, 1.0, 1.0
    for _ in range(LINE_SEARCH_TRIALS):
        there = curve.at(u + length * change)
        slope = np.sum(change * (there[0] - weights)) + length * stiffness - descent
        if abs(slope) <= SLOPE_LEFT * descent or (slope < 0 and length == 1):
            return length, there
        short, long = (length, long) if slope < 0 else (short, length)
        length = (short + long) / 2
    return short, curve.at(u + short * change)
