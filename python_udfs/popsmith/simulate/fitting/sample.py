"""What a model is given: the respondents' predictors as codes, with their outcomes and weights."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from popsmith.core.arrays import Bools, Floats, Ints

EMPTY = 0  # the code of NULL in every variable
MOST_EDGES_COMPARED = 40
Form = Literal["auto", "factor", "smooth", "linear"]
Term = list[tuple[int, Form]]  # a product of variables, each given by its position
Cells = list[Ints]  # by variable: the code of each distinct combination that is to be predicted


@dataclass(frozen=True)
class Variable:
    """A predictor as codes. Numbers are coded in order, and neighbours may share a code."""

    name: str
    survey: Ints
    edges: Floats  # code k + 1 is for numbers above the edge before it, up to edge k
    numbers: Floats | None  # by code: the typical value, if the values are numbers
    labels: list[str]  # by code
    is_quantity: bool

    @property
    def n_levels(self) -> int:
        return len(self.labels)

    def code(self, values: Floats) -> Ints:
        if self.numbers is None:
            return np.fmax(values + 1, EMPTY).astype(np.int64)
        codes = count_below(self.edges, values) + 1
        codes[np.isnan(values)] = EMPTY
        return codes

    def describe(self, code: int | np.integer) -> str:
        return f"{self.name} = {self.labels[code]}"


def label_variable(name: str, values: Floats, labels: list[str]) -> Variable:
    """`values` are positions in `labels`."""
    empty = Variable(name, np.empty(0, np.int64), np.empty(0), None, ["NULL", *labels], False)
    return replace(empty, survey=empty.code(values))


def number_variable(
    name: str, values: Floats, is_quantity: bool, most_levels: int | None = None
) -> Variable:
    """A value that no respondent has counts as the nearest that one has."""
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    if not len(distinct):
        distinct, counts = np.zeros(1), np.ones(1, np.int64)
    is_last = _ends_a_class(distinct, counts, most_levels or len(distinct))
    edges = ((distinct[:-1] + distinct[1:]) / 2)[is_last]
    level = np.append(0, np.cumsum(is_last))
    numbers = np.bincount(level, distinct * counts) / np.bincount(level, counts)
    labels = ["NULL", *(f"{number:.10g}" for number in numbers)]
    empty = Variable(
        name, np.empty(0, np.int64), edges, np.append(np.nan, numbers), labels, is_quantity
    )
    return replace(empty, survey=empty.code(values))


def _ends_a_class(distinct: Floats, counts: Ints, most: int) -> Bools:
    """For all but the last value. Classes are narrower at the ends; signs and heaps stay apart."""
    if len(distinct) <= most:
        return np.ones(len(distinct) - 1, bool)
    is_heap = counts * most > counts.sum()
    spread = np.where(is_heap, 0, counts)
    share = (np.cumsum(spread) - spread / 2) / spread.sum()
    classes = np.floor(most * np.arccos(1 - 2 * share) / np.pi)
    return (np.diff(classes) > 0) | (np.diff(np.sign(distinct)) > 0) | is_heap[1:] | is_heap[:-1]


@dataclass(frozen=True)
class Sample:
    variables: list[Variable]
    by: list[int]  # the variables whose groups have models of their own
    terms: list[Term]
    outcome: Ints
    value: Floats
    weight: Floats

    def where(self, chosen: Bools | Ints) -> "Sample":
        return replace(
            self,
            variables=[replace(v, survey=v.survey[chosen]) for v in self.variables],
            outcome=self.outcome[chosen],
            value=self.value[chosen],
            weight=self.weight[chosen],
        )

    @property
    def cells(self) -> Cells:
        """The respondents' own."""
        return [variable.survey for variable in self.variables]

    def describe(self, cells: Cells, cell: int | np.integer) -> str:
        described = zip(self.variables, cells, strict=True)
        return ", ".join(variable.describe(codes[cell]) for variable, codes in described) or "all"

    @cached_property
    def relative_weight(self) -> Floats:
        """Averages 1, so that a penalty means the same at any scale of weights."""
        return self.weight / self.weight.mean()

    @cached_property
    def predictors(self) -> list[int]:
        return list(dict.fromkeys(index for term in self.terms for index, _ in term))

    @cached_property
    def groups(self) -> dict[tuple[int, ...], Ints]:
        """The respondents of each group of `by`."""
        return self.grouped(self.cells, len(self.weight))

    def grouped(self, cells: Cells, n_cells: int) -> dict[tuple[int, ...], Ints]:
        group = combined([cells[index] for index in self.by], n_cells)
        order = np.argsort(group, kind="stable")
        members = np.split(order, np.flatnonzero(np.diff(group[order])) + 1) if n_cells else []
        return {tuple(int(cells[index][own[0]]) for index in self.by): own for own in members}

    def group_name(self, group: tuple[int, ...]) -> str:
        return ", ".join(
            self.variables[i].labels[code] for i, code in zip(self.by, group, strict=True)
        )


def count_below(edges: Floats, values: Floats) -> Ints:
    """A binary search, unless comparing with each edge is faster."""
    if len(edges) > MOST_EDGES_COMPARED:
        return np.searchsorted(edges, values)
    counts = np.zeros(len(values), np.uint8)
    for edge in edges:
        counts += values > edge
    return counts.astype(np.int64)


def combined(codes: list[Ints], n_rows: int, bits: int = 62) -> Ints:
    """One number below 2^bits for each combination of codes, in the combinations' order."""
    joint, bound = np.zeros(n_rows, np.int64), 1
    for own in codes:
        n_levels = int(own.max(initial=0)) + 1
        joint, bound = joint * n_levels + own, bound * n_levels
        if bound > 2 ** min(bits, 40):
            distinct, joint = np.unique(joint, return_inverse=True)
            bound = len(distinct)
    return joint


def weighted_quantiles(values: Floats, weights: Floats, probs: Any) -> Floats:
    """The smallest value whose cumulative share of the weight reaches each probability."""
    return np.quantile(values, probs, weights=weights, method="inverted_cdf")
