"""Branch and bound near the current whole weights, for small problems that swaps cannot finish."""

import numpy as np

from popsmith.core.arrays import Floats
from popsmith.weights.cell_sums import cell_totals, price_unknowns
from popsmith.weights.expansion import Expansion
from popsmith.weights.problem import Problem

# A count of nodes, not a time, so that a slow machine gets the same answer.
MOST_NODES = 200
FURTHEST_MOVE = 3


def better_counts(problem: Problem, counts: Floats) -> Floats:
    """Counts by unknown with a smaller error if HiGHS finds them, moving as few as it can."""
    from scipy import sparse
    from scipy.optimize import Bounds, LinearConstraint, milp

    costs = problem.costs
    matrix = np.empty((len(problem.targets), len(counts)))
    for row, one_cell in zip(matrix, np.eye(len(matrix)), strict=True):
        price_unknowns(problem, one_cell, row)
    effect, identity = sparse.csr_array(matrix), sparse.eye_array(len(matrix))
    missing = problem.targets - cell_totals(problem, counts)
    lower, upper = (
        np.concatenate(side, axis=None)
        for side in zip(*map(problem.whole_limits, problem.blocks), strict=True)
    )
    room = np.minimum(np.concatenate((upper - counts, counts - lower)), FURTHEST_MOVE)
    move_cost = 1e-3 * costs[costs > 0].min()

    # The variables are each count's rise and fall, then each cell's shortfall and excess.
    constraints = [
        LinearConstraint(sparse.hstack([effect, -effect, identity, -identity]), missing, missing)
    ]
    if problem.bounds.across_zones:
        expansion = Expansion(problem)
        sums = np.eye(expansion.pool_starts[-1])[expansion.class_of_unknown].T
        change = np.hstack([sums, -sums, np.zeros((len(sums), 2 * len(matrix)))])
        constraints.append(LinearConstraint(change, *expansion.whole_limits - sums @ counts))
    result = milp(
        np.concatenate((np.full(len(room), move_cost), costs, costs)),
        constraints=constraints,
        bounds=Bounds(0, np.concatenate((room, np.full(2 * len(matrix), np.inf)))),
        integrality=np.arange(len(room) + 2 * len(matrix)) < len(room),
        options={"node_limit": MOST_NODES},
    )
    if result.x is None:
        return counts
    rise, fall = np.round(result.x[: len(room)]).reshape(2, -1)
    gain = np.sum(costs * (np.abs(missing) - np.abs(missing - effect @ (rise - fall))))
    return counts + rise - fall if gain > move_cost else counts
