"""A whole reweighting job as SQL hands it over, and its split into independent problems."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from popsmith.core.arrays import Bools, Floats, Ints, run_starts
from popsmith.weights.problem import Bounds, Pool, Problem, SparseRows, Tier

# The size, in units, given to a zone whose soft targets are all 0: small, but free to grow.
LEAST_ZONE_SIZE = 1e-3


@dataclass(frozen=True)
class Units:
    """Survey households with a positive weight, sorted by stratum, class and a random draw."""

    unit_id: Ints
    stratum_id: Ints
    class_id: Ints
    weight: Floats
    persons: Floats


@dataclass(frozen=True)
class Incidence:
    """What one unit of a class adds to a control."""

    class_id: Ints
    control_id: Ints
    value: Floats


@dataclass(frozen=True)
class Zones:
    """The finest zones, sorted so that each parent's zones are together."""

    zone_id: Ints
    stratum_id: Ints
    is_selected: Bools
    nodes: Ints  # zone x depth: the zone's ancestor there. Depth 0 is the whole population.
    codes: list[list[str]]  # the same ancestors, as the user writes them


@dataclass(frozen=True)
class Cells:
    control_id: Ints
    node: Ints
    target: Floats
    tolerance: Floats  # NaN where the method's own applies


@dataclass(frozen=True)
class Control:
    """Controls are numbered from the finest level upwards, with hard totals first."""

    group_id: int
    depth: int
    level: str
    is_hard: bool
    is_sum: bool
    importance: float | None
    source: str  # for messages


@dataclass(frozen=True)
class Partition:
    problem: Problem
    zones: slice  # of the job's zones
    key: str


@dataclass(frozen=True)
class Job:
    units: Units
    incidence: Incidence
    zones: Zones
    cells: Cells
    controls: list[Control]
    bounds: Bounds
    standardised: bool = False
    scales_weights: bool = True  # to the size of each zone

    @cached_property
    def pools(self) -> dict[int, Pool]:
        """By stratum."""
        starts = run_starts(self.units.stratum_id)
        return {
            int(self.units.stratum_id[first]): self._pool(slice(first, last))
            for first, last in pairwise(starts)
        }

    def _pool(self, rows: slice) -> Pool:
        units, entries = self.units, self.incidence
        class_starts = run_starts(units.class_id[rows])
        class_ids = units.class_id[rows][class_starts[:-1]]
        own = (entries.class_id >= class_ids[0]) & (entries.class_id <= class_ids[-1])
        incidence = SparseRows.from_entries(
            np.searchsorted(class_ids, entries.class_id[own]),
            entries.control_id[own],
            entries.value[own],
            len(class_ids),
        )
        return Pool(
            incidence,
            class_ids,
            class_starts,
            units.unit_id[rows],
            units.weight[rows],
            units.persons[rows],
        )

    @cached_property
    def weight_by_unit_id(self) -> Floats:
        return np.bincount(self.units.unit_id, self.units.weight).astype(float)

    def attribute(self, name: str) -> np.ndarray[Any, Any]:
        return np.array([getattr(control, name) for control in self.controls])

    @cached_property
    def targets(self) -> Floats:
        """zone x control: the target of the cell that the zone adds to, or NaN."""
        return self._by_zone(self.cells.target)

    @cached_property
    def tolerances(self) -> Floats:
        return self._by_zone(self.cells.tolerance)

    def _by_zone(self, by_cell: Floats) -> Floats:
        by_node = np.full((self.zones.nodes.max() + 1, len(self.controls)), np.nan)
        by_node[self.cells.node, self.cells.control_id] = by_cell
        nodes = self.zones.nodes[:, self.attribute("depth")]
        return by_node[nodes, np.arange(len(self.controls))]

    @cached_property
    def survey_totals(self) -> Floats:
        """zone x control: what the zone's stratum adds up to at its survey weights."""
        totals = np.zeros_like(self.targets)
        for stratum, pool in self.pools.items():
            in_stratum = self.zones.stratum_id == stratum
            totals[in_stratum] = pool.incidence.column_totals(pool.class_weights, totals.shape[1])
        return totals

    @cached_property
    def zone_scale(self) -> Floats:
        """Brings survey weights to each zone's size: its hard total, or else its own targets."""
        finest = self.zones.nodes.shape[1] - 1
        if finest == 0 or not self.scales_weights:
            return np.ones(len(self.zones.zone_id))
        own = self.attribute("depth") == finest
        hard, counted = own & self.attribute("is_hard"), own & ~self.attribute("is_sum")
        used = np.flatnonzero(hard)[:1] if hard.any() else counted if counted.any() else own
        targets = self.targets[:, used]
        wanted = np.nansum(np.abs(targets), axis=1)
        supplied = np.sum(np.abs(self.survey_totals[:, used]) * ~np.isnan(targets), axis=1)
        scale = np.divide(wanted, supplied, out=np.zeros_like(wanted), where=supplied > 0)
        if hard.any():
            return scale
        pool_weight = {stratum: pool.class_weights.sum() for stratum, pool in self.pools.items()}
        weights = np.array([pool_weight.get(stratum, np.inf) for stratum in self.zones.stratum_id])
        return np.maximum(scale, LEAST_ZONE_SIZE / weights)

    @cached_property
    def importance(self) -> Floats:
        """zone x control, like `targets`."""
        stated = np.array([1.0 if c.importance is None else c.importance for c in self.controls])
        importance = np.where(np.isnan(self.targets), 0.0, stated)
        if self.standardised:
            groups = self.attribute("group_id")
            for group in np.unique(groups):
                total = np.nansum(np.abs(self.targets[:, groups == group]), axis=1, keepdims=True)
                importance[:, groups == group] /= np.maximum(total, 1.0)
        else:
            for index, control in enumerate(self.controls):
                if control.is_sum and control.importance is None:
                    importance[:, index] /= self._typical_value(index)
        return importance

    def _typical_value(self, control_id: int) -> float:
        """The survey's mean absolute non-zero value, so that a sum's error counts in units."""
        weighted = weight = 0.0
        for pool in self.pools.values():
            own = pool.incidence.columns == control_id
            class_weights = pool.class_weights[pool.incidence.entry_rows()[own]]
            weighted += np.sum(class_weights * np.abs(pool.incidence.values[own]))
            weight += np.sum(class_weights)
        return weighted / weight if weight else 1.0

    def partition_zones(self) -> list[slice]:
        """Those of each zone of the coarsest level with controls, if it holds a selected zone."""
        top = self.controls[-1].depth
        return [
            zones
            for zones in (slice(*ends) for ends in pairwise(run_starts(self.zones.nodes[:, top])))
            if self.zones.is_selected[zones].any()
        ]

    def partition(self, zones: slice, threads: int = 1) -> Partition:
        key = self.zones.codes[zones.start][self.controls[-1].depth]
        return Partition(replace(self._problem(zones), threads=threads), zones, key)

    def _problem(self, zones: slice) -> Problem:
        depths, is_hard = self.attribute("depth"), self.attribute("is_hard")
        tiers, targets, importance, hard, n_cells = [], [], [], [], 0
        for first, last in pairwise(run_starts(depths)):
            controls = slice(int(first), int(last))
            _, leaders, node_of_zone = np.unique(
                self.zones.nodes[zones, depths[first]], return_index=True, return_inverse=True
            )
            size = len(leaders) * int(last - first)
            tiers.append(Tier(controls, slice(n_cells, n_cells + size), node_of_zone))
            targets.append(self.targets[zones][leaders, controls].ravel())
            importance.append(self.importance[zones][leaders, controls].ravel())
            hard.append(np.tile(is_hard[controls], len(leaders)))
            n_cells += size

        strata, pool_of_zone = np.unique(self.zones.stratum_id[zones], return_inverse=True)
        # A stratum without survey rows has only empty zones, so any pool can stand in.
        stand_in = next(iter(self.pools.values()))
        return Problem(
            pools=[self.pools.get(stratum, stand_in) for stratum in strata],
            pool_of_zone=pool_of_zone,
            zone_scale=self.zone_scale[zones],
            tiers=tiers,
            targets=np.nan_to_num(np.concatenate(targets)),
            importance=np.concatenate(importance),
            is_hard=np.concatenate(hard),
            bounds=self.bounds,
            groups=self.attribute("group_id"),
        )
