"""Iterative proportional updating: scale the weights to one target after another, and repeat."""

from collections.abc import Callable

import numpy as np

from popsmith.core.arrays import Floats
from popsmith.core.progress import progress
from popsmith.weights.calibration.convergence import (
    ControlGroup,
    Iteration,
    cell_scales,
    judge,
    judge_weights,
    limits_with_empty_cells,
)
from popsmith.weights.calibration.newton import meet_hard_totals
from popsmith.weights.calibration.sweeps import Layout, Limits, sweep_controls, sweep_groups
from popsmith.weights.cell_sums import cell_totals
from popsmith.weights.problem import Problem, RealWeights

# A loose target is aimed at from just inside its tolerance, or it would never quite be reached.
LOOSE_SHARE = 0.999
# Sweeps in a row that must be hopeless, and the least number of further ones they are judged by.
PATIENCE, LEAST_HORIZON = 10, 10_000


def ipu_weights(problem: Problem, iteration: Iteration) -> RealWeights:
    """Each control in turn scales all the households that count toward it."""
    layout = Layout.of(problem)
    targets = _listed_targets(problem)
    return _repeat(problem, iteration, lambda w, limits: sweep_controls(layout, targets, limits, w))


def ipu2_weights(problem: Problem, iteration: Iteration) -> RealWeights:
    """Each table in turn scales its rows, and a household takes the mean over its members."""
    layout, steps = Layout.of(problem), np.array(_steps(iteration), np.int64)
    is_loose = np.zeros(len(problem.targets), bool)
    for group in iteration.groups:
        if iteration.loose_households and not group.is_person:
            is_loose[problem.cell_of[:, group.first : group.stop]] = True
    slack = (is_loose & ~problem.is_hard) * LOOSE_SHARE * iteration.tolerance
    targets = _listed_targets(problem)
    aims = Limits(targets - slack * np.abs(targets), targets + slack * np.abs(targets))
    geometric = iteration.household_mean == "geometric"

    def sweep(weights: Floats, limits: Limits) -> None:
        sweep_groups(layout, steps, aims, geometric, limits, weights)

    return _repeat(problem, iteration, sweep)


def _listed_targets(problem: Problem) -> Floats:
    return np.where(problem.importance > 0, problem.targets, np.nan)


def _steps(iteration: Iteration) -> list[ControlGroup]:
    persons = [group for group in iteration.groups if group.is_person]
    households = [group for group in iteration.groups if not group.is_person]
    if iteration.step_order == "persons_first" or not persons:
        return persons + households
    return [step for group in persons for step in (group, *households)]


def _repeat(
    problem: Problem, iteration: Iteration, sweep: Callable[[Floats, Limits], None]
) -> RealWeights:
    limits = Limits(*limits_with_empty_cells(problem))
    weights = np.clip(problem.initial_weights(), *limits)
    achieved = cell_totals(problem, weights)
    allowed = np.where(problem.importance > 0, iteration.tolerance * cell_scales(problem), np.inf)
    horizon, pace, hopeless = max(iteration.max_iterations, LEAST_HORIZON), np.inf, 0
    for iterations in range(1, iteration.max_iterations + 1):
        progress(f"real weights, iteration {iterations} of at most {iteration.max_iterations}")
        sweep(weights, limits)
        previous, achieved = achieved, cell_totals(problem, weights)
        if judge(problem, achieved, iteration.tolerance, iterations).converged:
            # Meeting the hard totals exactly may push another cell out again.
            exact = meet_hard_totals(problem, weights)
            verdict = judge_weights(problem, exact, iteration.tolerance, iterations)
            if verdict.converged:
                return RealWeights(exact, convergence=verdict)
        # Hopeless: the totals are slowing down, and even at this pace would never get there.
        last_pace, pace = pace, np.max(np.abs(achieved - previous) / allowed)
        distance = np.max(np.abs(achieved - problem.targets) / allowed)
        is_slowing = pace <= last_pace or pace * horizon < 1
        hopeless = hopeless + 1 if is_slowing and pace * horizon <= distance else 0
        if hopeless == PATIENCE:
            break
    weights = meet_hard_totals(problem, weights)
    verdict = judge_weights(problem, weights, iteration.tolerance, iterations)
    return RealWeights(weights, convergence=verdict)
