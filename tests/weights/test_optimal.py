"""The optimal method against HiGHS, on seeded random problems."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from popsmith.core.errors import PopsmithError
from popsmith.weights.calibration.newton import exact_weights
from popsmith.weights.cell_sums import cell_totals
from popsmith.weights.optimal import optimal_weights
from support.problems import (
    dense_matrix,
    least_error_of,
    one_zone,
    random_problem,
    with_expansions,
    zones_in_a_region,
)


@pytest.mark.parametrize("seed", range(60))
def test_error_is_the_linear_programmes_minimum(seed):
    problem = random_problem(seed)
    weights = optimal_weights(problem).weights
    achieved = dense_matrix(problem) @ weights
    lower, upper = problem.weight_limits()

    scale = np.sum(problem.importance * problem.targets)
    assert problem.error(achieved) == pytest.approx(
        least_error_of(problem), abs=1e-6 + 1e-10 * scale
    )
    np.testing.assert_allclose(
        achieved[problem.is_hard], problem.targets[problem.is_hard], atol=1e-6
    )
    assert ((weights >= lower) & (weights <= upper)).all()


@pytest.mark.parametrize("seed", range(100, 130))
def test_no_weights_with_that_error_share_it_more_fairly_or_lie_nearer(seed):
    """A convex function is least where no feasible point lies downhill of its gradient."""
    problem = random_problem(seed, numeric=False, sizes=(60, 5000))
    # Targets of 0 have a tie-break of their own, which comes first.
    problem = replace(problem, targets=problem.targets + ~problem.is_hard)
    weights, initial = optimal_weights(problem).weights, problem.initial_weights()
    matrix, n_cells = dense_matrix(problem), len(problem.targets)
    limits = list(zip(*problem.weight_limits(), strict=True))
    achieved, has_target = matrix @ weights, problem.importance > 0
    error_limits = [(0, 0 if hard else None) for hard in problem.is_hard]

    misses = achieved - problem.targets
    unfairness = problem.importance * misses / np.maximum(problem.targets, 1) @ matrix
    fairer = linprog(
        np.concatenate([unfairness, np.zeros(2 * n_cells)]),
        A_ub=[np.concatenate([np.zeros_like(weights), problem.importance, problem.importance])],
        b_ub=[least_error_of(problem) + 1e-8],
        A_eq=np.hstack([matrix, np.eye(n_cells), -np.eye(n_cells)]),
        b_eq=problem.targets,
        bounds=[*limits, *error_limits, *error_limits],
    )
    # The distance may move a relative miss by a few millionths, per unit of its gradient.
    gradient = np.divide(weights - initial, initial, out=np.zeros_like(initial), where=initial > 0)
    moves = fairer.x[: len(weights)] - weights
    traded = 5e-6 * problem.importance.max() * abs(gradient @ moves)
    assert fairer.fun == pytest.approx(unfairness @ weights, abs=1e-3 + traded)

    nearer = linprog(gradient, A_eq=matrix[has_target], b_eq=achieved[has_target], bounds=limits)
    assert nearer.fun == pytest.approx(gradient @ weights, rel=1e-5, abs=1e-3)


def test_a_surplus_is_shared_in_proportion_to_the_targets():
    incidence = np.column_stack([np.ones(3), np.eye(3)])
    weights = optimal_weights(one_zone(incidence, [5, 1, 1], [110, 10, 30, 60])).weights
    np.testing.assert_allclose(weights, [11, 33, 66], atol=1e-3)


def test_a_regions_gap_is_shared_among_its_zones():
    """A zone's part is n p (1 - p), as raking would give: its small households have to gain too."""
    large = np.array([20] * 19 + [120])
    problem = zones_in_a_region([200] * 20, large, region=450, importance=10)
    gaps = large - optimal_weights(problem).weights.reshape(2, 20)[1]
    np.testing.assert_allclose(gaps, [50 * 18 / 390] * 19 + [50 * 48 / 390], atol=1e-2)


@pytest.mark.parametrize("seed", range(300, 340))
def test_the_error_is_least_within_expansion_bounds(seed):
    problem, sums, least, most = with_expansions(random_problem(seed, sizes=(60, 5000)), seed)
    weights = optimal_weights(problem).weights
    assert (sums @ weights >= least * (1 - 1e-9)).all() and (
        sums @ weights <= most * (1 + 1e-9)
    ).all()
    assert problem.error(dense_matrix(problem) @ weights) == pytest.approx(
        least_error_of(problem, also=(sums, least, most)),
        abs=1e-6 + 1e-10 * np.sum(problem.importance * problem.targets),
    )


def test_consistent_controls_give_the_regression_weights():
    rng = np.random.default_rng(1)
    incidence = np.column_stack([np.ones(30), rng.integers(0, 2, 30), rng.integers(1, 5, 30)])
    initial = rng.uniform(5, 15, 30)
    targets = (initial * rng.uniform(0.9, 1.1, 30)) @ incidence
    multipliers = np.linalg.solve(
        (incidence.T * initial) @ incidence, targets - initial @ incidence
    )

    weights = optimal_weights(one_zone(incidence, initial, targets)).weights
    np.testing.assert_allclose(weights, initial * (1 + incidence @ multipliers), rtol=1e-8)


def test_an_unavoidable_surplus_avoids_a_target_of_zero():
    incidence = np.column_stack([np.ones(3), np.eye(3)])
    weights = optimal_weights(one_zone(incidence, [1, 1, 1], [100, 40, 40, 0])).weights
    np.testing.assert_allclose(weights, [50, 50, 0], atol=1e-7)


def test_threads_do_not_change_a_bit():
    problem = random_problem(7)
    assert len(problem.blocks) > 1
    one, two = (optimal_weights(replace(problem, threads=n)).weights for n in (1, 2))
    assert np.array_equal(one, two)
    np.testing.assert_allclose(cell_totals(problem, one), dense_matrix(problem) @ one)


def test_newtons_shortcut_gives_the_same_weights_or_none():
    taken = 0
    for seed in range(40):
        noisy = random_problem(seed, sizes=(60, 5000))
        best = optimal_weights(noisy).weights
        assert exact_weights(noisy) is None or least_error_of(noisy) < 1e-6
        # What the best weights achieve can be met exactly, and by no nearer weights.
        attainable = replace(noisy, targets=dense_matrix(noisy) @ best)
        if found := exact_weights(attainable):
            np.testing.assert_allclose(found.weights, best, rtol=1e-4, atol=1e-3)
            taken += 1
    assert taken >= 10


def test_weights_that_miss_the_lower_bound_are_refused(monkeypatch):
    monkeypatch.setattr(
        "popsmith.weights.optimal._fairest_nearest_weights",
        lambda rows, *_: rows.problem.initial_weights(),
    )
    with pytest.raises(PopsmithError, match="could not prove its weights best"):
        optimal_weights(zones_in_a_region([100, 50], [90, 5]))


@pytest.mark.parametrize("seed", range(12))
def test_a_control_ten_million_times_less_important_still_has_its_least_error(seed):
    problem, rng = (
        random_problem(seed, numeric=False, sizes=(60, 5000)),
        np.random.default_rng(seed),
    )
    is_dear = problem.by_cell(rng.random(problem.n_controls) < rng.choice([0.2, 0.8]))
    problem = replace(
        problem,
        importance=np.where(is_dear & ~problem.is_hard, 1e7, 1.0),
        targets=problem.targets + ~problem.is_hard,
    )
    matrix, cells = dense_matrix(problem), np.eye(len(problem.targets))
    dear, cheap = (np.r_[np.zeros(matrix.shape[1]), own, own] for own in (is_dear, ~is_dear))
    error_limits = [(0, 0 if hard else None) for hard in problem.is_hard]
    region = {
        "A_eq": np.hstack([matrix, cells, -cells]),
        "b_eq": problem.targets,
        "bounds": [*zip(*problem.weight_limits(), strict=True), *error_limits, *error_limits],
    }
    first = linprog(dear, **region).fun
    second = linprog(cheap, A_ub=[dear], b_ub=[first + 1e-9], **region).fun

    misses = np.abs(matrix @ optimal_weights(problem).weights - problem.targets)
    assert [misses[is_dear].sum(), misses[~is_dear].sum()] == pytest.approx(
        [first, second], abs=1e-3
    )
