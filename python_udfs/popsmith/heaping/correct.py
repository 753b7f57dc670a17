"""Corrects one group. SQL has gathered its rows into cells, and each cell moves or stays as one."""

from dataclasses import dataclass, replace

import numpy as np

from popsmith.core.arrays import Bools, Floats, Ints
from popsmith.core.errors import PopsmithError
from popsmith.heaping.histogram import Histogram, Outflow
from popsmith.heaping.neighbour_rule import neighbour_outflows
from popsmith.heaping.rounding_model import smooth_outflows
from popsmith.heaping.settings import Correction

MOST_GRID_POSITIONS = 5_000_000


@dataclass(frozen=True)
class Cells:
    """Rows that share a value, covariates and, on a heap, a random bucket, in that order."""

    step: Ints  # the value, in steps of the resolution
    is_movable: Bools
    weight: Floats
    squared_weight: Floats
    covariates: np.ndarray | None = None


@dataclass(frozen=True)
class Corrected:
    steps: Ints  # by cell
    ratios: Floats  # by cell; NaN off the heaps


def correct(cells: Cells, options: Correction, rng: np.random.Generator) -> Corrected:
    steps, ratios = cells.step.copy(), np.full(len(cells.step), np.nan)
    first, last = _valid_range(cells, options)
    is_valid = (cells.step >= first) & (cells.step <= last)
    if not cells.weight[is_valid].any():
        return Corrected(steps, ratios)
    if last - first >= MOST_GRID_POSITIONS:
        raise PopsmithError(
            f"The values run from {first * options.resolution:g} to {last * options.resolution:g}, "
            f"which is over {MOST_GRID_POSITIONS:,} steps. Raise `resolution` or set `max_value`."
        )

    # In these units a weighted count varies as much as a plain one: Kish's effective size.
    weights = is_valid * cells.weight * cells.weight.sum() / cells.squared_weight.sum()
    positions = cells.step - first
    counts = np.bincount(positions[is_valid], weights[is_valid], last - first + 1).astype(float)
    before, after = options.window_steps()
    histogram = Histogram(
        first, options.resolution, counts, _heaps(options, first, last) - first, before, after
    )
    if options.method == "smooth":
        outflows = smooth_outflows(histogram, rng if options.m > 1 else None)
    else:
        two_widths = options.heaps == "10year" and options.before is None and options.after is None
        outflows = neighbour_outflows(histogram, options.method, options.sd, two_widths)

    table = None
    if cells.covariates is not None:
        from popsmith.heaping.covariates import features

        table = features(cells.covariates)
    for outflow in outflows:
        on_heap = slice(*np.searchsorted(positions, [outflow.heap, outflow.heap + 1]))
        ratios[on_heap] = outflow.ratio
        movers = on_heap.start + np.flatnonzero(cells.is_movable[on_heap] & (weights[on_heap] > 0))
        if len(movers) and outflow.amounts.any():
            steps[movers] = first + _destinations(outflow, movers, positions, weights, table, rng)
    return Corrected(steps, ratios)


def _valid_range(cells: Cells, options: Correction) -> tuple[int, int]:
    """Within what was observed. A heap on the highest value may be top-coding, so it is outside."""
    allowed = cells.step[cells.step * options.resolution >= options.min_value]
    if not len(allowed):
        return 0, -1
    first, last = int(allowed.min()), int(allowed.max())
    if options.max_value is not None:
        limit = int(np.floor(options.max_value / options.resolution + 1e-9))
        return first, min(limit, last + options.window_steps()[1])
    return first, last - len(_heaps(options, last, last))


def _heaps(options: Correction, first: int, last: int) -> Ints:
    if options.spacing is None:
        steps = np.unique(np.round(np.array(options.heaps) / options.resolution)).astype(np.int64)
    else:
        start, spacing = (round(v / options.resolution) for v in (options.start, options.spacing))
        steps = np.arange(start + max(0, (first - start) // spacing) * spacing, last + 1, spacing)
    return steps[(steps >= first) & (steps <= last)]


def _destinations(
    outflow: Outflow,
    movers: Ints,
    positions: Ints,
    weights: Floats,
    table: Floats | None,
    rng: np.random.Generator,
) -> Ints:
    available = weights[movers].sum()
    outflow = replace(outflow, amounts=outflow.amounts * min(1, available / outflow.amounts.sum()))
    choices, draws = np.append(outflow.destinations, outflow.heap), rng.random(len(movers))
    if table is None:
        # The cells are in random order, so cutting them into lengths meets each amount closely.
        along = np.cumsum(weights[movers]) - draws * weights[movers]
        return choices[np.searchsorted(np.cumsum(outflow.amounts), along)]

    from popsmith.heaping.covariates import destination_chances

    is_mover = np.isin(np.arange(len(positions)), movers)
    chances = destination_chances(outflow, table, positions, weights, is_mover)
    return choices[(np.cumsum(chances[:, :-1], axis=1) < draws[:, None]).sum(axis=1)]
