"""Lowers the error of whole weights by swapping units for others within a zone.

The search works in short episodes, one zone at a time, and the error never rises from one to the
next. A swap's cost does not depend on how many units there are. Early episodes only re-round
weights; later ones stray further from the real weights.
"""

from dataclasses import dataclass

import numpy as np

from popsmith.arrays import Bools, Floats
from popsmith.integerise.single_swaps import Zone
from popsmith.integerise.zone_moves import EPISODES, ZoneMoves
from popsmith.reweight.problem import Problem, Tier

# Failed episodes after which a zone is tried only now and then.
ZONE_PATIENCE = 6
# Zones per round that try to mend a parent's cells.
HELPERS_PER_PARENT = 4
# From this many zones, a parent's cells count at a discount in the first rounds.
LARGE_PARENT, PARENT_DISCOUNT, DISCOUNTED_ROUNDS = 100, 0.1, 4


@dataclass(frozen=True)
class Goal:
    """Stop at this error, or after `patience` episodes without progress.

    Each zone is guided by the real weights' own misses.
    """

    error: float
    real_residuals: Floats
    patience: int
    least_progress: float  # as a share of the error


class SwapSearch:
    """Improves the zones' counts in place. `residuals` are achieved - target, by cell."""

    def __init__(
        self,
        problem: Problem,
        zones: list[Zone],
        residuals: Floats,
        goal: Goal,
        rng: np.random.Generator,
    ) -> None:
        self._problem, self._residuals, self._goal, self._rng = problem, residuals, goal, rng
        self._moves = ZoneMoves(problem, zones, residuals, goal.real_residuals, rng)
        self._failures = np.zeros(problem.n_zones, np.int64)

    def run(self) -> bool:
        """Whether the goal was reached."""
        problem, goal = self._problem, self._goal
        spared = (problem.targets == 0) & (np.abs(goal.real_residuals) < 1e-6)
        self._settle_zones_first()
        best, last_progress = np.inf, 0
        while True:
            misses = np.where(problem.is_hard, problem.costs, problem.importance) * np.abs(
                self._residuals
            )
            error = float(misses.sum())
            if error <= goal.error + 1e-6 * self._moves.unit and not misses[spared].any():
                return True
            if error < best * (1 - goal.least_progress):
                best, last_progress = error, self._moves.episodes
            elif self._moves.episodes - last_progress >= goal.patience:
                return False
            zones = np.flatnonzero(self._worth_trying(problem.tiers))
            for zone in zones:
                self._improve(int(zone))
            self._moves.episodes += 1

    def _settle_zones_first(self) -> None:
        """A few rounds in which large parents' cells that ought to be exact weigh little.

        Such a cell would block any one zone's move, though another zone can make up for it later.
        """
        problem = self._problem
        n_zones = np.bincount(problem.cell_of.ravel())
        is_exact = np.abs(self._goal.real_residuals) < 0.5
        can_wait = is_exact & (n_zones >= LARGE_PARENT) & ~problem.is_hard
        if not can_wait.any():
            return
        self._moves.costs = problem.costs * np.where(can_wait, PARENT_DISCOUNT, 1)
        for _ in range(DISCOUNTED_ROUNDS):
            for zone in np.flatnonzero(self._worth_trying(problem.tiers[:1])):
                self._improve(int(zone))
        self._moves.costs = problem.costs
        self._failures[:] = 0

    def _improve(self, zone: int) -> None:
        level = self._failures[zone]
        if level % 2:
            gain = self._moves.resize(zone, afresh=level > ZONE_PATIENCE)
        else:
            gain = self._moves.swap(
                zone, EPISODES[level if level < ZONE_PATIENCE else 2 + level // 2 % 4]
            )
        self._failures[zone] = min(level, 2) if gain > 1e-3 * self._moves.unit else level + 1

    def _worth_trying(self, tiers: list[Tier]) -> Bools:
        """Zones that do worse than their real weights, and a few below each parent that does."""
        problem = self._problem
        excess = problem.costs * (np.abs(self._residuals) - np.abs(self._goal.real_residuals))
        chance = np.zeros(problem.n_zones)
        for tier in tiers:
            by_node = excess[tier.cells].reshape(tier.n_nodes, -1).sum(axis=1)
            share = HELPERS_PER_PARENT / np.bincount(tier.node_of_zone)
            chance += np.where(by_node > 1e-6 * self._moves.unit, share, 0.0)[tier.node_of_zone]
        is_resting = self._failures >= ZONE_PATIENCE
        turns = max(HELPERS_PER_PARENT / max(int(np.sum(is_resting & (chance > 0))), 1), 0.1)
        chance = np.minimum(chance, 1.0) * np.where(is_resting, turns, 1.0)
        if not chance.any():
            chance[:] = HELPERS_PER_PARENT / problem.n_zones
        return (self._rng.random(problem.n_zones) < chance) & (problem.zone_scale > 0)
