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
# In units. Two targets that were both quite exact could not be reconciled.
LEAST_STANDARD_ERROR = 0.1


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
    standard_error: Floats  # NaN where none is stated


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
    strength: float | None = None  # of a penalised fit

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
        weights = self.stratum_weights
        return np.maximum(scale, LEAST_ZONE_SIZE / np.where(weights > 0, weights, np.inf))

    @cached_property
    def stratum_weights(self) -> Floats:
        """By zone: the summed survey weight that it draws on."""
        by_stratum = {stratum: pool.class_weights.sum() for stratum, pool in self.pools.items()}
        return np.array([by_stratum.get(stratum, 0.0) for stratum in self.zones.stratum_id])

    @cached_property
    def _stated_importance(self) -> Floats:
        return np.array([1.0 if c.importance is None else c.importance for c in self.controls])

    @cached_property
    def importance(self) -> Floats:
        """zone x control, like `targets`."""
        importance = np.where(np.isnan(self.targets), 0.0, self._stated_importance)
        if self.standardised:
            groups = self.attribute("group_id")
            for group in np.unique(groups):
                total = np.nansum(np.abs(self.targets[:, groups == group]), axis=1, keepdims=True)
                importance[:, groups == group] /= np.maximum(total, 1.0)
        else:
            is_stated = [control.importance is not None for control in self.controls]
            importance /= np.where(is_stated, 1.0, self.unit_values)
        return importance

    @cached_property
    def unit_values(self) -> Floats:
        """By control: how much of it is worth one household or person."""
        return np.array(
            [self._typical_value(i) if c.is_sum else 1.0 for i, c in enumerate(self.controls)]
        )

    @cached_property
    def standard_errors(self) -> Floats:
        """zone x control. A penalised fit takes those not stated to be a Poisson count's."""
        errors = self._by_zone(self.cells.standard_error)
        if self.strength:
            units = np.maximum(np.abs(self.targets) / self.unit_values, 1.0)
            errors = np.where(np.isnan(errors), np.sqrt(units) * self.unit_values, errors)
        return np.where(self.attribute("is_hard"), np.nan, errors)

    @cached_property
    def leeway(self) -> Floats:
        """zone x control. Over the zones' size, so that `strength` does not depend on the units."""
        sizes = self.zone_scale * self.stratum_weights
        usual = sizes[sizes > 0].mean() if sizes.any() else 1.0
        errors = np.maximum(self.standard_errors, LEAST_STANDARD_ERROR * self.unit_values)
        weight = usual * (self.strength or np.nan) * self._stated_importance
        return np.nan_to_num(errors**2 / np.where(weight > 0, weight, np.nan))

    def _typical_value(self, control_id: int) -> float:
        """The survey's mean absolute non-zero value, so that a sum's error counts in units."""
        weighted = weight = 0.0
        for pool in self.pools.values():
            own = pool.incidence.columns == control_id
            class_weights = pool.class_weights[pool.incidence.entry_rows()[own]]
            weighted += np.sum(class_weights * np.abs(pool.incidence.values[own]))
            weight += np.sum(class_weights)
        return weighted / weight if weight else 1.0

    @cached_property
    def solve_depth(self) -> int:
        """Zones are solved together if they share a control, or a bound on their households."""
        depth, n_strata = self.controls[-1].depth, len(np.unique(self.zones.stratum_id))
        while self.bounds.across_zones and len(np.unique(self.zones.nodes[:, depth])) > n_strata:
            depth -= 1
        return depth

    def partition_zones(self) -> list[slice]:
        """Those of each solve that holds a selected zone."""
        starts = run_starts(self.zones.nodes[:, self.solve_depth])
        return [
            zones
            for zones in (slice(*ends) for ends in pairwise(starts))
            if self.zones.is_selected[zones].any()
        ]

    def partition(self, zones: slice, threads: int = 1) -> Partition:
        key = self.zones.codes[zones.start][self.solve_depth]
        return Partition(replace(self._problem(zones), threads=threads), zones, key)

    def _problem(self, zones: slice) -> Problem:
        depths, is_hard = self.attribute("depth"), self.attribute("is_hard")
        tiers, places, n_cells = [], [], 0
        for first, last in pairwise(run_starts(depths)):
            controls = slice(int(first), int(last))
            _, leaders, node_of_zone = np.unique(
                self.zones.nodes[zones, depths[first]], return_index=True, return_inverse=True
            )
            size = len(leaders) * int(last - first)
            tiers.append(Tier(controls, slice(n_cells, n_cells + size), node_of_zone))
            places.append((leaders, controls))
            n_cells += size

        def by_cell(by_zone: np.ndarray[Any, Any]) -> np.ndarray[Any, Any]:
            return np.concatenate([by_zone[place] for place in places], axis=None)

        strata, pool_of_zone = np.unique(self.zones.stratum_id[zones], return_inverse=True)
        # A stratum without survey rows has only empty zones, so any pool can stand in.
        stand_in = next(iter(self.pools.values()))
        return Problem(
            pools=[self.pools.get(stratum, stand_in) for stratum in strata],
            pool_of_zone=pool_of_zone,
            zone_scale=self.zone_scale[zones],
            tiers=tiers,
            targets=np.nan_to_num(by_cell(self.targets[zones])),
            importance=by_cell(self.importance[zones]),
            is_hard=by_cell(np.broadcast_to(is_hard, self.targets[zones].shape)),
            bounds=self.bounds,
            groups=self.attribute("group_id"),
            leeway=by_cell(self.leeway[zones]) if self.strength else None,
        )
