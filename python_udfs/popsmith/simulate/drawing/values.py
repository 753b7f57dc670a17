"""The second draw of an amount: a value in its class, with the survey's precision."""

import re

import numpy as np

from popsmith.core.arrays import Floats, Ints, run_starts
from popsmith.simulate.drawing.strata import Lottery
from popsmith.simulate.fitting.value_classes import ValueClass
from popsmith.simulate.step_settings import Continuous

MOST_DECIMALS, MOST_ZEROS = 6, 3
LEAST_VALUES_FOR_ZEROS = 10
# A value that so many respondents share is a heap, which smoothing leaves alone.
LEAST_FOR_HEAP = 5
_BITS = {"TINYINT": 8, "SMALLINT": 16, "INTEGER": 32, "BIGINT": 62, "HUGEINT": 62}


def decimals_of(values: Floats) -> int | None:
    """How many decimals the values have: -2 if they are all hundreds, and None if many."""
    values = np.unique(values[~np.isnan(values)])
    least = -MOST_ZEROS if len(values) >= LEAST_VALUES_FOR_ZEROS else 0
    for decimals in range(least, MOST_DECIMALS + 1):
        if np.allclose(np.round(values, decimals), values, rtol=1e-13, atol=0):
            return decimals
    return None


def type_range(kind: str) -> tuple[float, float]:
    if bits := _BITS.get(kind.removeprefix("U")):
        return (
            (0, 2.0**bits - 1) if kind[0] == "U" else (-(2.0 ** (bits - 1)), 2.0 ** (bits - 1) - 1)
        )
    if digits := re.fullmatch(r"DECIMAL\((\d+),\s*(\d+)\)", kind):
        width, scale = map(int, digits.groups())
        most = 10.0 ** (width - scale) * (1 - 10.0 ** -min(width, 15))
        return -most, most
    return -np.inf, np.inf


class Values:
    """The survey's distinct values by class. The class after the last is NULL."""

    def __init__(
        self,
        answers: Floats,
        outcome: Ints,
        weight: Floats,
        classes: list[ValueClass],
        options: Continuous,
        kind: str,
    ) -> None:
        self._classes, self._smooth = classes, options.smooth
        distinct, first, inverse, counts = np.unique(
            answers, return_index=True, return_inverse=True, return_counts=True
        )
        order = np.argsort(outcome[first], kind="stable")
        self.outcome, self._is_heap = outcome[first][order], counts[order] >= LEAST_FOR_HEAP
        weights = np.bincount(inverse, weight)[order]
        shares = weights / np.bincount(self.outcome, weights)[self.outcome]
        self._lottery = Lottery(shares, run_starts(self.outcome))
        # A value outside the breaks counts as the nearest one inside.
        ends = np.array([*((own.low, own.high) for own in classes), (np.nan, np.nan)])
        self.donors = distinct[order].clip(*ends[self.outcome].T)

        self._decimals = decimals_of(answers)
        self._range = type_range(kind)
        is_spread = [
            own.kind == "pareto" or (options.smooth and own.kind == "range") for own in classes
        ]
        self._spread = [i for i, own in enumerate(classes) if is_spread[i] and own.low < own.high]
        tops = [own.low for own in classes if own.low == own.high and own.low not in options.codes]
        others = [own.greatest for own in classes if own.low < own.high]
        if tops and others and max(tops) > max(*others, 0):
            self._range = (self._range[0], max(tops))

    def draw(self, outcome: Ints, draws: Floats) -> Floats:
        """A donor's value, unless the class is smoothed."""
        entries = self._lottery.pick(outcome, draws)
        values = self.donors[entries]
        for index in self._spread:
            rows = np.flatnonzero((outcome == index) & ~self._is_heap[entries])
            values[rows] = self._spread_over(self._classes[index], draws[rows])
        return values

    def finished(self, values: Floats) -> Floats:
        """With the survey's precision, within its top code and its type."""
        rounded = values if self._decimals is None else np.round(values, self._decimals)
        return rounded.clip(*self._range) + 0.0

    def _spread_over(self, own: ValueClass, draws: Floats) -> Floats:
        if own.kind == "pareto":
            values = own.low + own.scale / own.shape * ((1 - draws * own.mass) ** -own.shape - 1)
        else:
            values = own.low + (own.high - own.low) * draws
        # A class includes its upper end and not its lower one, so values are rounded up.
        half = 0 if self._decimals is None else 10.0**-self._decimals / 2
        return self.finished(values + half).clip(max=own.high or own.greatest)
