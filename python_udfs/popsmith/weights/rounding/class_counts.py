"""Whole weights for the classes of a problem, as near its least error as whole numbers allow."""

from dataclasses import dataclass

import numpy as np

from popsmith.core.arrays import Floats, Ints
from popsmith.core.draws import generator
from popsmith.core.parallel import spread
from popsmith.core.progress import progress
from popsmith.weights.cell_sums import zone_totals
from popsmith.weights.problem import Block, Problem
from popsmith.weights.rounding.aims import aimed, fractional_cells, round_with_totals, settled
from popsmith.weights.rounding.balanced_rounding import balanced_totals, round_balanced
from popsmith.weights.rounding.exact_search import better_counts
from popsmith.weights.rounding.single_swaps import Zone
from popsmith.weights.rounding.swap_search import Goal, SwapSearch
from popsmith.weights.rounding.whole_expansion import Room

# How long the search goes on without progress: in episodes x classes for a whole job, but at
# least so many episodes per zone, and at most so many in one problem.
SEARCH_BUDGET = 15_000_000
PATIENCE_PER_ZONE, MOST_PATIENCE = 0.25, 3000
# Classes x zones up to which branch and bound follows a search that fell short.
SMALL_JOB = 400
# Zones from which the search ends once its gains become slight.
LARGE_JOB = 5000


@dataclass(frozen=True)
class Rounding:
    """How to round. `key` names the problem, so that its draws are its own."""

    unbiased: bool
    seed: int
    key: str
    zones_in_job: int = 1

    def draws(self, step: str) -> np.random.Generator:
        return generator(self.seed if self.unbiased else 0, f"integerise/{step}", self.key)


def class_counts(
    problem: Problem,
    weights: Floats,
    rounding: Rounding,
    mend: bool = True,
    prices: Floats | None = None,
    allowance: Floats | None = None,
) -> list[Ints]:
    """For each block, zone x class: whole weights within the bounds.

    Rounding alone is exactly unbiased. `mend` adds the swaps that lower the error it leaves,
    which go faster given the `prices` of `RealWeights`. They leave alone a miss within a cell's
    `allowance`.
    """
    real_totals = zone_totals(problem, weights)
    is_fractional = fractional_cells(problem, problem.sum_by_cell(real_totals))
    draws_aims = mend and rounding.unbiased and is_fractional.any()
    whole_totals = np.empty_like(real_totals)

    def rounded(block: Block) -> Zone:
        """The block's zones as one, with a row for each."""
        lower, upper = (np.ascontiguousarray(limit.T) for limit in problem.whole_limits(block))
        real = np.clip(np.ascontiguousarray(block.of(weights).T), lower, upper)
        rng = rounding.draws(f"round/{block.zones.start}")
        if draws_aims:
            counts, whole_totals[block.zones] = round_with_totals(problem, block.pool, real, rng)
        else:
            balanced = balanced_totals(problem, block.pool)
            counts = round_balanced(*balanced, real, rounding.unbiased, rng)
        return Zone(real, lower, upper, counts)

    progress("rounding to whole weights")
    blocks = spread(rounded, problem.blocks, problem.threads)
    counts = [block.counts for block in blocks]
    if not mend:
        return counts
    if draws_aims:
        rng = rounding.draws("aims")
        problem, real_totals = aimed(problem, is_fractional, real_totals, whole_totals, rng)
    zones = [Zone(*rows) for block in blocks for rows in zip(*block, strict=True)]
    room = Room(problem, zones) if problem.bounds.across_zones else None
    totals = zone_totals(problem, as_unknowns(counts))
    if allowance is not None:
        problem, real_totals = settled(problem, allowance, real_totals, totals)
    goal = _goal(problem, real_totals, prices, rounding)
    search = SwapSearch(problem, zones, totals, goal, rounding.draws("search"), room)
    is_small = len(weights) * max(rounding.zones_in_job / problem.n_zones, 1) <= SMALL_JOB
    if search.run() or not (is_small and _has_whole_errors(problem)):
        return counts
    exact = better_counts(problem, as_unknowns(counts))
    return [np.ascontiguousarray(block.of(exact).T, np.int64) for block in problem.blocks]


def as_unknowns(counts: list[Ints]) -> Floats:
    return np.concatenate([block.T for block in counts], axis=None, dtype=float)


def _least_whole_error(problem: Problem, real_achieved: Floats) -> float:
    """The real weights' error, rounded up where whole weights can only give whole errors."""
    error = problem.error(real_achieved)
    return float(max(0, np.ceil(error - 1e-4))) if _has_whole_errors(problem) else error


def _has_whole_errors(problem: Problem) -> bool:
    numbers = [problem.targets, problem.importance, *(p.incidence.values for p in problem.pools)]
    return all((values == np.round(values)).all() for values in numbers)


def _goal(problem: Problem, real_totals: Floats, prices: Floats | None, rounding: Rounding) -> Goal:
    """Small jobs can afford a long search, above all for an error that may well be reached."""
    zones_in_job = max(rounding.zones_in_job, problem.n_zones)
    budget = SEARCH_BUDGET if _has_whole_errors(problem) else SEARCH_BUDGET // 20
    # Below a few hundred classes, an episode's fixed cost is the larger part.
    n_classes = max(300, *(pool.n_classes for pool in problem.pools))
    share = max(budget / (zones_in_job * n_classes), PATIENCE_PER_ZONE) * problem.n_zones
    real_achieved = problem.sum_by_cell(real_totals)
    residuals = real_achieved - problem.targets
    if prices is None:
        prices = -problem.costs * np.sign(residuals) * (np.abs(residuals) >= 0.5)
    return Goal(
        error=_least_whole_error(problem, real_achieved),
        real_totals=real_totals,
        prices=np.clip(prices, -problem.costs, problem.costs),
        patience=int(min(share, MOST_PATIENCE)),
        least_progress=1e-4 if zones_in_job < LARGE_JOB else 3e-3,
    )
