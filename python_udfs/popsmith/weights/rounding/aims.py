"""Whole numbers for the swaps to aim at, where a count's target is a fraction.

Swaps toward the nearest whole number would err the same way in every zone, and erase a category of
which each zone wants 0.3. So each such cell draws its floor or its ceiling, without bias.
"""

from dataclasses import replace

import numpy as np

from popsmith.core.arrays import Bools, Floats, Ints
from popsmith.weights.problem import Pool, Problem, SparseRows
from popsmith.weights.rounding.balanced_rounding import balanced_totals, round_balanced
from popsmith.weights.rounding.zone_moves import LARGEST_EXACT_VALUE

# A zone's target is put this far from its aim, toward the other choice. That choice then costs
# less than any real miss, so the aim gives way to a parent's cell.
YIELD = 0.3
NEARLY_WHOLE = 1e-6


def countable_cells(problem: Problem) -> Bools:
    return problem.is_count & (problem.unit_sizes <= LARGEST_EXACT_VALUE)


def least_steps(problem: Problem) -> Floats:
    """By control: the least that a unit adds to it. Couples cannot add up to 1 person."""
    steps = np.full(problem.n_controls, np.inf)
    for pool in problem.pools:
        rows, controls = pool.by_control
        least = np.minimum.reduceat(np.abs(rows.values), rows.starts[:-1])
        steps[controls] = np.minimum(steps[controls], least)
    return np.where(np.isfinite(steps), steps, 1.0)


def fractional_cells(problem: Problem, real_achieved: Floats) -> Bools:
    """Further than 1 from its target, a cell's error is a straight line, and favours no side."""
    return (
        countable_cells(problem)
        & (np.abs(problem.targets - np.round(problem.targets)) > NEARLY_WHOLE)
        & (np.abs(real_achieved - problem.targets) < 1)
        & (problem.importance > 0)
    )


def round_with_totals(
    problem: Problem, pool: Pool, real: Floats, rng: np.random.Generator
) -> tuple[Ints, Floats]:
    """zone x class, as `round_balanced`; and zone x control, what they add up to, rounded.

    Each total gets a class of its own that fills it up to a whole number. Rounding those with the
    rest gives totals that agree with each other, however the controls overlap.
    """
    (starts, columns, values), sizes = balanced_totals(problem, pool)
    incidence, own = SparseRows(starts, columns, values), np.arange(len(sizes))
    totals = np.array([incidence.column_totals(zone, len(sizes)) for zone in real])
    is_countable = sizes <= LARGEST_EXACT_VALUE
    is_countable[columns[values % 1 != 0]] = False
    persons = [1] if len(sizes) > problem.n_controls else []
    steps = np.insert(least_steps(problem), persons, 1.0)
    ceilings = np.where(is_countable, steps * np.ceil(totals / steps - NEARLY_WHOLE), totals)
    with_fillers = SparseRows(
        np.concatenate((starts, starts[-1] + own + 1)),
        np.concatenate((columns, own)),
        np.concatenate((values, steps)),
    )
    fractions = np.hstack((real, np.maximum(ceilings - totals, 0.0) / steps))
    counts, fillers = np.hsplit(
        round_balanced(with_fillers, sizes, fractions, True, rng), [pool.n_classes]
    )
    return counts.copy(), np.delete(ceilings - fillers * steps, persons, axis=1)


def aimed(
    problem: Problem,
    is_fractional: Bools,
    real_totals: Floats,
    whole_totals: Floats,
    rng: np.random.Generator,
) -> tuple[Problem, Floats]:
    """The problem with its aims as targets, and `real_totals` moved to add up to the aims."""
    real = problem.sum_by_cell(real_totals)
    aims = problem.sum_by_cell(whole_totals)
    steps = problem.by_cell(least_steps(problem))
    targets = aims + YIELD * steps * np.sign(real - aims)
    floors, remainders = np.divmod(real / steps, 1)
    for tier in problem.tiers[1:]:
        # Systematic rounding along a parent's cells keeps the sum of each group.
        fractions = (remainders * is_fractional)[tier.cells].reshape(tier.n_nodes, -1)
        passed = np.floor(np.cumsum(fractions, axis=1) + rng.random((tier.n_nodes, 1)))
        rounded = floors[tier.cells] + np.diff(passed, prepend=0).ravel()
        targets[tier.cells] = aims[tier.cells] = rounded * steps[tier.cells]
    return _retargeted(problem, is_fractional, targets, real_totals, aims)


def settled(
    problem: Problem, allowance: Floats, real_totals: Floats, rounded_totals: Floats
) -> tuple[Problem, Floats]:
    """Like `aimed`, with what rounding gave as the aim of each cell that it left near enough."""
    rounded = problem.sum_by_cell(rounded_totals)
    is_near = np.abs(rounded - problem.targets) < allowance
    return _retargeted(problem, is_near, rounded, real_totals, rounded)


def _retargeted(
    problem: Problem, cells: Bools, targets: Floats, real_totals: Floats, aims: Floats
) -> tuple[Problem, Floats]:
    n_zones = problem.sum_by_cell(np.ones_like(real_totals))
    shift = (aims - problem.sum_by_cell(real_totals)) * cells / n_zones
    return (
        replace(problem, targets=np.where(cells, targets, problem.targets)),
        real_totals + shift[problem.cell_of],
    )
