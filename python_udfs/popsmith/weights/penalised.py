"""The `penalised` method, for targets that are estimates.

    minimise  sum(w log(w / initial) - w)  +  sum(miss^2 / (2 leeway))

A cell's leeway is in proportion to its variance, and 0 for a hard total. This is raking in which
each cell settles for a miss of its leeway times its multiplier, so raking's solver finds it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from popsmith.core.arrays import Floats
from popsmith.core.errors import PopsmithError
from popsmith.weights.calibration import distances
from popsmith.weights.calibration.convergence import cell_scales
from popsmith.weights.calibration.newton import HARD_TOLERANCE, Curve, solve_dual
from popsmith.weights.cell_sums import cell_totals
from popsmith.weights.expansion import Expansion
from popsmith.weights.problem import Problem, RealWeights

TOLERANCE, MOST_STEPS = 1e-6, 300
# Of the initial weight. Targets far out of reach would drive a weight below the smallest number.
LEAST_RATIO = 1e-12
# Halvings of the interval in which a class's own multiplier lies, to the last bit.
BISECTIONS, LARGEST_MULTIPLIER = 64, 1000.0


def penalised_weights(problem: Problem) -> RealWeights:
    """Hard totals that cannot be met are left for the caller to name."""
    initial, (lower, upper) = problem.initial_weights(), problem.weight_limits()
    parts = (distances.raking, initial, lower, upper)
    curve = _HeldCurve(*parts, Expansion(problem)) if problem.bounds.across_zones else Curve(*parts)
    tolerance = np.where(problem.is_hard, HARD_TOLERANCE, TOLERANCE)
    weights, steps, converged = solve_dual(problem, curve, tolerance, MOST_STEPS, problem.leeway)
    misses = np.abs(cell_totals(problem, weights) - problem.targets) / cell_scales(problem)
    if not converged and not (misses[problem.is_hard] > TOLERANCE).any():
        raise PopsmithError(
            f"Method 'penalised' has not converged after {steps} steps. Targets that lie very many "
            "standard errors out of reach cause this: check them, or lower `strength`."
        )
    return RealWeights(np.maximum(weights, np.minimum(LEAST_RATIO * initial, upper)))


@dataclass(frozen=True)
class _HeldCurve(Curve):
    """A class that would break an expansion bound gets a multiplier that holds it there."""

    expansion: Expansion

    def at(self, u: Floats) -> tuple[Floats, Floats]:
        weights, slopes = super().at(u)
        totals = self.expansion.totals(weights)
        wanted = np.clip(totals, *self.expansion.limits)
        own = np.flatnonzero((wanted != totals)[self.expansion.class_of_unknown])
        classes = self.expansion.class_of_unknown[own]
        part = Curve(self.distance, self.initial[own], self.lower[own], self.upper[own])
        shift, stride = np.zeros_like(totals), LARGEST_MULTIPLIER
        for _ in range(BISECTIONS if len(own) else 0):
            shift += stride * np.sign(wanted - totals)
            weights[own], slopes[own] = part.at(u[own] + shift[classes])
            totals = np.bincount(classes, weights[own], len(totals)).astype(float)
            stride /= 2
        return weights, slopes

    def normal_solver(
        self, problem: Problem, weights: Floats, slopes: Floats, ridge: Floats
    ) -> Callable[[Floats], Floats]:
        is_held = np.isclose(self.expansion.totals(weights), self.expansion.limits, 1e-10, 0)
        held = np.flatnonzero(is_held.any(axis=0) & (self.expansion.totals(weights) > 0))
        if not len(held):
            return super().normal_solver(problem, weights, slopes, ridge)
        none = np.zeros(len(held))
        solve = self.expansion.normal_solver(held, slopes, np.concatenate((ridge, none)))
        return lambda shortfall: solve(np.concatenate((shortfall, none)))[: len(shortfall)]
