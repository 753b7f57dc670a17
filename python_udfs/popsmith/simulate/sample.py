"""What a model is given: grouped survey rows, and the population's distinct predictor cells."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from popsmith.core.arrays import Bools, Floats, Ints
from popsmith.inputs.labels import Matching, match_labels

# A numeric column with more values than this is a quantity; with fewer, a set of codes.
MOST_NUMERIC_CODES = 12
EMPTY = 0  # the code of NULL in every variable
Form = Literal["auto", "factor", "smooth", "linear"]
Term = list[tuple[int, Form]]  # a product of variables, each given by its position


@dataclass(frozen=True)
class Variable:
    """A column as codes that the survey and the cells share. Numbers are coded in order."""

    name: str
    survey: Ints
    cells: Ints
    labels: list[str | None]  # by code
    numbers: Floats | None  # by code, if the column is numeric
    is_quantity: bool

    @property
    def n_levels(self) -> int:
        return len(self.labels)

    def describe(self, code: int) -> str:
        return f"{self.name} = {'NULL' if code == EMPTY else self.labels[code]}"


def encode(
    name: str,
    survey: Any,
    cells: Any,
    is_numeric: bool,
    is_category: bool = False,
    matching: Matching | None = None,
) -> Variable:
    """`survey` and `cells` hold text or None. `matching` reconciles two tables' spellings."""
    codes, found = pd.factorize(np.concatenate([survey, cells]))
    labels = list(found)
    if matching and not is_numeric:
        known, given = (sorted(set(side) - {None}) for side in (survey, cells))
        meant = match_labels(given, known, True, matching)
        labels = [label if label in known else meant.get(label, label) for label in labels]
    keys = np.array(labels, float if is_numeric else object)
    levels, first, recoded = np.unique(keys, return_index=True, return_inverse=True)
    codes = np.append(recoded + 1, EMPTY)[codes]
    own = codes[: len(survey)]
    is_quantity = is_numeric and not is_category and len(set(own) - {EMPTY}) > MOST_NUMERIC_CODES
    return Variable(
        name,
        own,
        codes[len(survey) :],
        [None, *(labels[index] for index in first)],
        np.append(np.nan, levels) if is_numeric else None,
        is_quantity,
    )


@dataclass(frozen=True)
class Sample:
    """Each survey row here stands for `rows` respondents who agree on everything."""

    variables: list[Variable]
    by: list[int]  # the variables whose groups are fitted separately
    terms: list[Term]
    outcome: Ints
    value: Floats
    weight: Floats
    rows: Floats
    n_cells: int

    def where(self, chosen: Bools | Ints) -> "Sample":
        return replace(
            self,
            variables=[replace(v, survey=v.survey[chosen]) for v in self.variables],
            outcome=self.outcome[chosen],
            value=self.value[chosen],
            weight=self.weight[chosen],
            rows=self.rows[chosen],
        )

    def ungrouped(self) -> "Sample":
        """One row per respondent."""
        each = self.where(np.repeat(np.arange(len(self.rows)), self.rows.astype(np.int64)))
        return replace(each, weight=each.weight / each.rows, rows=np.ones(len(each.rows)))

    def for_cells(self, chosen: Bools) -> "Sample":
        variables = [replace(v, cells=v.cells[chosen]) for v in self.variables]
        return replace(self, variables=variables, n_cells=int(chosen.sum()))

    def describe(self, cell: int | np.integer) -> str:
        return ", ".join(variable.describe(variable.cells[cell]) for variable in self.variables)

    @cached_property
    def relative_weight(self) -> Floats:
        """Averages 1 per respondent, so that a penalty means the same at any scale of weights."""
        return self.weight * (self.rows.sum() / self.weight.sum())

    @cached_property
    def predictors(self) -> list[int]:
        return list(dict.fromkeys(index for term in self.terms for index, _ in term))

    def combinations(self, indices: list[int]) -> tuple[Ints, Ints]:
        """One number for each combination of those variables: by survey row, and by cell."""
        joint = np.zeros(len(self.weight) + self.n_cells, np.int64)
        for variable in (self.variables[index] for index in indices):
            codes = np.concatenate([variable.survey, variable.cells])
            joint = np.unique(joint * variable.n_levels + codes, return_inverse=True)[1]
        return joint[: len(self.weight)], joint[len(self.weight) :]

    @cached_property
    def groups(self) -> list["Group"]:
        """The groups of `by` that the population has."""
        of_row, of_cell = self.combinations(self.by)
        groups = []
        for group in np.unique(of_cell):
            cells = np.flatnonzero(of_cell == group)
            labels = (self.variables[i].labels[self.variables[i].cells[cells[0]]] for i in self.by)
            name = ", ".join("NULL" if label is None else label for label in labels)
            groups.append(Group(name, np.flatnonzero(of_row == group), cells))
        return groups


@dataclass(frozen=True)
class Group:
    name: str
    rows: Ints
    cells: Ints


@dataclass
class Notes:
    """Warnings for the diagnostics mart: one for each kind, listing where it arose."""

    found: dict[tuple[str, str], dict[str, None]] = field(default_factory=dict)

    def add(self, code: str, finding: str, place: str) -> None:
        self.found.setdefault((code, finding), {})[place] = None


def weighted_quantiles(values: Floats, weights: Floats, probs: Any) -> Floats:
    """The smallest value whose cumulative share of the weight reaches each probability."""
    return np.quantile(values, probs, weights=weights, method="inverted_cdf")
