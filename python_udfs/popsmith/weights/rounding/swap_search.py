"""Lowers the error of whole weights by swapping units for others within a zone.

The search works in short episodes, one zone at a time. After the first rounds, the error never
rises from one to the next. A swap's cost does not depend on how many units there are. Early
episodes only re-round weights; later ones stray further from the real weights.
"""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass

import numpy as np

from popsmith.core.arrays import Bools, Floats
from popsmith.core.progress import progress
from popsmith.weights.problem import Problem
from popsmith.weights.rounding.single_swaps import Episode, Zone
from popsmith.weights.rounding.whole_expansion import Room
from popsmith.weights.rounding.zone_moves import EPISODES, ZoneMoves

# Failed episodes after which a zone is tried only now and then.
ZONE_PATIENCE = 6
# Zones per round that try to mend a parent's cells.
HELPERS_PER_PARENT = 4
# In the first rounds, one for each episode, this share of a parent's excess counts.
PARENT_DISCOUNT = 0.2
DISCOUNTED_EPISODES = (
    Episode(15, 0.0, 0.0, 0.1),
    *[Episode(25, 0.3, 0.5, 0.12)] * 2,
    *[Episode(40, 0.5, 1.0, 0.12)] * 4,
)


@dataclass(frozen=True)
class Goal:
    """Stop at this error, or after `patience` episodes without progress."""

    error: float
    real_totals: Floats  # zone x control
    prices: Floats  # by cell, as in `RealWeights`
    patience: int
    least_progress: float  # as a share of the error


class SwapSearch:
    """Improves the zones' counts in place. `totals` is what they add up to, by zone and control.

    At the real weights' prices, the error beyond theirs splits into a part for each zone and each
    parent. None is negative if those weights are optimal, so the parts show where to search.
    """

    def __init__(
        self,
        problem: Problem,
        zones: list[Zone],
        totals: Floats,
        goal: Goal,
        rng: np.random.Generator,
        room: Room | None = None,
    ) -> None:
        self._problem, self._goal, self._rng, self._room = problem, goal, rng, room
        self._residuals = problem.sum_by_cell(totals) - problem.targets
        self._real = problem.sum_by_cell(goal.real_totals) - problem.targets
        self._moves = ZoneMoves(problem, zones, self._residuals, self._real, rng)
        self._failures = np.zeros(problem.n_zones, np.int64)
        self._is_priced = ~problem.is_hard
        self._is_priced[problem.tiers[0].cells] = False
        self._prices = goal.prices * self._is_priced
        # By zone: the price of what it has shifted in its parents' cells.
        self._charges = np.sum(self._prices[problem.cell_of] * (goal.real_totals - totals), axis=1)

    def run(self) -> bool:
        """Whether the goal was reached."""
        problem, goal = self._problem, self._goal
        spared = (problem.targets == 0) & (np.abs(self._real) < 1e-6)
        if self._is_priced.any():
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
            zones = np.flatnonzero(self._worth_trying())
            for zone in zones:
                progress(f"whole weights, error {error:.6g} against a least of {goal.error:.6g}")
                self._improve(int(zone))
            self._moves.episodes += 1

    def _settle_zones_first(self) -> None:
        """Rounds in which zones pay their parents' prices, and only a part of the parents' excess.

        A parent's cell that is exact would block any one zone's move, though another zone can make
        up for it later.
        """
        problem = self._problem
        costs = problem.costs * np.where(self._is_priced, PARENT_DISCOUNT, 1)
        slopes = (PARENT_DISCOUNT - 1) * self._prices
        for episode in DISCOUNTED_EPISODES:
            chosen = self._rng.random(problem.n_zones) < self._chances(least_excess=0.2)
            for zone in np.flatnonzero(chosen & (problem.zone_scale > 0)).tolist():
                progress(f"whole weights, zone {zone + 1} of {problem.n_zones}")
                with self._charging(zone):
                    self._moves.swap_at_prices(zone, episode, costs, slopes)

    def _chances(self, least_excess: float) -> Floats:
        """By zone: 1 if it has that many units of excess; a few zones for each such parent."""
        chance = np.zeros(self._problem.n_zones)
        for tier, excess in zip(self._problem.tiers, self._excess(), strict=True):
            share = HELPERS_PER_PARENT / np.bincount(tier.node_of_zone)
            chance += (share * (excess > least_excess * self._moves.unit))[tier.node_of_zone]
        return chance

    def _excess(self) -> list[Floats]:
        """The parts of the error beyond the real weights', for each tier's nodes."""
        problem, residuals, real = self._problem, self._residuals, self._real
        by_cell = problem.costs * (np.abs(residuals) - np.abs(real))
        by_cell += self._prices * (residuals - real)
        parts = [by_cell[t.cells].reshape(t.n_nodes, -1).sum(axis=1) for t in problem.tiers]
        parts[0] += np.bincount(problem.tiers[0].node_of_zone, self._charges)
        return parts

    @contextmanager
    def _charging(self, zone: int) -> Iterator[None]:
        cells = self._problem.cell_of[zone]
        before = self._residuals[cells]
        with self._room.lent_to(zone) if self._room else nullcontext():
            yield
        self._charges[zone] += np.sum(self._prices[cells] * (before - self._residuals[cells]))

    def _improve(self, zone: int) -> None:
        level = self._failures[zone]
        with self._charging(zone):
            if level % 2:
                gain = self._moves.resize(zone, afresh=level > ZONE_PATIENCE)
            else:
                gain = self._moves.swap(
                    zone, EPISODES[level if level < ZONE_PATIENCE else 2 + level // 2 % 4]
                )
        self._failures[zone] = min(level, 2) if gain > 1e-3 * self._moves.unit else level + 1

    def _worth_trying(self) -> Bools:
        """Zones that have failed often take turns."""
        problem = self._problem
        chance = self._chances(least_excess=1e-6)
        is_resting = self._failures >= ZONE_PATIENCE
        turns = max(HELPERS_PER_PARENT / max(int(np.sum(is_resting & (chance > 0))), 1), 0.1)
        chance = np.minimum(chance, 1.0) * np.where(is_resting, turns, 1.0)
        if not chance.any():
            chance[:] = HELPERS_PER_PARENT / problem.n_zones
        return (self._rng.random(problem.n_zones) < chance) & (problem.zone_scale > 0)
