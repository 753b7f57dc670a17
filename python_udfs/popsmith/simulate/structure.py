"""How often each survey household is copied."""

from itertools import pairwise

import numpy as np
from scipy.special import softmax

from popsmith.core.arrays import Floats, Ints, run_starts
from popsmith.simulate.fitting.design import Design
from popsmith.simulate.fitting.regression import Ridge, fit_multinomial

# Pulls a small stratum's household sizes toward the whole survey's, as one respondent would.
SIZE_PENALTY = 1.0


def household_copies(
    strata: Ints, sizes: Ints, weights: Floats, method: str, rng: np.random.Generator
) -> Ints:
    """Households come sorted by stratum and size, with positive weights."""
    stratum = np.unique(strata, return_inverse=True)[1]
    size = np.unique(sizes, return_inverse=True)[1]
    estimates = np.zeros((stratum.max() + 1, size.max() + 1))
    np.add.at(estimates, (stratum, size), weights)
    totals = share_out(round(estimates.sum()), estimates.sum(axis=1), rng)
    if method == "direct":
        counts = [share_out(total, row, rng) for total, row in zip(totals, estimates, strict=True)]
    else:
        odds = _smoothed(estimates, len(weights)) if method == "multinom" else estimates
        counts = [_draw(total, row, rng) for total, row in zip(totals, odds, strict=True)]

    copies = np.zeros(len(weights), np.int64)
    for first, last in pairwise(run_starts(stratum * estimates.shape[1] + size)):
        copies[first:last] = share_out(
            counts[stratum[first]][size[first]], weights[first:last], rng
        )
    return copies


def share_out(total: int, weights: Floats, rng: np.random.Generator) -> Ints:
    """Systematic sampling: each gets its share of `total`, rounded up or down without bias."""
    ends = np.cumsum(weights)
    ends = np.round(total * (ends / ends[-1]), 7)
    return np.diff(np.floor(np.append(0, ends) + rng.random() * (1 - 1e-7))).astype(np.int64)


def _draw(total: int, odds: Floats, rng: np.random.Generator) -> Ints:
    counts = np.zeros(len(odds), np.int64)
    counts[odds > 0] = rng.multinomial(total, odds[odds > 0] / odds.sum())
    return counts


def _smoothed(estimates: Floats, n_households: int) -> Floats:
    """A multinomial model of size by stratum, over the sizes that each stratum can supply."""
    n_strata = len(estimates)
    columns = np.column_stack([np.zeros(n_strata, np.int64), np.arange(n_strata) + 1])
    design = Design(columns, np.ones(columns.shape), n_strata + 1)
    counts = estimates * (n_households / estimates.sum())
    fit = fit_multinomial(design, counts, None, Ridge(SIZE_PENALTY))
    return softmax(design.matrix @ fit.coefficients, axis=1) * (estimates > 0)
