"""The `smooth` method on a short scale, such as ages: one model of every count and every level.

Each person reports exactly, or rounds to the nearest heap of one level, and counts are Poisson.
The log of the true density and the odds of each way of rounding are sums of random effects, whose
variances come from the data. That tells a jagged pyramid with steady rounding from a smooth one
with uneven rounding. Those on a heap are then shared among the values that lead there.
"""

import math
from dataclasses import dataclass
from threading import Lock

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import expit
from threadpoolctl import ThreadpoolController

from popsmith.core.arrays import Floats, Ints, sums_by
from popsmith.heaping.effects import Effect, Effects, bends, indicators, steps, within
from popsmith.heaping.histogram import Histogram, Level

# In positions. Fewer say too little of the variances, and the cost grows with their cube.
SHORTEST_SCALE, LONGEST_SCALE = 45, 160
LEAST_HEAPS = 4
LEAST_PEOPLE = 1000  # with fewer, sampling hides what the model could add
# Standard errors from which rounding counts as present: anywhere, and at one heap.
EVIDENCE, EVIDENCE_AT_A_HEAP = 4.0, 2.0
LEAST_EXACT = 0.1  # the share who report a value exactly
DEEPEST_TROUGH = 0.15
PLAIN_HEAPS, LARGE_COHORT = 1.5, 1.15  # times the curve
LEAST_MISFIT = 0.005  # of a count, however large the census
SHARPNESS = 10.0  # with which the habit of rounding levels out at 0
# A fit starts by taking any pattern of digits for a preference. If after some rounds that is not
# this many times as large as the differences between single cohorts, it is taken for more of those.
PLAIN_PREFERENCE = 2.0
FIRST_ROUND_TO_LEARN, ROUND_TO_DECIDE, MOST_ROUNDS = 2, 8, 40
LONGEST_STEP = 1.0  # in logs
SETTLED = 0.005  # a round's change in the counts, against their sampling error

_LIBRARIES, _ONE_AT_A_TIME = ThreadpoolController(), Lock()


@dataclass(frozen=True)
class _Ways:
    """Every way of rounding a true position to a heap, which may be off the grid."""

    origin: Ints
    heap: Ints
    level: Ints
    share: Floats  # a half where two heaps are equally near


class _Model:
    """What the effects now say."""

    def __init__(self, effects: Effects, ways: _Ways) -> None:
        self.ways = ways
        self.curve = np.exp(effects.value("curve"))
        self.density = self.curve * np.exp(effects.value("cohort"))
        size = len(self.curve)
        inclination = SHARPNESS * np.maximum(1 + effects.value("habit"), -2)
        habit = np.logaddexp(0, inclination) / SHARPNESS
        self.habit_slope = expit(inclination) / habit  # of its log
        odds = ways.share * habit[ways.origin] * np.exp(effects.value("odds") - 1)
        self.exact = 1 / (1 + sums_by(ways.origin, odds, size))
        self.chance = odds * self.exact[ways.origin]
        is_inside = (ways.heap >= 0) & (ways.heap < size)
        cells = (ways.heap * size + ways.origin)[is_inside]
        rounds = sums_by(cells, self.chance[is_inside], size**2).reshape(size, size)
        self.reports = rounds + np.diag(self.exact)  # report x origin: the chance of each report
        self.expected = self.reports @ self.density
        self.lost = self.density * (1 - self.reports.diagonal())

    def slopes(self) -> dict[str, Floats]:
        """Of the expected counts, along each part of the effects."""
        origin, by_density = self.ways.origin, self.reports * self.density
        arrives = self.ways.heap == np.arange(len(self.density))[:, None]
        return {
            "curve": by_density,
            "cohort": by_density,
            "habit": (by_density - np.diag(self.density)) * self.exact * self.habit_slope,
            "odds": (arrives - self.reports[:, origin]) * (self.chance * self.density[origin]),
        }


def unrounded(
    histogram: Histogram, levels: list[Level], rng: np.random.Generator | None
) -> tuple[Floats, Floats] | None:
    """The counts before rounding, and the curve; None if the model does not suit the data.

    With `rng`, the model is fitted to a resample, as multiple imputation requires.
    """
    if not _suits(histogram, levels):
        return None
    counts, heaps, ways = histogram.counts, histogram.heaps, _ways(histogram, levels)
    # Threads would add up in another order. The limit is the process's, so groups take turns.
    with _ONE_AT_A_TIME, _LIBRARIES.limit(limits=1, user_api="blas"):
        model, effects = _fitted(counts, ways, levels)
        if _evidence(model, effects) < EVIDENCE:
            is_plain = counts[heaps].sum() > PLAIN_HEAPS * model.curve[heaps].sum()
            return None if is_plain else (counts, model.curve)
        if rng is not None:
            model, _ = _fitted(rng.poisson(counts).astype(float), ways, levels)
        returns = _returns(histogram, model)
    return counts + returns.sum(axis=0) - returns.sum(axis=1), model.curve


def _suits(histogram: Histogram, levels: list[Level]) -> bool:
    counts, reach = histogram.counts, levels[-1].spacing // 2
    # Where nearly all round, nothing tells cohorts from rounding.
    blurred = gaussian_filter1d(counts, reach)
    is_deserted = counts < LEAST_EXACT * blurred
    return bool(
        SHORTEST_SCALE <= len(counts) <= LONGEST_SCALE
        and len(histogram.heaps) >= LEAST_HEAPS
        and counts.sum() >= LEAST_PEOPLE
        and histogram.before == histogram.after == reach
        and blurred[is_deserted].sum() < blurred.sum() / 4
    )


def _returns(histogram: Histogram, model: _Model) -> Floats:
    """heap x origin: how many go back."""
    counts = histogram.counts
    # Where most round, a small surplus among the few others would pass for a large cohort.
    is_doubtful = model.exact < 0.5
    is_doubtful[histogram.heaps] = False
    density = np.minimum(model.density, np.where(is_doubtful, LARGE_COHORT * model.curve, np.inf))
    returns = model.reports * density * (counts / (model.reports @ density))[:, None]
    np.fill_diagonal(returns, 0)
    # Whatever the others say, a heap ends near the curve, and below it only on its own evidence.
    excess = counts + returns.sum(axis=0) - model.curve
    shows_rounding = excess > EVIDENCE_AT_A_HEAP * np.sqrt(model.curve)
    given = np.clip(excess + shows_rounding * DEEPEST_TROUGH * model.curve, 0, returns.sum(axis=1))
    return np.asarray(returns * (given / np.maximum(returns.sum(axis=1), 1e-200))[:, None])


def _ways(histogram: Histogram, levels: list[Level]) -> _Ways:
    positions, found = np.arange(len(histogram.counts)), []
    for number, level in enumerate(levels):
        past = (histogram.first + positions - level.start) % level.spacing
        for move in (-past, level.spacing - past):
            share = (np.sign(level.spacing - 2 * np.abs(move)) + 1) / 2
            heap = positions + move
            used = (share > 0) & level.holds(histogram.first + heap)
            found.append((positions[used], heap[used], np.full(used.sum(), number), share[used]))
    return _Ways(*map(np.concatenate, zip(*found, strict=True)))


def _effects(size: int, ways: _Ways, levels: list[Level]) -> Effects:
    along, by_level = np.arange(size)[:, None] / size - 0.5, indicators(ways.level)
    period = math.lcm(10, *(level.spacing for level in levels))
    by_digit = indicators(ways.level, ways.heap - ways.origin, ways.origin % period)
    return Effects(
        {
            "scale": Effect("curve", np.ones((size, 1)), 10, is_learnt=False),
            "decline": Effect("curve", along, 3, is_learnt=False),
            "shape": Effect("curve", bends(size, 3), 0.01),
            "booms": Effect("curve", steps(size, 1), 0.02, has_outliers=True),
            "cohorts": Effect("cohort", np.eye(size), 0.05, has_outliers=True),
            # How much people round at all. It can be 0, or jump, as between children and adults.
            "rise": Effect("habit", along, 1),
            "jumps": Effect("habit", steps(size, 1), 0.03, is_learnt=False, has_outliers=True),
            # Tens gain on fives with age, 31 loses more than 32, and 50 attracts more than 70.
            "levels": Effect("odds", by_level, 3, is_learnt=False),
            "drift": Effect("odds", within(by_level, steps(size, 10)[ways.origin]), 0.01, 0.1),
            "digits": Effect("odds", by_digit, 0.01, 0.5),
            "heaps": Effect("odds", indicators(ways.level, ways.heap), 0.01, 0.15),
        }
    )


def _fitted(counts: Floats, ways: _Ways, levels: list[Level]) -> tuple[_Model, Effects]:
    """Gauss-Newton steps on the effects, each with a step on their variances."""
    effects = _effects(len(counts), ways, levels)
    blurred = gaussian_filter1d(counts, 0.6 * levels[-1].spacing) + 0.1
    effects.start("curve", np.log(blurred), 1 / blurred)
    model = _Model(effects, ways)
    for number in range(MOST_ROUNDS):
        preference = max(effects.sd("digits"), effects.sd("heaps"))
        if number == ROUND_TO_DECIDE and preference < PLAIN_PREFERENCE * effects.sd("cohorts"):
            effects.forget_variances("odds")
        # Where heaps attract unevenly, single values lose unevenly too, and not to the nearest.
        misfit = np.hypot(effects.sd("heaps") * model.lost, LEAST_MISFIT * model.expected)
        change = effects.proposal(
            model.slopes(),
            counts - model.expected,
            model.expected + misfit**2 + 1e-3,
            learns=number >= FIRST_ROUND_TO_LEARN,
        )
        of_odds = change["odds"] + (model.habit_slope * change["habit"])[ways.origin]
        longest = max(np.abs(change["curve"] + change["cohort"]).max(), np.abs(of_odds).max() / 2)
        effects.advance(LONGEST_STEP / max(longest, LONGEST_STEP))
        before, model = model, _Model(effects, ways)
        moved = np.abs(model.lost - before.lost).sum() / np.sqrt(model.density).sum()
        if number > ROUND_TO_DECIDE and moved < SETTLED:
            break
    return model, effects


def _evidence(model: _Model, effects: Effects) -> float:
    """How far the heaping is from what cohorts and sampling could give, in standard errors."""
    heaping, density = model.expected - model.density, model.density
    relative = effects.covariance("curve") + effects.covariance("cohort")
    covariance = np.outer(density, density) * relative + np.diag(density + 1e-3)
    return float(np.sqrt(max(heaping @ np.linalg.solve(covariance, heaping), 0)))
