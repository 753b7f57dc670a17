"""Design matrices. Every level has a column; the models' ridge penalty settles the redundancy."""

from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import accumulate

import numpy as np
from scipy import sparse

from popsmith.core.arrays import Floats, Ints
from popsmith.core.errors import PopsmithError
from popsmith.simulate.fitting.limits import MOST_PROBABILITIES, check_coefficients
from popsmith.simulate.fitting.sample import EMPTY, Cells, Form, Sample, Variable

# A quantity enters as a broken line. The bends are closer at the ends, as for school and old age.
KNOT_PROBS = (0, 0.03, 0.07, 0.12, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.78, 0.86, 0.94, 1)
RESPONDENTS_PER_KNOT = 20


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

    def compact(self) -> tuple["Design", Ints]:
        """Without its empty columns, and the columns that are left."""
        used, columns = np.unique(self.columns, return_inverse=True)
        return Design(columns.reshape(self.columns.shape), self.values, len(used)), used

    @cached_property
    def _pairs(self) -> sparse.csc_array:
        """Each product of two entries of a row, once. Entries are in the order of their columns."""
        left, right = np.triu_indices(self.columns.shape[1])
        columns = self.columns[:, left] * self.width + self.columns[:, right]
        values = self.values[:, left] * self.values[:, right] * np.where(left == right, 0.5, 1)
        return Design(columns, values, self.width**2).matrix.T

    def grams(self, weights: Floats) -> Floats:
        """X' W X for each column of `weights`."""
        check_coefficients(self.width, weights.shape[1])
        halves = (self._pairs @ weights).T.reshape(-1, self.width, self.width)
        return halves + halves.transpose(0, 2, 1)


class Layout:
    """The columns of a model: those combinations of levels that some respondent has."""

    def __init__(self, sample: Sample) -> None:
        self._terms = [
            [(index, _basis(sample.variables[index], form)) for index, form in term]
            for term in sample.terms
        ]
        whole = self._spelt_out(sample.cells, len(sample.weight))
        self.survey, used = whole.compact()
        self._places = np.full(whole.width, -1)
        self._places[used] = np.arange(len(used))

    def design(self, cells: Cells, n_cells: int) -> Design:
        whole = self._spelt_out(cells, n_cells)
        places = self._places[whole.columns]
        return Design(places.clip(0), whole.values * (places >= 0), self.survey.width)

    def _spelt_out(self, cells: Cells, n_cells: int) -> Design:
        blocks = [Design(np.zeros((n_cells, 1), np.int64), np.ones((n_cells, 1)), 1)]
        for term in self._terms:
            blocks.append(reduce(Design.times, (basis[cells[index]] for index, basis in term)))
        *offsets, width = accumulate((block.width for block in blocks), initial=0)
        if width > MOST_PROBABILITIES:
            check_coefficients(width, 1)
        columns = [block.columns + offset for block, offset in zip(blocks, offsets, strict=True)]
        return Design(np.hstack(columns), np.hstack([block.values for block in blocks]), width)


def _basis(variable: Variable, form: Form) -> Design:
    """One row per level. In a quantity, column 0 stands for NULL."""
    levels = np.arange(variable.n_levels)
    if form == "factor" or (form == "auto" and not variable.is_quantity):
        return Design(levels[:, None], np.ones((len(levels), 1)), len(levels))
    if variable.numbers is None:
        raise PopsmithError(
            f"{form}({variable.name}) needs a numeric column, without NaN or infinity. Use "
            "factor() or none."
        )
    seen = variable.numbers[variable.survey[variable.survey != EMPTY]]
    if len(np.unique(seen)) < 2:
        return _basis(variable, "factor")
    is_empty, numbers = levels == EMPTY, np.nan_to_num(variable.numbers)
    if form == "linear":
        standard = (numbers - seen.mean()) / seen.std()
        return Design(
            np.where(is_empty, 0, 1)[:, None], np.where(is_empty, 1, standard)[:, None], 2
        )

    probs = np.linspace(0, 1, max(3, len(seen) // RESPONDENTS_PER_KNOT))
    probs = probs if len(probs) < len(KNOT_PROBS) else np.array(KNOT_PROBS)
    knots = np.unique(np.quantile(seen, probs, method="inverted_cdf"))
    position = np.interp(numbers, knots, np.arange(len(knots)))
    left = np.minimum(position.astype(np.int64), len(knots) - 2)
    columns = np.column_stack([left + 1, left + 2])
    values = np.column_stack([1 - (position - left), position - left])
    columns[EMPTY], values[EMPTY] = 0, (1.0, 0.0)
    return Design(columns, values, len(knots) + 1)
