"""Lowers the error of whole weights by swapping units for others within a zone.

The search works in short episodes, one zone at a time, and the error never rises from one to the
next. A swap's cost does not depend on how many units there are. Early episodes only re-round
weights; later ones stray further from the real weights.
"""

from dataclasses import dataclass

import numpy as np

from popsmith.arrays import Bools, Floats
from popsmith.integerise.balanced_rounding import balanced_totals, round_balanced
from popsmith.integerise.double_swaps import mend_with_two_swaps
from popsmith.integerise.single_swaps import Candidates, Episode, run_episode
from popsmith.reweight.problem import Problem

# Failed episodes after which a zone is tried only now and then.
ZONE_PATIENCE = 6
# Zones per round that try to mend a parent's cells.
HELPERS_PER_PARENT = 4
# A control to which one unit can add more than this, such as income, is not matched exactly.
LARGEST_EXACT_VALUE = 100

_EPISODES = (
    Episode(40, 0.0, 0.0, 0.1),
    Episode(40, 0.0, 0.0, 0.3),
    Episode(60, 0.05, 0.0, 0.3),
    Episode(60, 0.05, 0.02, 0.4),
    Episode(100, 0.3, 0.3, 0.6),
    Episode(100, 1.0, 1.0, 1.0),
)


@dataclass(frozen=True)
class Goal:
    """Stop at this error, or after `patience` episodes without progress.

    Each zone is guided by the real weights' own misses.
    """

    error: float
    real_residuals: Floats
    patience: int


class SwapSearch:
    """Improves the blocks' counts in place. `residuals` are achieved - target, by cell."""

    def __init__(
        self,
        problem: Problem,
        blocks: list[Candidates],
        residuals: Floats,
        goal: Goal,
        rng: np.random.Generator,
    ) -> None:
        self._problem, self._blocks, self._goal, self._rng = problem, blocks, goal, rng
        self._residuals = residuals
        self._is_matched = 1.0 * (problem.costs > 0) * (problem.unit_sizes <= LARGEST_EXACT_VALUE)
        self._unit = _typical_cost(problem)
        self._block_of = np.repeat(np.arange(len(blocks)), [len(block.counts) for block in blocks])
        self._failures = np.zeros(problem.n_zones, np.int64)
        self._episodes = 0

    def run(self) -> bool:
        """Whether the goal was reached."""
        problem, goal = self._problem, self._goal
        spared = (problem.targets == 0) & (np.abs(goal.real_residuals) < 1e-6)
        best, last_progress = np.inf, 0
        while True:
            misses = np.where(problem.is_hard, problem.costs, problem.importance) * np.abs(self._residuals)
            error = float(misses.sum())
            if error <= goal.error + 1e-6 * self._unit and not misses[spared].any():
                return True
            if error < best * (1 - 1e-4):
                best, last_progress = error, self._episodes
            elif self._episodes - last_progress >= goal.patience:
                return False
            zones = np.flatnonzero(self._worth_trying())
            for zone in zones:
                self._improve(int(zone))
            self._episodes += not len(zones)

    def _improve(self, zone: int) -> None:
        level = self._failures[zone]
        if level >= ZONE_PATIENCE and level % 2 == 0:
            gain = self._restart(zone)
        else:
            gain = self._swap(
                zone, _EPISODES[level if level < ZONE_PATIENCE else 2 + level // 2 % 4]
            )
        self._failures[zone] = min(level, 2) if gain > 1e-3 * self._unit else level + 1

    def _swap(self, zone: int, episode: Episode) -> float:
        index, cells = self._block_of[zone], self._problem.cell_of[zone]
        block, row = self._blocks[index], zone - self._problem.blocks[index].zones.start
        residuals, costs = self._residuals[cells], self._problem.costs[cells]
        real_residuals = self._goal.real_residuals[cells]

        self._episodes += 1
        gain = run_episode(
            block, row, residuals, real_residuals, costs, self._unit, episode, self._rng
        )
        changes = self._wanted_changes(np.round(real_residuals - residuals))
        if changes.any():
            gain += mend_with_two_swaps(
                block, row, residuals, changes, self._is_matched[cells], costs, episode, self._rng
            )
        self._residuals[cells] = residuals
        return gain

    def _restart(self, zone: int) -> float:
        """Round the zone afresh and descend from there; keep the result only if it is better."""
        index, cells = self._block_of[zone], self._problem.cell_of[zone]
        layout, block = self._problem.blocks[index], self._blocks[index]
        counts, real = (rows[zone - layout.zones.start] for rows in (block.counts, block.real))
        old_counts, old_residuals = counts.copy(), self._residuals[cells]

        counts[:] = round_balanced(
            *balanced_totals(self._problem, layout.pool), real, True, self._rng
        )
        self._residuals[cells] += block.by_class.column_totals(counts - old_counts, len(cells))
        gain = np.sum(self._problem.costs[cells] * (np.abs(old_residuals) - np.abs(self._residuals[cells])))
        for episode in _EPISODES[1:4]:
            while (progress := self._swap(zone, episode)) > 1e-3 * self._unit:
                gain += progress
        if gain > 1e-3 * self._unit:
            return float(gain)
        counts[:], self._residuals[cells] = old_counts, old_residuals
        return 0.0

    def _wanted_changes(self, missing: Floats) -> Floats:
        """Mend every level at once, or failing that one level while the others stay."""
        tiers = self._problem.tiers
        changes = np.zeros((len(tiers) + 1, len(missing)))
        changes[0] = missing
        for change, tier in zip(changes[1:], tiers, strict=True):
            change[tier.controls] = missing[tier.controls]
        return changes

    def _worth_trying(self) -> Bools:
        """Zones that do worse than their real weights, and a few below each parent that does."""
        problem = self._problem
        excess = problem.costs * (np.abs(self._residuals) - np.abs(self._goal.real_residuals))
        chance = np.zeros(problem.n_zones)
        for tier in problem.tiers:
            by_node = excess[tier.cells].reshape(tier.n_nodes, -1).sum(axis=1)
            share = HELPERS_PER_PARENT / np.bincount(tier.node_of_zone)
            chance += np.where(by_node > 1e-6 * self._unit, share, 0.0)[tier.node_of_zone]
        is_resting = self._failures >= ZONE_PATIENCE
        turns = max(HELPERS_PER_PARENT / max(int(np.sum(is_resting & (chance > 0))), 1), 0.1)
        chance = np.minimum(chance, 1.0) * np.where(is_resting, turns, 1.0)
        if not chance.any():
            chance[:] = HELPERS_PER_PARENT / problem.n_zones
        return (self._rng.random(problem.n_zones) < chance) & (problem.zone_scale > 0)


def _typical_cost(problem: Problem) -> float:
    """What one unit in the wrong place costs in an ordinary control."""
    incidence = problem.pools[0].incidence.absolute()
    totals = np.bincount(incidence.columns, incidence.values, problem.n_controls)
    entries = np.bincount(incidence.columns, minlength=problem.n_controls)
    by_cell = (problem.importance * ~problem.is_hard)[problem.cell_of]
    costs = by_cell * totals / np.maximum(entries, 1)
    return float(np.median(costs[costs > 0])) if costs.any() else 1.0
