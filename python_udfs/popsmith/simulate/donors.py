"""Draws from the survey itself: each cell takes the outcomes of the survey rows in that cell."""

from typing import Literal

import numpy as np
from scipy import sparse

from popsmith.core.arrays import Floats, Ints
from popsmith.simulate.sample import EMPTY, Notes, Sample, Variable

Rule = Literal["sequential", "min"]


def donor_weights(sample: Sample, n_outcomes: int, rule: Rule, notes: Notes) -> sparse.csr_array:
    """cell x outcome. A cell without survey rows pools the nearest cells that have some.

    `min` takes the least Manhattan distance. `sequential` first looks among the cells that agree
    on one variable, trying the variables in order. Both stay within the cell's `by` group.
    """
    indices = [*sample.by, *sample.predictors]
    of_row, of_cell = sample.combinations(indices)
    n_combinations = max(of_row.max(), of_cell.max(initial=0)) + 1
    weights = sparse.csr_array(
        (sample.weight, (of_row, sample.outcome)), shape=(n_combinations, n_outcomes)
    )
    filled, first_rows = np.unique(of_row, return_index=True)
    wanted, first_cells = np.unique(of_cell, return_index=True)
    variables = [sample.variables[index] for index in indices]
    donor_codes = [variable.survey[first_rows] for variable in variables]

    sources = []
    for combination, cell, has_rows in zip(
        wanted, first_cells, np.isin(wanted, filled), strict=True
    ):
        if has_rows:
            sources.append(np.array([combination]))
            continue
        gaps = [_gaps(v, v.cells[cell], c) for v, c in zip(variables, donor_codes, strict=True)]
        sources.append(filled[_nearest(np.array(gaps), len(sample.by), rule)])
        notes.add(
            "empty_cell",
            "the survey has nobody in some cells, which draw from the nearest ones",
            sample.describe(cell),
        )
    starts = np.cumsum([0, *map(len, sources)])
    chosen = np.concatenate([np.empty(0, np.int64), *sources])
    pooling = sparse.csr_array(
        (np.ones(len(chosen)), chosen, starts), shape=(len(wanted), n_combinations)
    )
    return (pooling @ weights)[np.searchsorted(wanted, of_cell)]


def _gaps(variable: Variable, code: int, others: Ints) -> Floats:
    """Numbers are as far apart as their ranks; other labels, and NULL, are 1 from everything."""
    if variable.numbers is None or code == EMPTY:
        return (others != code).astype(float)
    return np.where(others == EMPTY, 1.0, np.abs(others - code))


def _nearest(gaps: Floats, n_by: int, rule: Rule) -> Ints:
    """`gaps` is variable x donor cell."""
    outside_group = np.sum(gaps[:n_by] > 0, axis=0)
    candidates = outside_group == outside_group.min()
    if rule == "sequential":
        agreeing = (candidates & (gap == 0) for gap in gaps[n_by:])
        candidates = next((some for some in agreeing if some.any()), candidates)
    distance = np.where(candidates, gaps[n_by:].sum(axis=0), np.inf)
    return np.flatnonzero(distance == distance.min())
