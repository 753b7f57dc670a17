"""The penalised method, by the conditions that make weights the best, on seeded problems."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog, minimize

from popsmith.core.errors import PopsmithError
from popsmith.weights import penalised
from popsmith.weights.penalised import penalised_weights
from support.problems import dense_matrix, one_zone, random_problem, with_expansions


def with_leeway(problem, share):
    variances = np.maximum(problem.targets, problem.unit_sizes) * problem.unit_sizes
    return replace(problem, leeway=share * variances * ~problem.is_hard)


def test_the_weights_are_those_that_scipy_finds():
    rng = np.random.default_rng(2)
    incidence = np.column_stack([np.ones(12), rng.integers(0, 3, (12, 3))])
    problem = with_leeway(one_zone(incidence, rng.uniform(1, 9, 12), [100, 60, 150, 0]), 0.05)
    initial = problem.initial_weights()

    def objective(weights):
        misses = (weights @ incidence - problem.targets)[1:]
        return weights @ np.log(weights / initial) + np.sum(misses**2 / problem.leeway[1:]) / 2

    found = minimize(
        objective,
        initial,
        method="SLSQP",
        bounds=[(1e-12, None)] * 12,
        constraints={"type": "eq", "fun": lambda weights: weights.sum() - 100},
        options={"ftol": 1e-13, "maxiter": 500},
    )
    np.testing.assert_allclose(penalised_weights(problem).weights, found.x, atol=1e-3)


@pytest.mark.parametrize("seed", range(400, 440))
def test_totals_and_bounds_hold_and_nothing_feasible_lies_downhill(seed):
    problem = with_leeway(random_problem(seed, sizes=(60, 5000)), 0.1)
    limits = {}
    if seed % 2:
        problem, sums, least, most = with_expansions(problem, seed)
        limits = {"A_ub": np.vstack([sums, -sums]), "b_ub": np.concatenate([most, -least])}
    weights, initial = penalised_weights(problem).weights, problem.initial_weights()
    matrix, (lower, upper), hard = dense_matrix(problem), problem.weight_limits(), problem.is_hard

    assert ((weights > 0) == (initial > 0)).all()
    assert ((weights >= lower) & (weights <= upper)).all()
    assert not limits or (limits["A_ub"] @ weights <= limits["b_ub"] + 1e-8).all()
    misses = matrix @ weights - problem.targets
    np.testing.assert_allclose(misses[hard], 0, atol=1e-6)
    soft = ~hard & (problem.importance > 0)
    gradient = misses[soft] / problem.leeway[soft] @ matrix[soft]
    gradient[initial > 0] += np.log(weights[initial > 0] / initial[initial > 0])
    downhill = linprog(
        gradient,
        A_eq=matrix[hard],
        b_eq=problem.targets[hard],
        bounds=list(zip(lower, np.minimum(upper, 2 * weights + 1e-6), strict=True)),
        **limits,
    )
    assert downhill.fun == pytest.approx(gradient @ weights, abs=1e-4 * weights.sum())


def test_rival_targets_meet_at_the_mean_weighted_by_their_precision():
    problem = one_zone([[1, 1, 1], [1, 0, 0]], [1, 1], [100, 30, 60])
    weights = penalised_weights(replace(problem, leeway=1e-5 * np.array([0, 1, 4]))).weights
    assert weights[0] == pytest.approx((30 / 1 + 60 / 4) / (1 / 1 + 1 / 4), abs=1e-3)


def test_an_unfinished_fit_is_refused(monkeypatch):
    monkeypatch.setattr(penalised, "MOST_STEPS", 0)
    with pytest.raises(PopsmithError, match="'penalised' has not converged"):
        penalised_weights(with_leeway(one_zone([[1, 1], [1, 0]], [1, 1], [100, 30]), 0.01))
