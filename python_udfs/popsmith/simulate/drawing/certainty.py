"""Finds what the survey shows as certain: no work status under 16, or a code within its group."""

from dataclasses import dataclass

import numpy as np

from popsmith.core.arrays import Bools, Floats, Ints, run_starts
from popsmith.simulate.fitting.sample import count_below

NONE = -1
# Respondents who all give one answer make a rule if luck would do that less often than this.
CHANCE = 1e-4
# For an answer that is not NULL, 0 or a special code, they also have to be so many.
LEAST_RESPONDENTS = 20
NEIGHBOURS, RESPONDENTS_PER_VALUE = 50, 5
_NULL = np.finfo(float).min


@dataclass(frozen=True)
class Certainty:
    """Stretches of one predictor's values, each with the outcome that all its respondents have."""

    lows: Floats
    highs: Floats
    outcomes: Ints

    def settled(self, values: Floats) -> Ints:
        values = np.where(np.isnan(values), _NULL, values)
        stretch = count_below(self.highs[:-1], values)
        is_inside = (values >= self.lows[stretch]) & (values <= self.highs[stretch])
        return np.where(is_inside, self.outcomes[stretch], NONE)


def find_certainty(
    values: Floats, is_quantity: bool, outcome: Ints, evidence: Floats, is_blank: Bools
) -> Certainty | None:
    """`evidence` is what each respondent counts for. `is_blank` says which outcomes are no answer.

    Neighbouring values of a quantity count together, and cover the unseen values between them.
    """
    levels, level = np.unique(np.where(np.isnan(values), _NULL, values), return_inverse=True)
    least, greatest = np.full(len(levels), len(is_blank)), np.zeros(len(levels), np.int64)
    np.minimum.at(least, level, outcome)
    np.maximum.at(greatest, level, outcome)
    common = np.where(least == greatest, least, NONE)
    is_joined = (common[1:] == common[:-1]) & (levels[:-1] != _NULL) & is_quantity
    starts = run_starts(np.append(0, np.cumsum(~is_joined)))
    common, firsts, lasts = common[starts[:-1]], starts[:-1], starts[1:] - 1
    counts = np.add.reduceat(np.bincount(level, evidence), firsts)

    shares = (np.bincount(outcome, evidence) / evidence.sum())[common]
    if is_quantity:
        # Where an answer is usual anyway, a long run of it is no surprise.
        ends = np.append(0, np.cumsum(np.bincount(level)))[starts]
        shares = np.maximum(
            shares, _shares_nearby(outcome[np.argsort(level, kind="stable")], ends, common)
        )
    surprise = -np.log(shares.clip(1e-9))
    # The more stretches there are to look at, the likelier it is that one is pure by luck.
    tries = np.full(len(common), max(len(common) / 10, 1))
    lowest = min(int(levels[0] == _NULL), len(common) - 1)
    tries[[0, lowest, -1]] = 1
    is_certain = (common != NONE) & (counts * surprise > np.log(tries / CHANCE))
    is_certain &= is_blank[common] | (counts >= LEAST_RESPONDENTS)
    if not is_quantity and (common != NONE).all() and _is_beyond_luck(counts, surprise):
        is_certain[:] = True
    if not is_certain.any():
        return None
    lows, highs = levels[firsts], levels[lasts]
    if is_quantity and levels[-1] != _NULL:
        lows[lowest], highs[-1] = np.nextafter(_NULL, 0), np.inf
    return Certainty(lows[is_certain], highs[is_certain], common[is_certain])


def _shares_nearby(ordered: Ints, ends: Ints, common: Ints) -> Floats:
    """For each long stretch, the share of its outcome among the respondents on either side."""
    shares = np.zeros(len(common))
    for index in np.flatnonzero((common != NONE) & (np.diff(ends) > 1)):
        first, last = ends[index : index + 2]
        near = np.append(
            ordered[max(first - NEIGHBOURS, 0) : first], ordered[last : last + NEIGHBOURS]
        )
        shares[index] = np.mean(near == common[index]) if len(near) else 1
    return shares


def find_absences(codes: Ints, n_levels: int, kind: Ints, n_kinds: int) -> Bools:
    """level x kind of answer: where nobody gives it, and too many for that to be luck."""
    counts, expected = _crossed(codes, n_levels, kind, n_kinds)
    return (counts == 0) & _is_too_many(expected, np.count_nonzero(expected))


def find_absent_ends(ranks: Ints, n_ranks: int, group: Ints, n_groups: int) -> Bools:
    """rank x group: below a group's least rank and above its greatest, unless that could be luck.

    Gaps between them are left open, since a rare answer has long gaps by chance.
    """
    counts, expected = _crossed(ranks, n_ranks, group, n_groups)
    absent = np.zeros(counts.shape, bool)
    for way in (slice(None), slice(None, None, -1)):
        is_beyond = (counts[way].cumsum(axis=0) == 0)[way]
        absent |= is_beyond & _is_too_many((expected * is_beyond).sum(axis=0), 2 * n_groups)
    return absent


def _crossed(rows: Ints, n_rows: int, columns: Ints, n_columns: int) -> tuple[Ints, Floats]:
    """The counts, and those that independence would give."""
    counts = np.bincount(rows * n_columns + columns, minlength=n_rows * n_columns)
    counts = counts.reshape(n_rows, n_columns)
    return counts, np.outer(counts.sum(axis=1), counts.sum(axis=0)) / max(len(rows), 1)


def _is_too_many(expected: Floats, tries: int | np.integer) -> Bools:
    return np.asarray(expected > np.log(max(tries / 10, 1) / CHANCE))


def find_function(values: Floats, outcome: Ints) -> Certainty | None:
    """The outcome of every value, if those fix it, as ages do years of birth."""
    n_levels, n_outcomes = len(np.unique(values)), int(outcome.max()) + 1
    if n_levels * RESPONDENTS_PER_VALUE > len(values) or n_outcomes > n_levels:
        return None
    found = find_certainty(values, False, outcome, np.ones(len(values)), np.zeros(n_outcomes, bool))
    return found if found and len(found.outcomes) == n_levels else None


def find_nesting(codes: Ints, n_levels: int, outcome: Ints, n_outcomes: int) -> Bools | None:
    """level x outcome: what may occur, if each outcome belongs to one level of the predictor."""
    allowed = np.zeros((n_levels, n_outcomes), bool)
    allowed[codes, outcome] = True
    if (allowed.sum(axis=0) > 1).any():
        return None
    shares = np.bincount(codes, minlength=n_levels)[allowed.argmax(axis=0)] / len(codes)
    if not _is_beyond_luck(np.bincount(outcome, minlength=n_outcomes), -np.log(shares.clip(1e-9))):
        return None
    allowed[~allowed.any(axis=1)] = True
    return allowed


def _is_beyond_luck(counts: Floats | Ints, surprise: Floats) -> bool:
    """For groups that each agree. A group's first respondent only says what it agrees on.

    The strongest group is left out, as one that is certain says nothing about the others.
    """
    evidence = (counts - 1).clip(0) * surprise
    return bool(evidence.sum() - evidence.max() > -2 * np.log(CHANCE))
