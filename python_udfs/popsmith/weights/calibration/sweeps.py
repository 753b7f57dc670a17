"""One pass of proportional updating over all the controls, compiled."""

from typing import NamedTuple

import numpy as np

from popsmith.core.arrays import Floats, Ints
from popsmith.core.compiling import compiled, subroutine
from popsmith.weights.problem import Problem, SparseRows

# A linear step may not take a weight to 0, from where no later step could bring it back.
LEAST_FACTOR = 0.01


class Limits(NamedTuple):
    lower: Floats
    upper: Floats


class Layout(NamedTuple):
    """A problem in flat arrays. The classes of all its pools are numbered in one series."""

    by_control: SparseRows  # (pool, control) x class
    persons: Floats  # by class
    blocks: Ints  # rows of: pool, first class, classes, first zone, zones, first unknown
    cell_of: Ints  # control x zone

    @staticmethod
    def of(problem: Problem) -> "Layout":
        pools, n_controls = problem.pools, problem.n_controls
        first_class = np.cumsum([0, *(pool.n_classes for pool in pools)])
        by_control = SparseRows.from_entries(
            np.concatenate([p.incidence.columns + i * n_controls for i, p in enumerate(pools)]),
            np.concatenate(
                [p.incidence.entry_rows() + first_class[i] for i, p in enumerate(pools)]
            ),
            np.concatenate([pool.incidence.values for pool in pools]),
            len(pools) * n_controls,
        )
        persons = np.concatenate([pool.unit_persons[pool.class_starts[:-1]] for pool in pools])
        blocks = []
        for block in problem.blocks:
            pool, zones = problem.pool_of_zone[block.zones.start], block.zones
            classes = (first_class[pool], block.pool.n_classes)
            blocks.append(
                (pool, *classes, zones.start, zones.stop - zones.start, block.unknowns.start)
            )
        cell_of = np.ascontiguousarray(problem.cell_of.T)
        return Layout(by_control, np.maximum(persons, 1.0), np.array(blocks, np.int64), cell_of)


@compiled
def sweep_controls(layout: Layout, targets: Floats, limits: Limits, weights: Floats) -> None:
    """A target is NaN where its cell has none."""
    starts, classes, _ = layout.by_control
    totals, moments = np.zeros(len(targets)), np.zeros(len(targets))
    n_controls = len(layout.cell_of)
    for control, cells in enumerate(layout.cell_of):
        _add_up(layout, control, False, weights, totals, moments)
        factors = targets[cells] / totals[cells]
        factors[~((factors > 0) & (factors < np.inf))] = 1.0
        for pool, first_class, _, first_zone, n_zones, first_unknown in layout.blocks:
            row = pool * n_controls + control
            for entry in range(starts[row], starts[row + 1]):
                start = first_unknown + (classes[entry] - first_class) * n_zones
                for zone in range(n_zones):
                    _scale(weights, start + zone, factors[first_zone + zone], limits)


@compiled
def sweep_groups(
    layout: Layout, steps: Ints, aims: Limits, geometric: bool, limits: Limits, weights: Floats
) -> None:
    """`steps` are rows like ControlGroup. A cell is moved to the nearest total within `aims`."""
    for first, stop, is_person, is_sum in steps:
        controls = np.arange(first, stop)
        if is_sum:
            for control in controls:
                _tilt(layout, control, is_person == 1, aims, limits, weights)
        else:
            _scale_rows(layout, controls, is_person == 1, aims, geometric, limits, weights)


@subroutine
def _scale_rows(
    layout: Layout,
    controls: Ints,
    is_person: bool,
    aims: Limits,
    geometric: bool,
    limits: Limits,
    weights: Floats,
) -> None:
    """Each row takes its cell's factor, or 1 outside the table; a household takes their mean."""
    starts, classes, counts = layout.by_control
    totals, moments = np.zeros(len(aims.lower)), np.zeros(len(aims.lower))
    changes = np.zeros((len(controls), layout.cell_of.shape[1]))
    for index, control in enumerate(controls):
        _add_up(layout, control, False, weights, totals, moments)
        for zone, cell in enumerate(layout.cell_of[control]):
            factor = _aim(aims, cell, totals[cell]) / totals[cell]
            if 0 < factor < np.inf:
                changes[index, zone] = np.log(factor) if geometric else factor - 1

    for pool, first_class, n_classes, first_zone, n_zones, first_unknown in layout.blocks:
        summed, counted = np.zeros((n_classes, n_zones)), np.zeros(n_classes)
        for index, control in enumerate(controls):
            row = pool * len(layout.cell_of) + control
            for entry in range(starts[row], starts[row + 1]):
                own = classes[entry] - first_class
                counted[own] += counts[entry]
                for zone in range(n_zones):
                    summed[own, zone] += counts[entry] * changes[index, first_zone + zone]
        for own in range(n_classes):
            # Where a table's conditions overlap, a row counts more than once.
            rows = max(counted[own], layout.persons[first_class + own] if is_person else 1.0)
            for zone in range(n_zones):
                mean = summed[own, zone] / rows
                factor = np.exp(mean) if geometric else 1 + mean
                _scale(weights, first_unknown + own * n_zones + zone, factor, limits)


@subroutine
def _tilt(
    layout: Layout, control: int, is_person: bool, aims: Limits, limits: Limits, weights: Floats
) -> None:
    """Meets a numeric total with factors that are linear in the household's mean value."""
    starts, classes, values = layout.by_control
    totals, moments = np.zeros(len(aims.lower)), np.zeros(len(aims.lower))
    _add_up(layout, control, is_person, weights, totals, moments)
    slopes = np.zeros(layout.cell_of.shape[1])
    for zone, cell in enumerate(layout.cell_of[control]):
        if moments[cell] > 0:
            slopes[zone] = (_aim(aims, cell, totals[cell]) - totals[cell]) / moments[cell]
    for pool, first_class, _, first_zone, n_zones, first_unknown in layout.blocks:
        row = pool * len(layout.cell_of) + control
        for entry in range(starts[row], starts[row + 1]):
            mean = values[entry] / (layout.persons[classes[entry]] if is_person else 1.0)
            start = first_unknown + (classes[entry] - first_class) * n_zones
            for zone in range(n_zones):
                factor = max(1 + slopes[first_zone + zone] * mean, LEAST_FACTOR)
                _scale(weights, start + zone, factor, limits)


@subroutine
def _add_up(
    layout: Layout, control: int, per_person: bool, weights: Floats, totals: Floats, moments: Floats
) -> None:
    """Adds weight x value to the control's cells, and that times the household's mean value."""
    starts, classes, values = layout.by_control
    cells = layout.cell_of[control]
    for pool, first_class, _, first_zone, n_zones, first_unknown in layout.blocks:
        row = pool * len(layout.cell_of) + control
        for entry in range(starts[row], starts[row + 1]):
            mean = values[entry] / (layout.persons[classes[entry]] if per_person else 1.0)
            start = first_unknown + (classes[entry] - first_class) * n_zones
            for zone in range(n_zones):
                amount = values[entry] * weights[start + zone]
                totals[cells[first_zone + zone]] += amount
                moments[cells[first_zone + zone]] += amount * mean


@subroutine
def _aim(aims: Limits, cell: int, total: float) -> float:
    if np.isnan(aims.lower[cell]):
        return total
    return min(max(total, aims.lower[cell]), aims.upper[cell])


@subroutine
def _scale(weights: Floats, unknown: int, factor: float, limits: Limits) -> None:
    scaled = weights[unknown] * factor
    weights[unknown] = min(max(scaled, limits.lower[unknown]), limits.upper[unknown])
