"""Whole sizes for households or workplaces that are counted in classes, such as 3-4 or 6+."""

from typing import NamedTuple

import numpy as np

from popsmith.assemble.transport import systematic
from popsmith.core.arrays import Floats, Ints

_ROUNDINGS = 400


class Classes(NamedTuple):
    """In rising order, both ends included."""

    low: Ints
    high: Ints


def class_counts(
    classes: Classes, wanted: Floats, people: int, totals: tuple[int, int], rng: np.random.Generator
) -> Ints:
    """Counts that hold these people, at the least absolute error. `totals` bounds their sum.

    Fractions are rounded at random, since the nearest whole number would lose a rare class in
    every small zone.
    """
    phases = rng.uniform(1e-6, 1 - 1e-6, (_ROUNDINGS, 1))
    order = rng.permuted(np.tile(np.arange(len(wanted)), (_ROUNDINGS, 1)), axis=1)
    shuffled = np.diff(np.floor(wanted[order].cumsum(axis=1) + phases), axis=1, prepend=0)
    tries = np.take_along_axis(shuffled, order.argsort(axis=1), axis=1).astype(np.int64)
    fits = (tries @ classes.low <= people) & (tries @ classes.high >= people)
    fits &= (tries.sum(axis=1) >= totals[0]) & (tries.sum(axis=1) <= totals[1])
    if fits.any():
        # An open class can take more people but not fewer. Tries that are out either way are made
        # rare alike, or those with fewer large households would be favoured.
        apart = (tries[fits] - wanted) @ usual_sizes(classes, wanted)
        return tries[fits][(rng.gumbel(size=len(apart)) - 2 * apart**2).argmax()]
    return _least_error(classes, wanted, people, totals)


def usual_sizes(classes: Classes, counts: Floats) -> Floats:
    """Each class's middle. The top class falls off geometrically from the one below it."""
    low, high = classes
    middle = (low + high) / 2
    below = counts[-2] / (high[-2] - low[-2] + 1) if len(low) > 1 else 0
    middle[-1] = min(middle[-1], low[-1] + (min(counts[-1] / below, low[-1]) if below else 0))
    return middle


def _least_error(classes: Classes, wanted: Floats, people: int, totals: tuple[int, int]) -> Ints:
    from scipy.optimize import LinearConstraint, milp

    # The variables are the counts, and what each has too many and too few.
    n = len(wanted)
    sums = np.pad(np.array([classes.low, classes.high, np.ones(n)]), ((0, 0), (0, 2 * n)))
    # Among equal errors, this prefers those in the larger counts, where they matter less.
    cost = 1 + 1e-3 / (1 + people) / (1 + wanted)
    result = milp(
        np.concatenate([np.zeros(n), cost, cost]),
        integrality=np.arange(3 * n) < n,
        constraints=[
            LinearConstraint(np.hstack([np.eye(n), -np.eye(n), np.eye(n)]), wanted, wanted),
            LinearConstraint(sums, [0, people, totals[0]], [people, np.inf, totals[1]]),
        ],
        options={"mip_rel_gap": 0},
    )
    return np.round(result.x[:n]).astype(np.int64)


def whole_sizes(
    classes: Classes, counts: Ints, total: int | None, by_zipf: bool, rng: np.random.Generator
) -> Ints:
    """A size for each unit, class by class, which add up to `total` as nearly as the classes allow.

    Within a class, sizes fall off geometrically, or `by_zipf` as a power, at a rate that gives the
    total; the top class is negative binomial. Without a total the power is -2, which the
    sizes of firms roughly follow.
    """
    low, high = np.repeat(classes.low, counts), np.repeat(classes.high, counts)
    if total is not None and not low.sum() < total < high.sum():
        return low if total <= low.sum() else high
    spans = [np.arange(first, last + 1) for first, last in zip(*classes, strict=True)]

    def expected(tilt: float) -> list[Floats]:
        logs = [(tilt - 2) * np.log(span) if by_zipf else tilt * span / span[0] for span in spans]
        if not by_zipf:
            # A geometric tail would reach a few absurd sizes where the top class is large.
            logs[-1] = logs[-1] + np.log(spans[-1] - spans[-1][0] + 1)
        weights = [np.exp(log - log.max()) for log in logs]
        return [count * w / w.sum() for count, w in zip(counts, weights, strict=True)]

    def excess(tilt: float, total: int) -> float:
        return sum(float(n @ span) for n, span in zip(expected(tilt), spans, strict=True)) - total

    from scipy.optimize import brentq

    reach = 50.0 * classes.high.max()
    tilt = 0 if total is None else brentq(excess, -reach, reach, (total,), xtol=1e-9)
    sizes = np.repeat(np.concatenate(spans), systematic(np.concatenate(expected(tilt)), rng))
    while total is not None and (short := total - sizes.sum()):
        movable = np.flatnonzero(sizes < high if short > 0 else sizes > low)
        sizes[rng.choice(movable, min(abs(short), len(movable)), replace=False)] += np.sign(short)
    return sizes
