"""Design matrices. Every level has a column; the models' ridge penalty settles the redundancy."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from popsmith.core.arrays import Floats, Ints
from popsmith.core.errors import PopsmithError
from popsmith.simulate.limits import check_coefficients
from popsmith.simulate.sample import EMPTY, Form, Sample, Variable

# A quantity enters as a broken line. The bends are closer at the ends, as for school and old age.
KNOT_PROBS = (0, 0.03, 0.07, 0.12, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.78, 0.86, 0.94, 1)


@dataclass(frozen=True)
class Design:
    """A sparse matrix with the same number of entries in every row. Column 0 is the intercept."""

    columns: Ints  # row x entry
    values: Floats
    width: int

    def __getitem__(self, rows: Ints | slice) -> "Design":
        return Design(self.columns[rows], self.values[rows], self.width)

    def times(self, other: "Design") -> "Design":
        """Every product of one column of each."""
        shape = (len(self.columns), self.columns.shape[1] * other.columns.shape[1])
        columns = self.columns[:, :, None] * other.width + other.columns[:, None, :]
        values = self.values[:, :, None] * other.values[:, None, :]
        return Design(columns.reshape(shape), values.reshape(shape), self.width * other.width)

    @cached_property
    def matrix(self) -> sparse.csr_array:
        n_rows, n_entries = self.columns.shape
        starts = np.arange(n_rows + 1) * n_entries
        entries = (self.values.ravel(), self.columns.ravel(), starts)
        return sparse.csr_array(entries, shape=(n_rows, self.width))

    @cached_property
    def _pairs(self) -> sparse.csc_array:
        return self.times(self).matrix.T

    def grams(self, weights: Floats) -> Floats:
        """X' W X for each column of `weights`."""
        check_coefficients(self.width, weights.shape[1])
        return (self._pairs @ weights).T.reshape(-1, self.width, self.width)


def designs(sample: Sample) -> tuple[Design, Design]:
    """For the survey's rows, and for the cells."""
    n_rows = len(sample.weight) + sample.n_cells
    intercept = Design(np.zeros((n_rows, 1), np.int64), np.ones((n_rows, 1)), 1)
    blocks = [intercept]
    for term in sample.terms:
        block = intercept
        for index, form in term:
            variable = sample.variables[index]
            codes = np.concatenate([variable.survey, variable.cells])
            block = block.times(_basis(variable, form, sample.rows)[codes])
        blocks.append(block)
    offsets = np.cumsum([0, *(block.width for block in blocks)])
    columns = np.hstack([b.columns + offset for b, offset in zip(blocks, offsets, strict=False)])
    # Only the combinations that occur get a column.
    used, compact = np.unique(columns, return_inverse=True)
    whole = Design(compact.reshape(columns.shape), np.hstack([b.values for b in blocks]), len(used))
    return whole[: len(sample.weight)], whole[len(sample.weight) :]


def _basis(variable: Variable, form: Form, rows: Floats) -> Design:
    """One row per level. In a quantity, column 0 stands for NULL."""
    levels = np.arange(variable.n_levels)
    if form == "factor" or (form == "auto" and not variable.is_quantity):
        return Design(levels[:, None], np.ones((len(levels), 1)), len(levels))
    if variable.numbers is None:
        raise PopsmithError(
            f"{form}({variable.name}) needs a numeric column. Use factor() or none."
        )
    if not np.isfinite(variable.numbers[1:]).all():
        raise PopsmithError(
            f"The predictor '{variable.name}' includes NaN or infinity. Replace those values with "
            "a number or NULL."
        )
    is_known = variable.survey != EMPTY
    seen, counts = variable.numbers[variable.survey[is_known]], rows[is_known]
    if len(set(seen)) < 2:
        return _basis(variable, "factor", rows)
    is_empty, numbers = levels == EMPTY, np.nan_to_num(variable.numbers)
    if form == "linear":
        mean = np.average(seen, weights=counts)
        standard = (numbers - mean) / np.sqrt(np.average((seen - mean) ** 2, weights=counts))
        return Design(
            np.where(is_empty, 0, 1)[:, None], np.where(is_empty, 1, standard)[:, None], 2
        )

    knots = np.unique(np.quantile(seen, KNOT_PROBS, weights=counts, method="inverted_cdf"))
    position = np.interp(numbers, knots, np.arange(len(knots)))
    left = np.minimum(position.astype(np.int64), len(knots) - 2)
    columns = np.column_stack([left + 1, left + 2])
    values = np.column_stack([1 - (position - left), position - left])
    columns[EMPTY], values[EMPTY] = 0, (1.0, 0.0)
    return Design(columns, values, len(knots) + 1)
