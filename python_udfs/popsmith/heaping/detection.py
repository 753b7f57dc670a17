"""`heaps: auto`: finds the spacings, and the offsets that a rounded year of birth gives to ages."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from popsmith.core.arrays import Bools, Floats, Ints
from popsmith.heaping.histogram import Level

# The t statistic from which a level counts. Offsets are many, so they need more.
EVIDENCE = 2.5
EVIDENCE_FOR_AN_OFFSET = 4.0
EVIDENCE_FOR_TENS = 1.0  # among fives: they are few, and likely
LEAST_HEAPS = 3
MOST_LEVELS = 9
# A heap is at least this much above comparable values, or a large census would find one anywhere.
LEAST_EXCESS = 0.03
LEAST_EXCESS_FOR_AN_OFFSET = 0.25
LEAST_SHARPNESS = 0.5  # the part of that excess which shows against the next values
SAMPLING_DEVIATION = np.sqrt(0.5)  # of a score, where counts are Poisson
# Where only some round, as the old do, their heaps follow one another and each is plain to see.
PLAIN_RATIO, PLAIN_SCORE = 1.3, 1.0
SHORTEST_RUN = 1 / 6  # of a level's heaps
CHANCE_OF_A_RUN = 2e-4
CHANCE_OF_A_RUN_AT_AN_OFFSET = 1e-5
LIKELIER_BETWEEN_HEAPS = 100


def find_levels(first: int, counts: Floats, resolution: float, start: int = 0) -> list[Level]:
    """Adds the strongest level in turn, and drops any that the others then explain."""
    steps = first + np.arange(len(counts))
    candidates = _candidates(len(counts), resolution, start)

    @lru_cache(maxsize=4)
    def classes(given: tuple[Level, ...]) -> list[_Class]:
        kinds = sum((own.holds(steps) * 2**n for n, own in enumerate(given)), np.zeros_like(steps))
        return [_Class(np.flatnonzero(kinds == kind), counts) for kind in np.unique(kinds)]

    def compared(level: Level, given: list[Level]) -> _Heaps:
        return _compared(level, first, classes(_rivals(level, given)))

    def run(level: Level, given: list[Level], heaps: _Heaps) -> float:
        fewest = LEAST_HEAPS
        chance = CHANCE_OF_A_RUN if level.start == start else CHANCE_OF_A_RUN_AT_AN_OFFSET
        # A wider level's heaps lie between its own, and make a short run a longer one.
        if any(other.lies_on(level) for other in given):
            fewest, chance = fewest - 1, chance * LIKELIER_BETWEEN_HEAPS
        return _strength_of_a_run(heaps, fewest, chance)

    def strength(level: Level, given: list[Level], needed: float) -> float:
        heaps = compared(level, given)
        return _strength(heaps, needed) or run(level, given, heaps)

    def is_explained(level: Level, others: list[Level]) -> bool:
        """Sixes share 60 and 90 with the tens, but explain no run of them."""
        nested = [other for other in others if level.lies_on(other) or other.lies_on(level)]
        return not (strengths([level], others)[0] or run(level, nested, compared(level, nested)))

    def strengths(tried: list[Level], given: list[Level], needed: float = 0) -> list[float]:
        return [strength(level, given, needed or _needed(level, start)) for level in tried]

    levels: list[Level] = []
    # The plainest account first: heaps on 0 and on 5 are one level, and not two with offsets.
    usual = [level for level in candidates if level.start == start]
    shifted = [[c for c in candidates if c.spacing == s and c.start != start] for s in (5, 10, 2)]
    for untried in (usual, *shifted):
        # Beside plain fives or tens, an offset adds to the account and replaces no part of it.
        settled = levels.copy() if {Level(5, start), Level(10, start)} & set(levels) else []
        while untried and len(levels) < MOST_LEVELS and max(found := strengths(untried, levels)):
            levels.append(untried.pop(int(np.argmax(found))))
            for level in levels[len(settled) : -1]:
                if is_explained(level, [other for other in levels if other != level]):
                    levels.remove(level)
    for fives in [level for level in levels if level.spacing == 5]:
        tens = [Level(10, fives.start), Level(10, fives.start + 5)][: 1 + (fives.start != start)]
        if max(found := strengths(tens, [fives], EVIDENCE_FOR_TENS)):
            levels.append(tens[int(np.argmax(found))])
    return sorted(set(levels))


def _rivals(level: Level, given: list[Level]) -> tuple[Level, ...]:
    """Of the levels that it lies on, only the widest: given 20 and 25, nothing is like 100."""
    beneath = sorted(other for other in given if level.lies_on(other))
    return tuple(other for other in given if other not in beneath[:-1])


def _needed(level: Level, start: int) -> float:
    return EVIDENCE if level.start == start else EVIDENCE_FOR_AN_OFFSET


def _candidates(size: int, resolution: float, start: int) -> list[Level]:
    # Twelve times a round amount a month, too.
    yearly = [12 * base * 10**power for base in (1, 5) for power in range(1, 5)]
    rounds = [
        6,
        12,
        *yearly,
        *(base * 10.0**power for base in (1, 2, 2.5, 5) for power in range(-6, 13)),
    ]
    spacings = {round(s) for r in rounds if abs((s := r / resolution) - round(s)) < 1e-6}
    return [
        Level(spacing, start + offset)
        for spacing in sorted(spacings)
        if 2 <= spacing <= size / 2
        for offset in range(spacing if spacing in (2, 5, 10) and resolution == 1 else 1)
    ]


class _Class:
    """Positions that are heaps of the same levels, and so should hold alike."""

    def __init__(self, positions: Ints, counts: Floats) -> None:
        self.positions, self.counts = positions, counts[positions]
        padded = np.pad(self.counts, 1, "reflect")
        self.adjacent = (padded[:-2] + padded[2:]) / 2
        higher = np.maximum(padded[:-2], padded[2:])
        self.is_plain = (self.counts > PLAIN_RATIO * higher) & (
            _scores(self.counts, self.adjacent) > PLAIN_SCORE
        )
        self.n_plain, self.n_occupied = int(self.is_plain.sum()), int(np.count_nonzero(self.counts))
        self.cumulative = np.append(0, np.cumsum(self.counts))

    def compare(self, heaps: Ints, reach: int) -> tuple[Ints, Floats]:
        """The index of each of its heaps that has other values nearby, and their mean."""
        own = np.minimum(np.searchsorted(self.positions, heaps), len(self.positions) - 1)
        own = own[self.positions[own] == heaps]
        low = np.searchsorted(self.positions, self.positions[own] - reach)
        high = np.searchsorted(self.positions, self.positions[own] + reach + 1)
        others = high - low - 1
        around = np.maximum(self.cumulative[high] - self.cumulative[low] - self.counts[own], 0)
        usable = (others > 0) & (around + self.counts[own] > 1e-6)
        return own[usable], around[usable] / others[usable]


@dataclass(frozen=True)
class _Heaps:
    """A level's heaps in order, each against the values that should hold alike."""

    observed: Floats
    expected: Floats  # the mean of those nearby
    adjacent: Floats  # and of the next two
    is_plain: Bools
    plain_elsewhere: float  # the share of the other values that stand out too


def _compared(level: Level, first: int, classes: list[_Class]) -> _Heaps:
    last, reach = first + max(own.positions[-1] for own in classes), level.spacing // 2
    heaps = level.between(first + reach, last - reach) - first
    found, plain, others = [], 1, 2
    for own in classes:
        at, expected = own.compare(heaps, reach)
        found.append(
            (own.positions[at], own.counts[at], expected, own.adjacent[at], own.is_plain[at])
        )
        if len(at):
            plain += own.n_plain - int(own.is_plain[at].sum())
            others += max(own.n_occupied - len(at), 0)
    positions, observed, expected, adjacent, is_plain = map(
        np.concatenate, zip(*found, strict=True)
    )
    order = np.argsort(positions)
    return _Heaps(
        observed[order], expected[order], adjacent[order], is_plain[order], min(plain / others, 1)
    )


def _scores(observed: Floats, expected: Floats) -> Floats:
    """Large counts are judged by their ratio, and small ones by their sampling error."""
    total = observed + expected
    return np.asarray((observed - expected) / np.sqrt(total + 1 + (LEAST_EXCESS * total) ** 2))


def _strength(heaps: _Heaps, needed: float) -> float:
    """0 unless the heaps stand out consistently, which one spike or cohort does not."""
    observed, expected, adjacent = heaps.observed, heaps.expected, heaps.adjacent
    excess = LEAST_EXCESS_FOR_AN_OFFSET if needed == EVIDENCE_FOR_AN_OFFSET else LEAST_EXCESS
    if len(observed) < LEAST_HEAPS or observed.sum() < (1 + excess) * expected.sum():
        return 0.0
    # The crests of a wave of births stand above their surroundings too, but are no spikes.
    if observed.sum() - adjacent.sum() < LEAST_SHARPNESS * (observed.sum() - expected.sum()):
        return 0.0
    scores = _scores(observed, expected)
    strength = float(scores.sum() / np.sqrt(len(scores)))
    least = max(needed * float(scores.std(ddof=1)), max(needed, EVIDENCE) * SAMPLING_DEVIATION)
    return strength * (strength > least)


def _strength_of_a_run(heaps: _Heaps, fewest: int, chance: float) -> float:
    """0 unless more heaps in a row stand out than the roughness of the other values explains."""
    edges = np.flatnonzero(np.diff(heaps.is_plain, prepend=False, append=False)).reshape(-1, 2)
    if not len(edges):
        return 0.0
    low, high = edges[np.argmax(np.diff(edges))]
    length, size = high - low, len(heaps.is_plain)
    if length < max(fewest, SHORTEST_RUN * size) or size * heaps.plain_elsewhere**length > chance:
        return 0.0
    scores = _scores(heaps.observed, heaps.expected)[low:high]
    return max(float(scores.sum() / np.sqrt(size)), 0.0)
