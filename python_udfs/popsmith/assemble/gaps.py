"""Wanted distributions of whole-year age gaps, and the test of a pairing against them."""

from typing import Any

import numpy as np
from scipy import special

from popsmith.core.arrays import Floats, Ints

WIDEST = 151  # ages run from -1 to 150
GAPS = np.arange(-WIDEST, WIDEST + 1)
_FEWEST_EXPECTED = 5


def gap_shares(gap: dict[str, Any]) -> Floats:
    """The share of each of `GAPS`. It is 0 only for a gap that is ruled out."""
    if gap["distribution"] == "table":
        shares = np.array([float(gap["shares"].get(str(years), 0)) for years in GAPS])
    elif gap["distribution"] == "beta":
        edges = (np.append(GAPS - 0.5, WIDEST + 0.5) - gap["location"]) / gap["scale"]
        shares = np.abs(np.diff(special.betainc(gap["shape_a"], gap["shape_b"], edges.clip(0, 1))))
    else:
        is_normal = gap["distribution"] == "normal"
        centre, scale = (gap["mean"], gap["sd"]) if is_normal else (gap["location"], gap["scale"])
        edges = (np.append(GAPS - 0.5, WIDEST + 0.5) - centre) / scale
        shares = np.diff(special.ndtr(edges) - 2 * special.owens_t(edges, gap["skew"] or 0))
        # Far tails underflow. This floor keeps them possible, and the nearer of two likelier.
        shares = np.maximum(shares, 1e-13 / (1 + np.abs(GAPS - centre)) ** 8)
    shares[(gap["min"] > GAPS) | (gap["max"] < GAPS)] = 0
    return shares / (shares.sum() or 1)


def chi_square_test(achieved: Ints, wanted: Floats) -> tuple[float, int, float]:
    """Pearson's statistic, degrees of freedom and p, with neighbours pooled to expect five."""
    if achieved[wanted == 0].any():
        return np.inf, 0, 0.0
    starts, expected = [0], 0.0
    for place, (count, beyond) in enumerate(
        zip(wanted, wanted.sum() - wanted.cumsum(), strict=True)
    ):
        expected += count
        if min(expected, beyond) >= _FEWEST_EXPECTED:
            starts.append(place + 1)
            expected = 0.0
    if len(starts) == 1:
        return 0.0, 0, 1.0
    seen, due = np.add.reduceat(achieved, starts), np.add.reduceat(wanted, starts)
    statistic = float(((seen - due) ** 2 / due).sum())
    return statistic, len(starts) - 1, float(special.chdtrc(len(starts) - 1, statistic))
