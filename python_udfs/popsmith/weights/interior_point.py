"""Mehrotra's predictor-corrector method for a separable quadratic or linear programme.

    minimise  cost . v + curvature . v^2 / 2   subject to  A v = b,  0 <= v <= upper

An interior-point method needs about the same few iterations however many zones there are and
however their controls contradict each other, which active-set methods do not. Its time goes to
passes over the variables, so each step of an iteration is one compiled loop.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from popsmith.core.arrays import Bools, Floats
from popsmith.core.compiling import compiled, subroutine
from popsmith.core.progress import progress

MOST_ITERATIONS = 500
# The slack of a fixed variable: 0 in any sum, but safe to divide by.
FIXED_SLACK = 1e-200


class Constraints(Protocol):
    """The matrix A and the right side b."""

    right_side: Floats

    def times(self, values: Floats) -> Floats: ...

    def transpose_times(self, prices: Floats, out: Floats) -> None: ...

    def normal_solver(self, weights: Floats) -> Callable[[Floats], Floats]: ...


@dataclass(frozen=True)
class Programme:
    constraints: Constraints
    is_free: Bools  # the others stay 0
    cost: Floats
    curvature: Floats  # of the leading variables, like the next; empty for a linear programme
    upper: Floats
    start: Floats  # strictly inside the bounds
    start_price: Floats  # the likely size of each variable's reduced cost


@dataclass(frozen=True)
class Optimum:
    values: Floats
    prices: Floats  # by constraint
    at_lower: Bools
    at_upper: Bools


class _Side(NamedTuple):
    """All lower bounds, or all upper bounds."""

    slack: Floats
    dual: Floats
    share: Floats  # slack x dual shrinks in proportion to its start, as weights differ widely
    aim: Floats  # for slack x dual, after the step
    is_tight: Bools


class _Iterate(NamedTuple):
    lower: _Side  # its slacks are the variables themselves
    upper: _Side
    is_free: Bools
    curvature: Floats
    gradient: Floats  # of the objective, less the constraints' prices
    give: Floats  # how far a variable moves per unit of pull
    pull: Floats
    scratch: Floats
    step: Floats


@np.errstate(all="ignore")
def minimise(programme: Programme, gap_tolerance: float, patience: int) -> Optimum:
    """Iterate until the duality gap has shrunk by `gap_tolerance`, or for `patience` has not."""
    constraints, point = programme.constraints, _first_iterate(programme)
    prices = np.zeros_like(constraints.right_side)
    first_gap = gap = float(point.lower.share.sum() + point.upper.share.sum())
    infeasibility, best, stalled = 1.0, np.inf, 0

    for step in range(1, MOST_ITERATIONS + 1):
        progress(f"real weights, step {step}, gap {gap / first_gap:.0e} of {gap_tolerance:.0e}")
        _linearise(point)
        solve = constraints.normal_solver(point.give)
        for is_corrector in (False, True):
            price_step = solve(constraints.right_side - constraints.times(point.scratch))
            constraints.transpose_times(price_step, point.scratch)
            primal, dual, predicted = _find_step(point, is_corrector)
            if not is_corrector:
                _aim(point, min(1.0, max(predicted, 0.0) / gap) ** 3 * gap / first_gap)
        if not (np.isfinite(predicted) and primal > 0 and dual > 0):
            break

        caution = 1 - min(0.01, max(1e-4, gap / first_gap))
        primal, dual = min(1.0, caution * primal), min(1.0, caution * dual)
        gap = _advance(point, primal, dual)
        prices += dual * price_step

        infeasibility *= 1 - min(primal, dual)
        distance = max(gap / first_gap, infeasibility)
        best, stalled = (distance, 0) if distance < 0.9 * best else (best, stalled + 1)
        if distance <= gap_tolerance or (stalled >= patience and distance < 1e-8):
            break

    at_upper = np.zeros_like(programme.is_free)
    at_upper[: len(programme.upper)] = point.upper.is_tight
    return Optimum(point.lower.slack * programme.is_free, prices, point.lower.is_tight, at_upper)


def _first_iterate(programme: Programme) -> _Iterate:
    free, start = programme.is_free, programme.start

    def side(slack: Floats) -> _Side:
        own = free[: len(slack)]
        slack, dual = np.where(own, slack, FIXED_SLACK), programme.start_price[: len(slack)] * own
        return _Side(slack, dual, slack * dual, np.zeros_like(slack), np.zeros_like(own))

    gradient, n_curved = programme.cost.copy(), len(programme.curvature)
    gradient[:n_curved] += programme.curvature * start[:n_curved]
    lower, upper = side(start), side(programme.upper - start[: len(programme.upper)])
    work = (np.zeros_like(start) for _ in range(4))
    return _Iterate(lower, upper, free, programme.curvature, gradient, *work)


@compiled
def _linearise(point: _Iterate) -> None:
    """Leaves in `scratch` where the variables would go if no price changed."""
    lower, upper, is_free, curvature, gradient, give, _, scratch, _ = point
    for i in range(len(give)):
        if is_free[i]:
            stiffness = lower.dual[i] + (curvature[i] * lower.slack[i] if i < len(curvature) else 0)
            if i < len(upper.slack):
                stiffness += lower.slack[i] * upper.dual[i] / upper.slack[i]
            give[i] = lower.slack[i] / stiffness
        scratch[i] = lower.slack[i] - give[i] * gradient[i]


@subroutine
def _dual_step(slack: float, dual: float, aim: float, move: float) -> float:
    return (aim - dual * move) / slack - dual


@compiled
def _find_step(point: _Iterate, is_corrector: bool) -> tuple[float, float, float]:
    """From the prices in `scratch`: how far the primal and dual can go, and the gap there."""
    pull = point.pull if is_corrector else point.gradient
    give, priced, step = point.give, point.scratch, point.step
    for i in range(len(step)):
        step[i] = give[i] * (priced[i] - pull[i])

    primal = dual = 2.0
    gap = by_primal = by_dual = by_both = 0.0
    for side, sign in ((point.lower, 1.0), (point.upper, -1.0)):
        slacks, duals, aims = side.slack, side.dual, side.aim
        for i in range(len(slacks)):
            move = sign * step[i]
            change = _dual_step(slacks[i], duals[i], aims[i] if is_corrector else 0.0, move)
            if slacks[i] + primal * move < 0.0:
                primal = -slacks[i] / move
            if duals[i] + dual * change < 0.0:
                dual = -duals[i] / change
            gap += slacks[i] * duals[i]
            by_primal += move * duals[i]
            by_dual += slacks[i] * change
            by_both += move * change
    if len(point.curvature):
        primal = dual = min(primal, dual)
    p, d = min(primal, 1.0), min(dual, 1.0)
    return primal, dual, gap + p * by_primal + d * by_dual + p * d * by_both


@compiled
def _aim(point: _Iterate, centring: float) -> None:
    """Corrects the predictor's step. Like `_linearise`, it leaves its result in `scratch`."""
    lower, upper, _, _, gradient, give, pull, scratch, step = point
    for i in range(len(pull)):
        change = _dual_step(lower.slack[i], lower.dual[i], 0.0, step[i])
        lower.aim[i] = centring * lower.share[i] - step[i] * change
        pull[i] = gradient[i] - lower.aim[i] / lower.slack[i]
    for i in range(len(upper.slack)):
        change = _dual_step(upper.slack[i], upper.dual[i], 0.0, -step[i])
        upper.aim[i] = centring * upper.share[i] + step[i] * change
        pull[i] += upper.aim[i] / upper.slack[i]
    for i in range(len(pull)):
        scratch[i] = lower.slack[i] - give[i] * pull[i]


@compiled
def _advance(point: _Iterate, primal: float, dual: float) -> float:
    gradient, curvature, priced, step = point.gradient, point.curvature, point.scratch, point.step
    for i in range(len(gradient)):
        gradient[i] -= dual * priced[i]
    for i in range(len(curvature)):
        gradient[i] += primal * curvature[i] * step[i]

    gap = 0.0
    for side, sign in ((point.lower, 1.0), (point.upper, -1.0)):
        slacks, duals, aims, is_tight = side.slack, side.dual, side.aim, side.is_tight
        for i in range(len(slacks)):
            move = sign * step[i]
            new_slack = slacks[i] + primal * move
            new_dual = duals[i] + dual * _dual_step(slacks[i], duals[i], aims[i], move)
            # Tapia's indicator: at a tight bound the slack shrinks faster than its dual.
            is_tight[i] = new_slack * duals[i] < new_dual * slacks[i]
            slacks[i], duals[i] = new_slack, new_dual
            gap += new_slack * new_dual
    return gap
