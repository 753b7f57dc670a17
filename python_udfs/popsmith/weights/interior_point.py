"""Mehrotra's predictor-corrector method for a separable quadratic or linear programme.

    minimise  cost . v + curvature . v^2 / 2   subject to  A v = b,  0 <= v <= upper

An interior-point method needs about the same few iterations however many zones there are and
however their controls contradict each other, which active-set methods do not. Its time goes to
passes over the variables, so each step of an iteration is one compiled loop. Its memory goes to
arrays by variable, so whatever follows from others is worked out again, a stretch at a time.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from popsmith.core.arrays import Bools, Floats
from popsmith.core.compiling import compiled, subroutine
from popsmith.core.progress import progress

MOST_ITERATIONS = 500
# The slack of a fixed variable: 0 in any sum, but safe to divide by.
FIXED_SLACK = 1e-200
# Variables whose working values stay in the processor's cache.
STRETCH = 1024


class Constraints(Protocol):
    """The matrix A and the right side b."""

    right_side: Floats

    def times(self, values: Floats) -> Floats: ...

    def transpose_times(self, prices: Floats, out: Floats) -> None: ...

    def normal_solver(self, weights: Floats) -> Callable[[Floats], Floats]: ...


@dataclass(frozen=True)
class Programme:
    """Solving it overwrites `cost`, `start` and `start_price`."""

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
    at_upper: Bools  # of the variables that have one


class _Side(NamedTuple):
    """All lower or all upper bounds. Shares and aims only steer, so they need few digits."""

    slack: Floats
    dual: Floats
    share: NDArray[np.float32]  # slack x dual shrinks in proportion, as weights differ widely
    aim: NDArray[np.float32]  # for slack x dual, after the step; 0 for the predictor
    is_tight: Bools


class _Iterate(NamedTuple):
    lower: _Side  # its slacks are the variables themselves
    upper: _Side
    is_free: Bools
    curvature: Floats
    gradient: Floats  # of the objective, less the constraints' prices
    scratch: Floats


@np.errstate(all="ignore")
def minimise(programme: Programme, gap_tolerance: float, patience: int) -> Optimum:
    """Iterate until the duality gap has shrunk by `gap_tolerance`, or for `patience` has not."""
    constraints, point = programme.constraints, _first_iterate(programme)
    prices = np.zeros_like(constraints.right_side)
    first_gap = gap = float(sum(side.share.sum(dtype=float) for side in (point.lower, point.upper)))
    infeasibility, best, stalled = 1.0, np.inf, 0

    for step in range(1, MOST_ITERATIONS + 1):
        progress(f"real weights, step {step}, gap {gap / first_gap:.0e} of {gap_tolerance:.0e}")
        _list_gives(point)
        solve = constraints.normal_solver(point.scratch)
        for is_corrector in (False, True):
            _move_unpriced(point)
            price_step = solve(constraints.right_side - constraints.times(point.scratch))
            constraints.transpose_times(price_step, point.scratch)
            primal, dual, predicted = _find_step(point)
            if not is_corrector:
                _aim(point, min(1.0, max(predicted, 0.0) / gap) ** 3 * gap / first_gap)
        del solve  # or two sets of factors would be held at once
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

    values = np.multiply(point.lower.slack, programme.is_free, out=point.lower.slack)
    return Optimum(values, prices, point.lower.is_tight, point.upper.is_tight)


def _first_iterate(programme: Programme) -> _Iterate:
    free, start, price = programme.is_free, programme.start, programme.start_price

    def side(slack: Floats, dual: Floats) -> _Side:
        own = free[: len(slack)]
        slack[~own], dual[~own] = FIXED_SLACK, 0.0
        share = (slack * dual).astype(np.float32)
        return _Side(slack, dual, share, np.zeros_like(share), np.zeros_like(own))

    gradient, n_curved, n_bounded = programme.cost, len(programme.curvature), len(programme.upper)
    gradient[:n_curved] += programme.curvature * start[:n_curved]
    headroom = programme.upper - start[:n_bounded]
    # A start near an upper bound is as well centred as one near a lower bound.
    upper = side(headroom, price[:n_bounded] * np.maximum(start[:n_bounded] / headroom, 1.0))
    lower = side(start, price)
    return _Iterate(lower, upper, free, programme.curvature, gradient, np.empty_like(start))


@subroutine
def _part(side: _Side, first: int) -> _Side:
    slack, dual, share, aim, is_tight = side
    own = slice(first, first + STRETCH)
    return _Side(slack[own], dual[own], share[own], aim[own], is_tight[own])


@subroutine
def _linearise(point: _Iterate, first: int) -> tuple[Floats, Floats]:
    """For the stretch from `first`: how far each variable gives per unit of pull, and its pull."""
    own, lower, upper = (
        slice(first, first + STRETCH),
        _part(point.lower, first),
        _part(point.upper, first),
    )
    is_free, curvature, gradient = point.is_free[own], point.curvature[own], point.gradient[own]
    give, pull = np.empty(len(gradient)), np.empty(len(gradient))
    for i in range(len(give)):
        nearness = 1.0 / lower.slack[i]
        give[i], pull[i] = lower.dual[i] * nearness, gradient[i] - lower.aim[i] * nearness
    for i in range(len(upper.slack)):
        nearness = 1.0 / upper.slack[i]
        give[i] += upper.dual[i] * nearness
        pull[i] += upper.aim[i] * nearness
    for i in range(len(curvature)):
        give[i] += curvature[i]
    for i in range(len(give)):
        give[i] = 1.0 / give[i] if is_free[i] else 0.0
    return give, pull


@subroutine
def _steps(point: _Iterate, first: int) -> Floats:
    """Of the stretch from `first`, at the prices in `scratch`."""
    steps, pull = _linearise(point, first)
    priced = point.scratch[first : first + STRETCH]
    for i in range(len(steps)):
        steps[i] *= priced[i] - pull[i]
    return steps


@subroutine
def _dual_step(slack: float, dual: float, aim: float, move: float) -> float:
    return (aim - dual * move) / slack - dual


@compiled
def _list_gives(point: _Iterate) -> None:
    for first in range(0, len(point.scratch), STRETCH):
        give, out = _linearise(point, first)[0], point.scratch[first:]
        for i in range(len(give)):
            out[i] = give[i]


@compiled
def _move_unpriced(point: _Iterate) -> None:
    """Leaves in `scratch` where the variables would go if no price changed."""
    for first in range(0, len(point.scratch), STRETCH):
        give, pull = _linearise(point, first)
        values, out = point.lower.slack[first:], point.scratch[first:]
        for i in range(len(give)):
            out[i] = values[i] - give[i] * pull[i]


@compiled
def _find_step(point: _Iterate) -> tuple[float, float, float]:
    """From the prices in `scratch`: how far the primal and dual can go, and the gap there."""
    primal = dual = 2.0
    gap = by_primal = by_dual = by_both = 0.0
    for first in range(0, len(point.scratch), STRETCH):
        steps = _steps(point, first)
        for side, sign in ((point.lower, 1.0), (point.upper, -1.0)):
            slacks, duals, _, aims, _ = _part(side, first)
            for i in range(len(slacks)):
                move = sign * steps[i]
                change = _dual_step(slacks[i], duals[i], aims[i], move)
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
    """Corrects the predictor's step."""
    for first in range(0, len(point.scratch), STRETCH):
        steps = _steps(point, first)
        for side, sign in ((point.lower, 1.0), (point.upper, -1.0)):
            slacks, duals, shares, aims, _ = _part(side, first)
            for i in range(len(slacks)):
                move = sign * steps[i]
                aims[i] = centring * shares[i] - move * _dual_step(slacks[i], duals[i], 0.0, move)


@compiled
def _advance(point: _Iterate, primal: float, dual: float) -> float:
    gap = 0.0
    for first in range(0, len(point.scratch), STRETCH):
        steps, own = _steps(point, first), slice(first, first + STRETCH)
        gradient, curvature, priced = point.gradient[own], point.curvature[own], point.scratch[own]
        for i in range(len(gradient)):
            gradient[i] -= dual * priced[i]
        for i in range(len(curvature)):
            gradient[i] += primal * curvature[i] * steps[i]

        for side, sign in ((point.lower, 1.0), (point.upper, -1.0)):
            slacks, duals, _, aims, is_tight = _part(side, first)
            for i in range(len(slacks)):
                move = sign * steps[i]
                new_slack = slacks[i] + primal * move
                new_dual = duals[i] + dual * _dual_step(slacks[i], duals[i], aims[i], move)
                # Tapia's indicator: at a tight bound the slack shrinks faster than its dual.
                is_tight[i] = new_slack * duals[i] < new_dual * slacks[i]
                slacks[i], duals[i], aims[i] = new_slack, new_dual, 0.0
                gap += new_slack * new_dual
    return gap
