"""Finds which of many possible predictors tell something about an outcome, and which are codes."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.special import ndtri

from popsmith.core.arrays import Bools, Floats, Ints

# By so many standard deviations a predictor has to explain more than chance does.
# It is less for the user's columns, where a real effect dropped harms more than a false one kept.
EVIDENCE, EVIDENCE_FOR_COLUMNS = 3.5, 2.0
EVIDENCE_FOR_CODES = 5.0
# Jumps between neighbouring codes explain at least this share of what all the values do.
SHARE_FOR_CODES = 0.15
MOST_OUTCOMES = 24


class Sought(NamedTuple):
    """The respondents' outcomes."""

    classes: Ints  # few
    amounts: Floats  # NaN for a category, and for NULL, 0 or a special code


def choose_predictors(
    sought: Sought, given: list[Ints], candidates: list[Ints], most: int, is_column: Bools
) -> list[int]:
    """Forward selection: the candidates that explain most of what is still unexplained.

    Each is a column of codes. Shares of outcomes are modelled as sums of the codes' effects, and a
    candidate is judged by the chi-square of what those leave.
    """
    if not candidates or most < 1 or len(np.unique(sought.classes)) < 2:
        return []
    residuals = _indicators(sought.classes)
    # A shift of the amounts spreads thinly over their classes, so it counts as much as they all do.
    residuals = np.column_stack((residuals, _scores(sought.amounts) * np.sqrt(residuals.shape[1])))
    evidence = np.where(is_column, EVIDENCE_FOR_COLUMNS, EVIDENCE)
    used = [_Levels([codes]) for codes in given]
    offered, chosen = _Levels(candidates), list[int]()
    while len(chosen) < most:
        for levels in (*used, *reversed(used[:-1])):
            levels.remove_from(residuals)
        excess, noise = offered.beyond_chance(residuals)
        excess[chosen] = 0
        excess[excess <= evidence * noise] = 0
        if not excess.any():
            break
        # Rounded, so that the first of two equal candidates wins on every machine.
        chosen.append(int(np.argmax(np.round(excess / excess.max(), 9))))
        used.append(_Levels([candidates[chosen[-1]]]))
    return chosen


def neighbours_differ(outcome: Ints, ranks: Ints) -> bool:
    """Whether outcomes jump between neighbouring values, as with codes and not with quantities."""
    if len(np.unique(outcome)) < 2:
        return False
    residuals = _indicators(outcome)
    runs, values = _Levels([ranks // 3]), _Levels([ranks])
    whole, _ = values.beyond_chance(residuals)
    runs.remove_from(residuals)
    excess, noise = values.beyond_chance(residuals, runs.n_seen)
    return bool(excess[0] > max(EVIDENCE_FOR_CODES * noise[0], SHARE_FOR_CODES * whole[0], 0))


def _indicators(outcome: Ints) -> Floats:
    """Row x outcome, centred, on the scale of a chi-square. The rarest outcomes count as one."""
    counts = np.bincount(outcome)
    ranks = np.argsort(np.argsort(-counts, kind="stable")).clip(max=MOST_OUTCOMES - 1)[outcome]
    indicators = np.eye(ranks.max() + 1)[ranks]
    shares = indicators.mean(axis=0)
    return (indicators - shares) / np.sqrt(shares)


def _scores(amounts: Floats) -> Floats:
    """Normal scores, and 0 where there is no amount."""
    has, scores = ~np.isnan(amounts), np.zeros(len(amounts))
    _, rank, counts = np.unique(amounts[has], return_inverse=True, return_counts=True)
    scores[has] = ndtri((counts.cumsum() - counts / 2) / has.sum())[rank]
    return scores - has * scores.sum() / max(has.sum(), 1)


class _Levels:
    """The levels of several predictors, one after the other."""

    def __init__(self, predictors: list[Ints]) -> None:
        n_rows = len(predictors[0])
        self._starts = np.cumsum([0, *(codes.max() + 1 for codes in predictors)])
        columns = np.column_stack(predictors) + self._starts[:-1]
        entries = (np.ones(columns.size), columns.ravel(), np.arange(n_rows + 1) * len(predictors))
        self._rows = sparse.csr_array(entries, shape=(n_rows, self._starts[-1]))
        self._counts = self._rows.sum(axis=0)
        self.n_seen = np.add.reduceat(self._counts > 0, self._starts[:-1])

    def remove_from(self, residuals: Floats) -> None:
        residuals -= self._rows @ (self._rows.T @ residuals / self._counts.clip(1)[:, None])

    def beyond_chance(self, residuals: Floats, removed: Ints | int = 1) -> tuple[Floats, Floats]:
        """By predictor: the sum of squares beyond its mean under chance, and its deviation."""
        squares = np.sum((self._rows.T @ residuals) ** 2, axis=1) / self._counts.clip(1)
        covariance = residuals.T @ residuals / len(residuals)
        freedom = self.n_seen - removed
        excess = np.add.reduceat(squares, self._starts[:-1]) - freedom * np.trace(covariance)
        # One respondent's worth, so that rounding errors are not explained.
        return excess - 1, np.sqrt(2 * freedom * np.sum(covariance**2))
