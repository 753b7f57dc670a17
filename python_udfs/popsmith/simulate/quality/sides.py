"""The survey and a population, stacked, with every column in classes that they share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from popsmith.core.arrays import Bools, Floats, Ints
from popsmith.core.udf import Columns

DECILES = np.arange(1, 10) / 10


@dataclass(frozen=True)
class Sides:
    """Rows are in an order that their values fix, with each household's together."""

    in_survey: Bools
    household: Ints
    weight: Floats  # adds up to 1 on each side
    classes: dict[str, Ints]
    numbers: dict[str, Floats]  # of the quantities

    @cached_property
    def sizes(self) -> Ints:
        """Of each row's household."""
        return np.bincount(self.household)[self.household]

    def is_shared(self, name: str) -> bool:
        """Whether the members of every household agree in it."""
        same_household = self.household[1:] == self.household[:-1]
        return not np.diff(self.classes[name])[same_household].any()


def stack(rows: Columns, categories: list[str], quantities: list[str]) -> Sides:
    def matrix(name: str, kind: type) -> np.ndarray:
        return np.concatenate([np.empty(0, kind), *rows[name]]).reshape(len(rows[name]), -1)

    in_survey = rows["in_survey"]
    classes = {
        name: _codes(own) for name, own in zip(categories, matrix("labels", object).T, strict=True)
    }
    numbers = dict(zip(quantities, matrix("numbers", float).T, strict=True))
    order = np.lexsort(
        [rows["weight"], *numbers.values(), *classes.values(), rows["household"], in_survey]
    )
    in_survey, weight, household = in_survey[order], rows["weight"][order], rows["household"][order]
    numbers = {name: values[order] for name, values in numbers.items()}
    classes = {name: codes[order] for name, codes in classes.items()}
    classes |= {name: _deciles(values, in_survey) for name, values in numbers.items()}
    is_new = (np.diff(household) != 0) | np.diff(in_survey) | (household[1:] == 0)
    shares = weight / np.bincount(in_survey, weight)[in_survey * 1]
    return Sides(in_survey, np.append(0, np.cumsum(is_new)), shares, classes, numbers)


def _codes(labels: np.ndarray) -> Ints:
    coded = pa.array(labels, pa.string()).dictionary_encode()
    ranks = np.argsort(np.argsort(np.array(coded.dictionary.to_pylist(), object)))
    return np.append(ranks + 1, 0)[coded.indices.fill_null(len(ranks)).to_numpy()]


def _deciles(values: Floats, in_survey: Bools) -> Ints:
    """Of the survey's sizes. Each sign, 0 and NULL stay apart."""
    sizes = np.abs(values[in_survey & (np.abs(values) > 0)])
    cuts = np.quantile(sizes, DECILES, method="inverted_cdf") if len(sizes) else np.empty(0)
    signed = np.sign(values) * (np.searchsorted(cuts, np.abs(values)) + 1)
    return np.unique(np.nan_to_num(signed, nan=-99), return_inverse=True)[1]
