"""Which values may be corrected at all. Zero, top codes and codes for unknown are true answers."""

import re

import numpy as np
from scipy.ndimage import uniform_filter1d

from popsmith.core.arrays import Bools, Floats, Ints
from popsmith.heaping.settings import Correction

OLDEST_AGE = 130
MOST_CODES = 5
_CODE_FOR_UNKNOWN = re.compile(r"9+[6-9]|9{3,}[0-9]")
# Counts within this factor of each other are taken to continue one distribution.
ALIKE = 1.35
STEEPEST = 1.8  # of the youngest ages against those seven years older
PEAK = 1.5  # times the higher neighbour


def ordinary_values(steps: Ints, totals: Floats, options: Correction) -> tuple[Ints, Floats]:
    """Those of the distinct `steps` that are amounts, and neither codes nor out of range."""
    values = steps * options.resolution
    is_ordinary = (values >= options.min_value) & ~np.isin(steps, special_steps(options))
    if options.open_age is not None:
        is_ordinary &= values < options.open_age
    if options.max_value is not None:
        is_ordinary &= values <= options.max_value + 1e-9 * options.resolution
    is_listed = isinstance(options.heaps, list) and 0 in options.heaps
    if not (is_listed or _infants_were_rounded(steps, totals, options)):
        is_ordinary &= steps != 0
    steps, totals = steps[is_ordinary], totals[is_ordinary]
    end = len(steps) if options.max_value is not None else _codes_start(steps, options.resolution)
    return steps[:end], totals[:end]


def special_steps(options: Correction) -> list[int]:
    return [options.steps(value) for value in options.special]


def peaks(counts: Floats, reach: int) -> Bools:
    """Values far above both neighbours, and not only because rounding has emptied those."""
    padded = np.pad(counts, 1, "reflect")
    higher = np.maximum(padded[:-2], padded[2:])
    is_sharp = counts > np.maximum(PEAK * higher, higher + 3 * np.sqrt(counts + higher))
    return np.asarray(is_sharp & (counts > uniform_filter1d(counts, 2 * reach + 1)))


def last_step(steps: Ints, totals: Floats, heaps: Ints, reach: int, options: Correction) -> int:
    """The end of the range. The highest value is outside it if it may be a top code."""
    if options.max_value is not None:
        last = min(int(np.floor(options.max_value / options.resolution + 1e-9)), steps[-1] + reach)
        return int(last if options.open_age is None else min(last, _below_open_age(options)))
    if options.open_age is not None:
        return min(_below_open_age(options), int(steps[-1]) + reach)
    # A few values far above the rest are codes, whatever they look like, and hide the top code.
    wide_gaps = np.flatnonzero(np.diff(steps) > 4 * reach + 2)
    wide_gaps = wide_gaps[wide_gaps >= len(steps) - 1 - MOST_CODES]
    top = next(
        (int(gap) for gap in wide_gaps if _is_piled_up(steps, totals, int(gap))), len(steps) - 1
    )
    return int(steps[top]) - bool(steps[top] in heaps or _is_piled_up(steps, totals, top))


def _below_open_age(options: Correction) -> int:
    return int(np.ceil((options.open_age or 0) / options.resolution - 1e-9)) - 1


def _is_piled_up(steps: Ints, totals: Floats, index: int) -> bool:
    below = totals[(steps >= steps[index] - 5) & (steps < steps[index])].sum() / 5
    return bool(totals[index] > 2 * below + 3 * np.sqrt(below) + 2)


def _codes_start(steps: Ints, resolution: float) -> int:
    """The index from which the values look like 98 and 99, and stand apart from the rest."""
    start = len(steps)
    for index in range(len(steps) - 1, max(len(steps) - 1 - MOST_CODES, 0), -1):
        if not _CODE_FOR_UNKNOWN.fullmatch(f"{steps[index] * resolution:.0f}"):
            break
        if steps[index] - steps[index - 1] > 2:
            start = index
    return start


def _infants_were_rounded(steps: Ints, totals: Floats, options: Correction) -> bool:
    """Whether these are ages, and 0 has in excess just what the next ages lack."""
    if options.resolution != 1 or totals[steps > OLDEST_AGE].sum() > 0.1 * totals.sum():
        return False
    young = (steps >= 0) & (steps < 15)
    counts = np.bincount(steps[young], totals[young], 15)

    # Nobody rounds across 5, so the totals on either side of it are true.
    below, above = counts[:5].sum() + counts[5] / 2, counts[5:].sum() - counts[5] / 2
    exact_below, exact_above = counts[1:5].mean(), counts[6:10].mean()
    if not (above and exact_above and exact_below) or max(options.spacings, default=0) > 10:
        return False
    decline = below / 5.5 / (above / 9.5)
    return bool(
        1 / STEEPEST < decline < STEEPEST
        and 1 / ALIKE < decline / (exact_below / exact_above) < ALIKE
        and counts[0] > ALIKE * counts[1:3].mean()
    )
