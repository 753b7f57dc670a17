"""Households and their members as arrays: the survey's, or a stretch of the population's."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from popsmith.core.arrays import Floats, Ints
from popsmith.core.names import HOUSEHOLD, PERSON


@dataclass(frozen=True)
class Coding:
    """How a column is held: as numbers, or as positions in `labels`. NULL is NaN."""

    name: str
    level: str
    type: str
    labels: list[str] | None
    is_quantity: bool
    is_given: bool  # the population has it before any step

    def describe(self, value: float) -> str:
        if np.isnan(value):
            return f"{self.name} = NULL"
        return (
            f"{self.name} = {f'{value:.10g}' if self.labels is None else self.labels[int(value)]}"
        )


@dataclass
class Rows:
    """Each household's members lie together, in the households' order."""

    sizes: Ints
    columns: dict[str, Floats]
    # Copies read what they were given from their originals, by level.
    originals: "Rows | None" = None
    original: dict[str, Ints] = field(default_factory=dict)

    def count(self, level: str) -> int:
        return len(self.sizes if level == HOUSEHOLD else self.household)

    @cached_property
    def starts(self) -> Ints:
        return np.append(0, np.cumsum(self.sizes))

    @cached_property
    def household(self) -> Ints:
        """By person."""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    def between(self, first: int, last: int, codings: dict[str, Coding]) -> "Rows":
        """Those households, without the last."""
        spans = {HOUSEHOLD: slice(first, last), PERSON: slice(*self.starts[[first, last]])}
        columns = {name: own[spans[codings[name].level]] for name, own in self.columns.items()}
        return Rows(self.sizes[first:last], columns)

    def copied(self, copies: Ints) -> "Rows":
        households = np.repeat(np.arange(len(copies)), copies)
        rows = Rows(self.sizes[households], {}, self)
        shifts = np.repeat(self.starts[households] - rows.starts[:-1], rows.sizes)
        rows.original = {HOUSEHOLD: households, PERSON: np.arange(len(shifts)) + shifts}
        return rows
