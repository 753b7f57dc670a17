"""Draws from the survey itself: each cell takes the outcomes of the survey rows in that cell."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse

from popsmith.core.arrays import Floats, Ints
from popsmith.simulate.fitting.sample import EMPTY, Cells, Sample, Variable, combined
from popsmith.simulate.notes import Notes

Rule = Literal["sequential", "min"]


@dataclass(frozen=True)
class Donors:
    """A cell without survey rows drops its `optional` last variables, or pools the nearest cells.

    `min` takes the least Manhattan distance. `sequential` first looks among the cells that agree
    on one variable, trying the variables in order. Both stay within the cell's `by` group.
    """

    sample: Sample
    n_outcomes: int
    rule: Rule
    notes: Notes
    optional: int = 0
    first_is_total: bool = False  # its nearest class serves, where the other variables agree

    def weights(self, cells: Cells, n_cells: int) -> sparse.csr_array:
        """cell x outcome."""
        indices = list(dict.fromkeys([*self.sample.by, *self.sample.predictors]))
        needed = indices[: len(indices) - self.optional]
        weights, of_row, of_cell = self._by_combination(indices, cells, n_cells)
        is_empty = ~np.isin(of_cell, of_row)
        if not is_empty.any():
            return weights[of_cell]
        coarser = self._pooled(needed, [codes[is_empty] for codes in cells], int(is_empty.sum()))
        of_cell[is_empty] = weights.shape[0] + np.arange(coarser.shape[0])
        return sparse.vstack([weights, coarser], format="csr")[of_cell]

    def _by_combination(
        self, indices: list[int], cells: Cells, n_cells: int
    ) -> tuple[sparse.csr_array, Ints, Ints]:
        sample, n_rows = self.sample, len(self.sample.weight)
        codes = [np.concatenate([sample.cells[index], cells[index]]) for index in indices]
        joint = np.unique(combined(codes, n_rows + n_cells), return_inverse=True)[1]
        entries = (sample.weight, (joint[:n_rows], sample.outcome))
        weights = sparse.csr_array(entries, shape=(joint.max() + 1, self.n_outcomes))
        return weights, joint[:n_rows], joint[n_rows:]

    def _pooled(self, indices: list[int], cells: Cells, n_cells: int) -> sparse.csr_array:
        weights, of_row, of_cell = self._by_combination(indices, cells, n_cells)
        filled, first_rows = np.unique(of_row, return_index=True)
        wanted, first_cells = np.unique(of_cell, return_index=True)
        variables = [self.sample.variables[index] for index in indices]
        donor_codes = [variable.survey[first_rows] for variable in variables]

        sources = [np.array([combination]) for combination in wanted]
        for place in np.flatnonzero(~np.isin(wanted, filled)):
            own = [cells[index][first_cells[place]] for index in indices]
            gaps = np.array(list(map(_gaps, variables, own, donor_codes)))
            if self.first_is_total and (agrees := ~gaps[1:].any(axis=0)).any():
                sources[place] = filled[agrees & (gaps[0] == gaps[0][agrees].min())]
                continue
            sources[place] = filled[_nearest(gaps, len(self.sample.by), self.rule)]
            self.notes.add(
                "empty_cell",
                "the survey has nobody in some cells, which draw from the nearest ones",
                ", ".join(map(Variable.describe, variables, own)),
            )
        starts, chosen = np.cumsum([0, *map(len, sources)]), np.concatenate(sources)
        pooling = sparse.csr_array(
            (np.ones(len(chosen)), chosen, starts), shape=(len(wanted), weights.shape[0])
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
