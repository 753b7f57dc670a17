"""Whole weights for any table of real weights, keeping its total and chosen margins."""

import numpy as np

from popsmith.core.arrays import Floats, Ints, run_starts
from popsmith.weights.problem import Pool, Problem, SparseRows, Tier
from popsmith.weights.rounding.class_counts import Rounding, class_counts
from popsmith.weights.rounding.unit_counts import unit_counts


def integerise_rows(weights: Floats, categories: Ints, rounding: Rounding) -> Ints:
    """`categories` is row x margin. Rows come in the order in which they are to be sampled."""
    counts = np.zeros(len(weights), np.int64)
    rows = np.flatnonzero(weights > 0)
    if not len(rows):
        return counts
    classes, class_of = np.unique(categories[rows], axis=0, return_inverse=True)
    order = np.argsort(class_of, kind="stable")
    rows = rows[order]

    # Control 0 is the total; each margin's categories follow.
    columns, n_controls = [np.zeros(len(classes), np.int64)], 1
    for margin in classes.T:
        labels, codes = np.unique(margin, return_inverse=True)
        columns.append(n_controls + codes)
        n_controls += len(labels)
    controls = np.column_stack(columns)
    incidence = SparseRows(
        np.arange(len(classes) + 1) * controls.shape[1], controls.ravel(), np.ones(controls.size)
    )
    class_starts = run_starts(class_of[order])
    pool = Pool(
        incidence, np.arange(len(classes)), class_starts, rows, weights[rows], np.ones(len(rows))
    )
    everything = slice(0, n_controls)
    one_zone = np.zeros(1, np.int64)
    problem = Problem(
        pools=[pool],
        pool_of_zone=one_zone,
        zone_scale=np.ones(1),
        tiers=[Tier(everything, everything, one_zone)],
        targets=incidence.column_totals(pool.class_weights, n_controls),
        importance=np.ones(n_controls),
        is_hard=np.arange(n_controls) == 0,
    )
    by_class = class_counts(problem, pool.class_weights, rounding, mend=False)
    drawn = unit_counts(problem, pool.class_weights, by_class, rounding)[0]
    counts[drawn.unit_ids] = drawn.counts
    return counts
