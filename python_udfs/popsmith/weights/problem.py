"""What a weighting method is given: one set of zones that can be solved on its own.

Survey units (households) that add the same amounts to the same controls form a *class*. The
unknowns are the weight of each class in each zone. A *cell* is one control in one zone of the
control's geography level.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from popsmith.core.arrays import Bools, Floats, Ints, run_starts

# Small enough for a block's working set to stay in the processor's cache.
ZONES_PER_BLOCK = 32
# Keeps 3 * 0.1 * 10 from rounding up to 4.
WHOLE_NUMBER_SLACK = 1e-9
# Breaks ties, so that a target of 0 is the last to be missed.
ZERO_TARGET_SURCHARGE = 1e-5

Derived = TypeVar("Derived")


class SparseRows(NamedTuple):
    """Compressed sparse rows, in a form that compiled loops accept."""

    starts: Ints
    columns: Ints
    values: Floats

    @staticmethod
    def from_entries(rows: Ints, columns: Ints, values: Floats, n_rows: int) -> "SparseRows":
        order = np.argsort(rows.astype(np.int64) << 32 | columns, kind="stable")
        starts = np.searchsorted(rows[order], np.arange(n_rows + 1))
        return SparseRows(starts, columns[order].astype(np.int64), values[order].astype(float))

    def entry_rows(self) -> Ints:
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))

    def absolute(self) -> "SparseRows":
        return self._replace(values=np.abs(self.values))

    def transposed(self, n_columns: int) -> "SparseRows":
        return SparseRows.from_entries(self.columns, self.entry_rows(), self.values, n_columns)

    def column_totals(self, row_weights: Floats, n_columns: int) -> Floats:
        weighted = self.values * row_weights[self.entry_rows()]
        return np.bincount(self.columns, weighted, n_columns).astype(float)

    def row_totals(self, column_weights: Floats) -> Floats:
        weighted = self.values * column_weights[self.columns]
        return np.bincount(self.entry_rows(), weighted, len(self.starts) - 1).astype(float)


@dataclass(frozen=True)
class Pool:
    """The survey units that a zone may draw on: one stratum, sorted by class."""

    incidence: SparseRows  # class x control
    class_ids: Ints
    class_starts: Ints  # into the unit arrays
    unit_ids: Ints
    unit_weights: Floats
    unit_persons: Floats
    _derived: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def n_classes(self) -> int:
        return len(self.class_ids)

    @cached_property
    def class_weights(self) -> Floats:
        return self.sum_by_class(self.unit_weights)

    @cached_property
    def absolute(self) -> "Pool":
        return replace(self, incidence=self.incidence.absolute())

    @cached_property
    def by_control(self) -> tuple[SparseRows, Ints]:
        """control x class, for the controls that any class adds to, and those controls."""
        used, rows = np.unique(self.incidence.columns, return_inverse=True)
        classes = self.incidence.entry_rows()
        return SparseRows.from_entries(rows, classes, self.incidence.values, len(used)), used

    @cached_property
    def by_control_pair(self) -> tuple[SparseRows, Ints, Ints]:
        """pair x class: the product of a class's incidence in two controls; then those controls."""
        starts, controls, values = self.incidence
        classes = self.incidence.entry_rows()
        later = starts[classes + 1] - np.arange(len(classes))
        first = np.repeat(np.arange(len(classes)), later)
        second = first + np.arange(len(first)) - np.repeat(np.cumsum(later) - later, later)
        pairs, rows = np.unique(controls[first] << 32 | controls[second], return_inverse=True)
        products = SparseRows.from_entries(
            rows, classes[first], values[first] * values[second], len(pairs)
        )
        return products, pairs >> 32, pairs & 0xFFFFFFFF

    def derived(self, derive: Callable[..., Derived], *arguments: Hashable) -> Derived:
        """`derive(pool, *arguments)`, worked out once for all the problems that share the pool."""
        key = (derive, arguments)
        if key not in self._derived:
            self._derived[key] = derive(self, *arguments)
        return self._derived[key]

    def sum_by_class(self, unit_values: Floats) -> Floats:
        return np.add.reduceat(unit_values, self.class_starts[:-1])


@dataclass(frozen=True)
class Bounds:
    """Limits on a unit's weight in a zone: absolute, and as a ratio to its initial weight.

    The expansions limit its weight over all zones, as a ratio to its survey weight.
    """

    min: float = 0.0
    max: float = np.inf
    min_ratio: float = 0.0
    max_ratio: float = np.inf
    min_expansion: float = 0.0
    max_expansion: float = np.inf

    @property
    def has_upper(self) -> bool:
        return bool(np.isfinite(self.max) or np.isfinite(self.max_ratio))

    @property
    def within_zones(self) -> bool:
        return self.has_upper or self.min > 0 or self.min_ratio > 0

    @property
    def across_zones(self) -> bool:
        return self.min_expansion > 0 or bool(np.isfinite(self.max_expansion))

    def real(self, initial: Floats, units: Floats | float = 1.0) -> tuple[Floats, Floats]:
        """Limits on the summed weight of `units` units. An empty zone stays empty."""
        occupied = initial > 0
        with np.errstate(invalid="ignore"):
            lower = np.maximum(self.min * units, self.min_ratio * initial)
            upper = np.minimum(self.max * units, self.max_ratio * initial)
        return np.where(occupied, lower, 0.0), np.where(occupied, upper, 0.0)

    def whole(self, initial: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest whole weight of single units.

        Ratios always allow the initial weight rounded either way. Else they would shut out every
        unit whose weight is a small fraction, or force a copy of each into a small zone.
        """
        usual = initial * np.clip(1.0, self.min_ratio, self.max_ratio)
        with np.errstate(invalid="ignore"):
            lower = np.minimum(_up(self.min_ratio * initial), _down(usual))
            upper = np.maximum(_down(self.max_ratio * initial), _up(usual))
        lower, upper = np.maximum(lower, _up(self.min)), np.minimum(upper, _down(self.max))
        return np.where(initial > 0, lower, 0.0), np.where(initial > 0, upper, 0.0)

    def roundable(self, initial: Floats) -> tuple[Floats, Floats]:
        """Limits on real weights of single units that can be rounded either way within `whole`."""
        least, most = self.whole(initial)
        lower, upper = self.real(initial)
        return np.clip(lower, least, most), np.clip(upper, least, most)


def _up(weights: Floats | float) -> Floats:
    return np.asarray(np.ceil(weights - WHOLE_NUMBER_SLACK) + 0.0)


def _down(weights: Floats | float) -> Floats:
    return np.asarray(np.floor(weights + WHOLE_NUMBER_SLACK))


@dataclass(frozen=True)
class Tier:
    """The controls of one geography level. Its cells are laid out as node x control."""

    controls: slice
    cells: slice
    node_of_zone: Ints

    @cached_property
    def n_controls(self) -> int:
        return int(self.controls.stop - self.controls.start)

    @cached_property
    def n_nodes(self) -> int:
        return int(self.node_of_zone.max()) + 1


@dataclass(frozen=True)
class Block:
    """Neighbouring zones that share a pool. Its unknowns are laid out as class x zone."""

    pool: Pool
    zones: slice
    unknowns: slice

    def of(self, flat: Floats) -> Floats:
        return flat[self.unknowns].reshape(self.pool.n_classes, -1)


@dataclass(frozen=True)
class Problem:
    """Zones tied together by shared controls. Controls run from the finest level upwards."""

    pools: list[Pool]
    pool_of_zone: Ints
    zone_scale: Floats  # survey weight x scale = initial weight
    tiers: list[Tier]
    targets: Floats  # by cell, like the next two
    importance: Floats  # 0 where a cell has no target
    is_hard: Bools
    bounds: Bounds = field(default_factory=Bounds)
    whole_bounds: bool = False  # narrow each unit's bounds to what rounding can keep
    threads: int = 1
    groups: Ints | None = None  # by control
    leeway: Floats | None = None  # by cell: a penalised fit's miss per unit of its multiplier

    @property
    def n_zones(self) -> int:
        return len(self.zone_scale)

    @cached_property
    def n_controls(self) -> int:
        return int(self.tiers[-1].controls.stop)

    @cached_property
    def cell_of(self) -> Ints:
        """zone x control: the cell that the zone's weights add to."""
        return np.hstack(
            [
                tier.cells.start
                + tier.node_of_zone[:, None] * tier.n_controls
                + np.arange(tier.n_controls)
                for tier in self.tiers
            ]
        )

    @cached_property
    def parents(self) -> list[Ints]:
        """By tier: the parent of each node of the tier below, or of each zone."""
        parents, below = [], np.arange(self.n_zones)
        for tier in self.tiers:
            parents.append(np.empty(below.max() + 1, np.int64))
            parents[-1][below] = tier.node_of_zone
            below = tier.node_of_zone
        return parents

    @cached_property
    def blocks(self) -> list[Block]:
        blocks, offset = [], 0
        starts = run_starts(self.pool_of_zone).tolist()
        for first, last in pairwise(starts):
            pool = self.pools[self.pool_of_zone[first]]
            for start in range(first, last, ZONES_PER_BLOCK):
                stop = min(start + ZONES_PER_BLOCK, last)
                size = pool.n_classes * (stop - start)
                blocks.append(Block(pool, slice(start, stop), slice(offset, offset + size)))
                offset += size
        return blocks

    @property
    def n_unknowns(self) -> int:
        return int(self.blocks[-1].unknowns.stop)

    def initial_weights(self) -> Floats:
        weights = np.empty(self.n_unknowns)
        for block in self.blocks:
            np.outer(block.pool.class_weights, self.zone_scale[block.zones], block.of(weights))
        return weights

    def weight_limits(self) -> tuple[Floats, Floats]:
        """Bounds by unknown. With absolute bounds, the units of a class have equal weights."""
        lower, upper = np.empty(self.n_unknowns), np.empty(self.n_unknowns)
        for block in self.blocks:
            block.of(lower)[:], block.of(upper)[:] = self.block_limits(block)
        return lower, upper

    def block_limits(self, block: Block) -> tuple[Floats, Floats]:
        """class x zone: the least and the greatest weight."""
        pool, scale = block.pool, self.zone_scale[block.zones]
        if self.whole_bounds and self.bounds.within_zones:
            lower, upper = self.bounds.roundable(np.outer(pool.unit_weights, scale))
            return pool.sum_by_class(lower), pool.sum_by_class(upper)
        units = np.diff(pool.class_starts)[:, None].astype(float)
        return self.bounds.real(np.outer(pool.class_weights, scale), units)

    def whole_limits(self, block: Block) -> tuple[Floats, Floats]:
        """class x zone: the least and the greatest whole weight."""
        if not self.bounds.within_zones:
            return self.block_limits(block)
        pool = block.pool
        lower, upper = self.bounds.whole(np.outer(pool.unit_weights, self.zone_scale[block.zones]))
        return pool.sum_by_class(lower), pool.sum_by_class(upper)

    def by_cell(self, values: NDArray[Any]) -> NDArray[Any]:
        """From values by control, or by zone and control where a cell's zones agree."""
        by_cell = np.empty(len(self.targets), values.dtype)
        by_cell[self.cell_of] = values
        return by_cell

    def sum_by_cell(self, by_zone_and_control: Floats) -> Floats:
        sums = np.bincount(self.cell_of.ravel(), by_zone_and_control.ravel(), len(self.targets))
        return sums.astype(float)

    def error(self, achieved: Floats) -> float:
        """The total absolute error of the soft cells, weighted by importance."""
        return float(np.sum((self.importance * np.abs(achieved - self.targets))[~self.is_hard]))

    def with_absolute_incidence(self) -> "Problem":
        return replace(self, pools=[pool.absolute for pool in self.pools])

    @cached_property
    def unit_sizes(self) -> Floats:
        """By cell: the most that one unit adds to it."""
        sizes = np.zeros(self.n_controls)
        for pool in self.pools:
            rows, controls = pool.by_control
            largest = np.maximum.reduceat(np.abs(rows.values), rows.starts[:-1])
            sizes[controls] = np.maximum(sizes[controls], largest)
        return self.by_cell(np.where(sizes > 0, sizes, 1.0))

    @cached_property
    def is_count(self) -> Bools:
        """By cell: whether every unit adds a whole number to it."""
        by_control = np.ones(self.n_controls, bool)
        for pool in self.pools:
            by_control[pool.incidence.columns[pool.incidence.values % 1 != 0]] = False
        return self.by_cell(by_control)

    @cached_property
    def costs(self) -> Floats:
        """Importance, with hard cells priced above anything that missing them could gain."""
        soft = np.where(self.is_hard, 0.0, self.importance)
        by_control = soft[self.cell_of].max(axis=0)
        most_per_unit = max(p.absolute.incidence.row_totals(by_control).max() for p in self.pools)
        soft = soft * (1 + ZERO_TARGET_SURCHARGE * (self.targets == 0))
        return np.where(self.is_hard, 10 * (most_per_unit or 1.0), soft)


@dataclass(frozen=True)
class Convergence:
    """How an iteration ended. The last three describe the cell furthest beyond its tolerance."""

    converged: bool
    iterations: int
    worst_cell: int
    achieved: float
    miss: float  # relative to the target
    tolerance: float


@dataclass(frozen=True)
class RealWeights:
    """A weighting method's answer."""

    weights: Floats  # by unknown
    convergence: Convergence | None = None  # of a method that iterates
    prices: Floats | None = None  # by cell: how the least error rises with its target
