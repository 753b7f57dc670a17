"""Mehrotra's predictor-corrector method for a separable quadratic or linear programme.

    minimise  cost . v + curvature . v^2 / 2   subject to  A v = b,  0 <= v <= upper

An interior-point method needs about the same few iterations however many zones there are and
however their controls contradict each other, which active-set methods do not.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from popsmith.arrays import Bools, Floats, compiled

MOST_ITERATIONS = 150
# Iterations without a better iterate after which rounding error has taken over.
PATIENCE = 8


class Constraints(Protocol):
    """The matrix A and the right side b."""

    right_side: Floats

    def times(self, values: Floats) -> Floats: ...

    def transpose_times(self, prices: Floats) -> Floats: ...

    def normal_solver(self, weights: Floats) -> Callable[[Floats], Floats]: ...


@dataclass(frozen=True)
class Programme:
    constraints: Constraints
    cost: Floats
    curvature: Floats | None
    upper: Floats  # of the leading variables; the rest are unbounded above
    start: Floats  # strictly inside the bounds
    start_price: Floats  # the likely size of each variable's reduced cost


@dataclass(frozen=True)
class Optimum:
    values: Floats
    prices: Floats  # by constraint
    at_lower: Bools
    at_upper: Bools


class _Side:
    """The slacks and dual variables of all lower bounds (sign 1) or all upper bounds (sign -1)."""

    def __init__(self, slack: Floats, dual: Floats, sign: float) -> None:
        self.slack, self.dual, self.sign = slack, dual, sign
        # Products shrink in proportion to their start, since weights span orders of magnitude.
        self.share = slack * dual
        self.aim = np.zeros_like(slack)
        self.dual_step = np.empty_like(slack)
        self.is_tight = np.zeros(len(slack), np.bool_)


@np.errstate(all="ignore")
def minimise(programme: Programme, gap_tolerance: float) -> Optimum:
    """Iterate until the duality gap has shrunk by `gap_tolerance`, or stops shrinking."""
    constraints, curvature = programme.constraints, programme.curvature
    values, n_upper = programme.start.copy(), len(programme.upper)
    sides = [_Side(values, programme.start_price.copy(), 1.0)]
    if n_upper:
        headroom = programme.upper - values[:n_upper]
        sides.append(_Side(headroom, programme.start_price[:n_upper].copy(), -1.0))
    prices = np.zeros_like(constraints.right_side)
    gradient = programme.cost.copy() if curvature is None else programme.cost + curvature * values
    first_gap = gap = sum(float(side.share.sum()) for side in sides)
    infeasibility, best, stalled = 1.0, np.inf, 0

    for _ in range(MOST_ITERATIONS):
        stiffness = np.zeros_like(values) if curvature is None else curvature.copy()
        for side in sides:
            _add_ratio(stiffness, side.dual, side.slack, 1.0)
        give = np.reciprocal(stiffness, out=stiffness)
        newton_step = _newton_solver(constraints, values, give)

        step, _, _ = newton_step(gradient)
        primal, dual, predicted = _reach(sides, step, False, curvature is not None)
        centring = min(1.0, max(predicted, 0.0) / gap) ** 3 * gap / first_gap
        pull = gradient.copy()
        for side in sides:
            _aim(side.aim, side.share, centring, side.sign, step, side.dual_step)
            _add_ratio(pull, side.aim, side.slack, -side.sign)

        step, price_step, priced = newton_step(pull)
        primal, dual, _ = _reach(sides, step, True, curvature is not None)
        if not (np.isfinite(price_step).all() and primal > 0 and dual > 0):
            break
        caution = 1 - min(0.01, max(1e-4, gap / first_gap))
        primal, dual = min(1.0, caution * primal), min(1.0, caution * dual)
        gap = sum(
            _advance(s.slack, s.dual, step, s.sign * primal, s.dual_step, dual, s.is_tight)
            for s in sides
        )
        prices += dual * price_step
        gradient -= dual * priced
        if curvature is not None:
            gradient += primal * curvature * step

        infeasibility *= 1 - min(primal, dual)
        distance = max(gap / first_gap, infeasibility)
        best, stalled = (distance, 0) if distance < 0.9 * best else (best, stalled + 1)
        if distance <= gap_tolerance or (stalled >= PATIENCE and distance < 1e-8):
            break

    at_upper = np.zeros(len(values), np.bool_)
    if n_upper:
        at_upper[:n_upper] = sides[1].is_tight
    return Optimum(values, prices, sides[0].is_tight, at_upper)


def _newton_solver(
    constraints: Constraints, values: Floats, give: Floats
) -> Callable[[Floats], tuple[Floats, Floats, Floats]]:
    """For a pull on the variables: their step, the prices' step and its effect on the gradient."""
    solve = constraints.normal_solver(give)

    def newton_step(pull: Floats) -> tuple[Floats, Floats, Floats]:
        price_step = solve(constraints.right_side - constraints.times(values - give * pull))
        priced = constraints.transpose_times(price_step)
        return give * (priced - pull), price_step, priced

    return newton_step


def _reach(
    sides: list[_Side], step: Floats, aimed: bool, same_length: bool
) -> tuple[float, float, float]:
    """How far the primal and dual steps can go, and the gap there."""
    parts = np.array(
        [_dual_step(s.slack, s.dual, s.aim, aimed, s.sign, step, s.dual_step) for s in sides]
    )
    primal, dual = parts[:, :2].min(axis=0)
    if same_length:
        primal = dual = min(primal, dual)
    p, d = min(primal, 1.0), min(dual, 1.0)
    gap, by_primal, by_dual, by_both = parts[:, 2:].sum(axis=0)
    return primal, dual, gap + p * by_primal + d * by_dual + p * d * by_both


@compiled
def _add_ratio(out: Floats, numerator: Floats, denominator: Floats, sign: float) -> None:
    for i in range(len(numerator)):
        out[i] += sign * numerator[i] / denominator[i]


@compiled
def _aim(
    aim: Floats, share: Floats, centring: float, sign: float, step: Floats, dual_step: Floats
) -> None:
    for i in range(len(aim)):
        aim[i] = centring * share[i] - sign * step[i] * dual_step[i]


@compiled
def _dual_step(
    slack: Floats, dual: Floats, aim: Floats, aimed: bool, sign: float, step: Floats, out: Floats
) -> tuple[float, float, float, float, float, float]:
    primal_reach = dual_reach = 2.0
    gap = by_primal = by_dual = by_both = 0.0
    for i in range(len(slack)):
        move = sign * step[i]
        change = ((aim[i] if aimed else 0.0) - dual[i] * move) / slack[i] - dual[i]
        out[i] = change
        if slack[i] + primal_reach * move < 0.0:
            primal_reach = -slack[i] / move
        if dual[i] + dual_reach * change < 0.0:
            dual_reach = -dual[i] / change
        gap += slack[i] * dual[i]
        by_primal += move * dual[i]
        by_dual += slack[i] * change
        by_both += move * change
    return primal_reach, dual_reach, gap, by_primal, by_dual, by_both


@compiled
def _advance(
    slack: Floats,
    dual: Floats,
    step: Floats,
    primal_length: float,
    dual_step: Floats,
    dual_length: float,
    is_tight: Bools,
) -> float:
    gap = 0.0
    for i in range(len(slack)):
        new_slack = slack[i] + primal_length * step[i]
        new_dual = dual[i] + dual_length * dual_step[i]
        # Tapia's indicator: at a tight bound the slack shrinks faster than its dual.
        is_tight[i] = new_slack * dual[i] < new_dual * slack[i]
        slack[i], dual[i] = new_slack, new_dual
        gap += new_slack * new_dual
    return gap
