"""What the iterating methods share: their settings, their limits and the test of convergence."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from popsmith.core.arrays import Floats
from popsmith.weights.cell_sums import cell_totals, price_unknowns
from popsmith.weights.problem import Convergence, Problem


class ControlGroup(NamedTuple):
    """Neighbouring controls that one step of `ipu2` adjusts together."""

    first: int
    stop: int
    is_person: bool
    is_sum: bool


@dataclass(frozen=True)
class Iteration:
    tolerance: Floats  # by cell, relative to its target
    max_iterations: int
    # Only `ipu2` reads the rest.
    groups: tuple[ControlGroup, ...] = ()
    household_mean: str = "arithmetic"
    step_order: str = "persons_first"
    loose_households: bool = False


def cell_scales(problem: Problem) -> Floats:
    """What a tolerance is a share of. The miss of a target of 0 is measured in survey units."""
    return np.where(problem.targets == 0, problem.unit_sizes, np.abs(problem.targets))


def judge(problem: Problem, achieved: Floats, tolerance: Floats, iterations: int) -> Convergence:
    """By the distance to the targets, never by the size of the last step."""
    miss = np.abs(achieved - problem.targets) / cell_scales(problem)
    miss[np.isnan(miss)] = np.inf
    excess = np.where(problem.importance > 0, miss / tolerance, -1.0)
    worst = int(np.argmax(excess))
    return Convergence(
        converged=bool(excess[worst] <= 1),
        iterations=iterations,
        worst_cell=worst,
        achieved=float(achieved[worst]),
        miss=float(miss[worst]),
        tolerance=float(tolerance[worst]),
    )


def limits_with_empty_cells(problem: Problem) -> tuple[Floats, Floats]:
    """Bounds by unknown, with the classes that count toward a target of 0 held at their least.

    Scaling would only approach 0, and a linear method would reach it with negative weights.
    """
    lower, upper = problem.weight_limits()
    has_negative = np.zeros(problem.n_controls, bool)
    for pool in problem.pools:
        has_negative[pool.incidence.columns[pool.incidence.values < 0]] = True
    is_empty = (problem.targets == 0) & (problem.importance > 0)
    is_empty[problem.cell_of[:, has_negative]] = False
    if not is_empty.any():
        return lower, upper
    in_empty_cells = np.empty_like(lower)
    price_unknowns(problem, is_empty.astype(float), in_empty_cells)
    return lower, np.where(in_empty_cells > 0, lower, upper)


def judge_weights(
    problem: Problem, weights: Floats, tolerance: Floats, iterations: int
) -> Convergence:
    return judge(problem, cell_totals(problem, weights), tolerance, iterations)
