"""Corrects one group. SQL has gathered its rows into cells, which move whole or are split."""

from dataclasses import dataclass, replace

import numpy as np

from popsmith.core.arrays import Bools, Floats, Ints, sums_by
from popsmith.heaping.detection import find_levels
from popsmith.heaping.histogram import Outflow
from popsmith.heaping.outflows import find_outflows
from popsmith.heaping.settings import Correction

BALANCING_ROUNDS = 30
LEAST_VALUES_IN_A_TABLE = 15


@dataclass(frozen=True)
class Cells:
    """Rows that share a value and, on a heap, a random bucket, covariates and limits, in order."""

    step: Ints  # the value, in steps of the resolution
    is_movable: Bools
    weight: Floats
    squared_weight: Floats
    covariates: np.ndarray | None = None
    limits: Ints | None = None  # by cell, the most steps that it may move down and up


@dataclass(frozen=True)
class Corrected:
    steps: Ints  # by cell
    ratios: Floats  # by cell; NaN off the heaps


def correct(cells: Cells, options: Correction, rng: np.random.Generator) -> Corrected:
    steps, ratios = cells.step.copy(), np.full(len(cells.step), np.nan)
    if not cells.weight.any():
        return Corrected(steps, ratios)
    # In these units a weighted count varies as much as a plain one: Kish's effective size.
    weights = cells.weight * cells.weight.sum() / cells.squared_weight.sum()
    table = None
    if cells.covariates is not None:
        from popsmith.heaping.covariates import features

        table = features(cells.covariates)
    drawn_rates = rng if options.m > 1 else None
    for outflow in find_outflows(*_totals(cells.step, weights), options, drawn_rates):
        on_heap, movers = _on_heap(cells, outflow)
        ratios[on_heap] = outflow.ratio
        if len(movers) and outflow.amounts.any():
            steps[movers] = _destinations(outflow, movers, cells, weights, table, rng)
            if not cells.weight[on_heap][steps[on_heap] == outflow.heap].any():
                steps[movers[-1]] = outflow.heap  # no value is emptied
    return Corrected(steps, ratios)


def split(cells: Cells, options: Correction) -> list[tuple[int, Ints, Floats]]:
    """For cells whose weights are counts: each that loses some, where to, and the shares."""
    parts = []
    for outflow in find_outflows(*_totals(cells.step, cells.weight), options):
        _, movers = _on_heap(cells, outflow)
        if len(movers) and outflow.amounts.any():
            kinds, shares = _shares(outflow, movers, cells, cells.weight)
            goes = shares * (outflow.destinations != outflow.heap) > 0
            parts += [
                (int(cell), outflow.destinations[goes[kind]], shares[kind, goes[kind]])
                for cell, kind in zip(movers, kinds, strict=True)
                if goes[kind].any()
            ]
    return parts


def is_table_of_counts(cells: Cells, n_rows: Ints, resolution: float) -> bool:
    """Whether values have equally many rows, and the heaps are in the weights."""
    steps, rows = _totals(cells.step, n_rows.astype(float))
    totals = _totals(cells.step, cells.weight)[1]
    if len(steps) < LEAST_VALUES_IN_A_TABLE or np.mean(rows == np.median(rows)) < 0.5:
        return False
    near = np.abs(steps - np.median(steps)) <= len(steps)
    # A table lists nearly every value, where a few respondents leave gaps.
    if near.mean() < 0.5 or np.mean((gaps := np.diff(steps[near])) == np.median(gaps)) < 0.9:
        return False
    steps, means = steps[near], (totals / rows)[near]
    if not means.any():
        return False
    # Shares and thousands count too, so the scale must not matter.
    means *= 1000 / means.mean()
    filled = np.interp(np.arange(steps[0], steps[-1] + 1), steps, means)
    levels = find_levels(int(steps[0]), filled, resolution)
    on_heaps = (level.holds(steps) for level in levels)
    return any(means[on].mean() > 1.2 * means[~on].mean() for on in on_heaps if 0 < on.mean() < 1)


def _totals(steps: Ints, weights: Floats) -> tuple[Ints, Floats]:
    distinct, index = np.unique(steps, return_inverse=True)
    return distinct, sums_by(index, weights)


def _on_heap(cells: Cells, outflow: Outflow) -> tuple[slice, Ints]:
    on_heap = slice(*np.searchsorted(cells.step, [outflow.heap, outflow.heap + 1]))
    can_move = cells.is_movable[on_heap] & (cells.weight[on_heap] > 0)
    return on_heap, on_heap.start + np.flatnonzero(can_move)


def _shares(outflow: Outflow, movers: Ints, cells: Cells, weights: Floats) -> tuple[Ints, Floats]:
    """Each mover's kind of limits, and kind x destination, the share that goes there.

    Those who may go somewhere make up for those who may not. What nobody can supply stays.
    """
    distances = outflow.destinations - outflow.heap
    kinds, allowed = np.zeros(len(movers), np.int64), np.ones((1, len(distances)), bool)
    if cells.limits is not None:
        own = np.minimum(cells.limits[movers], np.abs(distances).max())
        limits, kinds = np.unique(own, axis=0, return_inverse=True)
        allowed = (distances >= -limits[:, :1]) & (distances <= limits[:, 1:])
    available, shares = np.bincount(kinds, weights[movers]), allowed.astype(float)
    for _ in range(BALANCING_ROUNDS if len(available) > 1 else 1):
        supplied = available @ shares
        shares *= np.divide(outflow.amounts, supplied, np.zeros(len(supplied)), where=supplied > 0)
        shares /= np.maximum(shares.sum(axis=1, keepdims=True), 1)
    return kinds, shares


def _destinations(
    outflow: Outflow,
    movers: Ints,
    cells: Cells,
    weights: Floats,
    table: Floats | None,
    rng: np.random.Generator,
) -> Ints:
    kinds, shares = _shares(outflow, movers, cells, weights)
    choices, draws = np.append(outflow.destinations, outflow.heap), rng.random(len(movers))
    if table is None:
        # The cells are in random order, so cutting them into lengths meets each amount closely.
        chosen = np.empty(len(movers), np.int64)
        for kind, own_shares in enumerate(shares):
            own = weights[movers[kinds == kind]]
            along = (np.cumsum(own) - draws[kinds == kind] * own) / own.sum()
            chosen[kinds == kind] = np.searchsorted(np.cumsum(own_shares), along, "right")
        return choices[chosen]

    from popsmith.heaping.covariates import destination_chances

    outflow = replace(outflow, amounts=np.bincount(kinds, weights[movers]) @ shares)
    is_mover = np.isin(np.arange(len(cells.step)), movers)
    chances = destination_chances(outflow, table, cells.step, weights, is_mover, shares[kinds] > 0)
    return choices[(np.cumsum(chances[:, :-1], axis=1) <= draws[:, None]).sum(axis=1)]
