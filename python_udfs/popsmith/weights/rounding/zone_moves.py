"""The ways to improve one zone. Each leaves the zone no worse, and returns the fall in error."""

from dataclasses import replace

import numpy as np

from popsmith.core.arrays import Floats
from popsmith.weights.problem import Pool, Problem, SparseRows
from popsmith.weights.rounding.balanced_rounding import balanced_totals, round_balanced
from popsmith.weights.rounding.double_swaps import mend_with_two_swaps
from popsmith.weights.rounding.single_swaps import Episode, Incidence, Zone, run_episode

# A control to which one unit can add more than this, such as income, is not matched exactly.
LARGEST_EXACT_VALUE = 100
# While the groups' totals are put right, their single controls cost this share of the usual.
DETAIL_DISCOUNT = 0.12

EPISODES = (
    Episode(40, 0.0, 0.0, 0.1),
    Episode(40, 0.0, 0.0, 0.3),
    Episode(60, 0.05, 0.0, 0.3),
    Episode(60, 0.05, 0.02, 0.4),
    Episode(100, 0.3, 0.3, 0.6),
    Episode(100, 1.0, 1.0, 1.0),
)
_RESIZING = Episode(25, 0.5, 2.0, 0.25)


class ZoneMoves:
    """Changes the zones' counts and `residuals`, which are achieved - target by cell, in place.

    Episodes see one more control for each group that counts persons: the group's total.
    """

    def __init__(
        self,
        problem: Problem,
        zones: list[Zone],
        residuals: Floats,
        real_residuals: Floats,
        rng: np.random.Generator,
    ) -> None:
        self.unit, self.episodes = _typical_cost(problem), 0
        self._problem, self._zones, self._rng = problem, zones, rng
        self._residuals, self._real_residuals = residuals, real_residuals
        self._members = _person_groups(problem)
        n_seen = problem.n_controls + len(self._members)
        members = tuple(map(tuple, self._members.tolist()))
        self._incidence = [p.derived(_with_totals, members, n_seen) for p in problem.pools]
        self._is_exact = self._extended(
            problem.unit_sizes[problem.cell_of[0]] <= LARGEST_EXACT_VALUE, 0
        )
        # All levels at once, or one level while the others stay.
        self._levels = np.zeros((len(problem.tiers) + 1, n_seen))
        for row, tier in zip(self._levels[1:], problem.tiers, strict=True):
            row[tier.controls] = self._levels[0, tier.controls] = 1

    def swap(self, zone: int, episode: Episode) -> float:
        return self._search(zone, episode, self._extended(self._costs(zone), 0))

    def swap_at_prices(self, zone: int, episode: Episode, costs: Floats, slopes: Floats) -> float:
        """Single swaps only, for an error with these costs and slopes by cell."""
        cells = self._problem.cell_of[zone]
        return self._search(
            zone, episode, self._extended(costs[cells], 0), self._extended(slopes[cells], 0)
        )

    def resize(self, zone: int, afresh: bool) -> float:
        """Get the number of persons right, then the details. `afresh` rounds again first.

        One person more takes a swap between two large households, which upsets many cells at once.
        No search that watches those cells would make it.
        """
        cells, costs, state = self._problem.cell_of[zone], self._costs(zone), self._zones[zone]
        old_counts, old_residuals = state.counts.copy(), self._residuals[cells]
        if afresh:
            pool = self._problem.pools[self._problem.pool_of_zone[zone]]
            balanced = balanced_totals(self._problem, pool)
            state.counts[:] = round_balanced(*balanced, state.real[None], True, self._rng)[0]
            change = state.counts - old_counts
            self._residuals[cells] += pool.incidence.column_totals(change, len(cells))

        is_detail = self._members.any(axis=0)
        of_totals = np.where(self._members, costs, np.inf).min(axis=1)
        outline = self._extended(costs * np.where(is_detail, DETAIL_DISCOUNT, 1), of_totals)
        has_moved = len(of_totals) and self._search(zone, _RESIZING, outline) > 0.5 * self.unit
        if afresh or has_moved:
            both = self._extended(costs * np.where(is_detail, 1, 2), of_totals)
            for episode in EPISODES[1:4]:
                while self._search(zone, episode, both) > 1e-3 * self.unit:
                    pass

        gain = float(np.sum(costs * (np.abs(old_residuals) - np.abs(self._residuals[cells]))))
        # Rounding afresh does not know what room the other zones leave.
        if gain > 1e-3 * self.unit and (state.counts.clip(*state[1:3]) == state.counts).all():
            return gain
        state.counts[:], self._residuals[cells] = old_counts, old_residuals
        return 0.0

    def _search(
        self, zone: int, episode: Episode, costs: Floats, slopes: Floats | None = None
    ) -> float:
        self.episodes += 1
        tries_pairs = slopes is None and episode is not _RESIZING
        slopes = np.zeros_like(costs) if slopes is None else slopes
        cells, state = self._problem.cell_of[zone], self._zones[zone]
        incidence = self._incidence[self._problem.pool_of_zone[zone]]
        residuals, real = (
            self._extended(values, (self._members * values).sum(axis=1))
            for values in (self._residuals[cells], self._real_residuals[cells])
        )
        gain = run_episode(
            incidence, state, residuals, real, costs, slopes, self.unit, episode, self._rng
        )
        changes = self._levels * np.round(real - residuals)
        if tries_pairs and changes.any():
            is_matched = self._is_exact * (costs > 0)
            gain += mend_with_two_swaps(
                incidence, state, residuals, changes, is_matched, costs, episode, self._rng
            )
        self._residuals[cells] = residuals[: len(cells)]
        return gain

    def _costs(self, zone: int) -> Floats:
        return self._problem.costs[self._problem.cell_of[zone]]

    def _extended(self, by_control: np.ndarray, by_total: Floats | float) -> Floats:
        extended = np.empty(len(by_control) + len(self._members))
        extended[: len(by_control)], extended[len(by_control) :] = by_control, by_total
        return extended


def _person_groups(problem: Problem) -> np.ndarray:
    """group x control, for the groups of several controls to which one unit can add more than 1."""
    groups = np.arange(problem.n_controls) if problem.groups is None else problem.groups
    sizes = problem.unit_sizes[problem.cell_of[0]]
    members = groups == np.unique(groups)[:, None]
    largest = (members * sizes).max(axis=1)
    return members[(members.sum(axis=1) > 1) & (largest > 1) & (largest <= LARGEST_EXACT_VALUE)]


def _with_totals(pool: Pool, members: tuple[tuple[bool, ...], ...], n_seen: int) -> Incidence:
    incidence, n_controls = pool.incidence, n_seen - len(members)
    by_group = [incidence.row_totals(np.array(group)) for group in members]
    totals = np.array(by_group).reshape(-1, pool.n_classes)
    extra, classes = np.nonzero(totals)
    extended = SparseRows.from_entries(
        np.concatenate((incidence.entry_rows(), classes)),
        np.concatenate((incidence.columns, n_controls + extra)),
        np.concatenate((incidence.values, totals[extra, classes])),
        pool.n_classes,
    )
    return Incidence.of(replace(pool, incidence=extended), n_seen)


def _typical_cost(problem: Problem) -> float:
    """What one unit in the wrong place costs in an ordinary control."""
    incidence = problem.pools[0].absolute.incidence
    totals = np.bincount(incidence.columns, incidence.values, problem.n_controls)
    entries = np.bincount(incidence.columns, minlength=problem.n_controls)
    by_cell = (problem.importance * ~problem.is_hard)[problem.cell_of]
    costs = by_cell * totals / np.maximum(entries, 1)
    return float(np.median(costs[costs > 0])) if costs.any() else 1.0
