"""The iterating methods on arrays, against textbook loops and a general optimiser."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

from popsmith.weights.calibration.convergence import ControlGroup, Iteration
from popsmith.weights.cell_sums import cell_totals
from popsmith.weights.methods import METHODS
from popsmith.weights.problem import Bounds
from support.problems import one_zone, random_problem

NEWTON = ["linear", "truncated", "raking", "logit"]
LOW, HIGH = 0.7, 1.4


def soft_problem(incidence, weights, targets, **changes):
    problem = one_zone(incidence, weights, targets)
    no_hard = np.zeros(len(targets), bool)
    return replace(problem, zone_scale=np.ones(1), is_hard=no_hard, **changes)


def solve(method, problem, tolerance=1e-9, max_iterations=200, **options):
    singles = tuple(ControlGroup(k, k + 1, False, False) for k in range(problem.n_controls))
    tolerance = np.broadcast_to(tolerance, problem.targets.shape)
    iteration = Iteration(tolerance, max_iterations, **{"groups": singles} | options)
    return METHODS[method](problem, iteration)


def logit_distance(g):
    below, above = np.maximum(g - LOW, 1e-12), np.maximum(HIGH - g, 1e-12)
    return below * np.log(below / (1 - LOW)) + above * np.log(above / (HIGH - 1))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("method", "distance", "bounded"),
    [
        ("linear", lambda g: (g - 1) ** 2, False),
        ("truncated", lambda g: (g - 1) ** 2, True),
        ("raking", lambda g: g * np.log(g) - g + 1, True),
        ("logit", logit_distance, True),
    ],
)
def test_each_method_minimises_its_distance(method, distance, bounded, seed):
    rng = np.random.default_rng(seed)
    x = np.column_stack([np.eye(3)[np.arange(15) % 3], rng.normal(1, 1, 15)])
    d = rng.uniform(1, 3, 15)
    targets = (d * np.where(x[:, 3] > 1, 1.38, 0.72)) @ x
    bounds = Bounds(min_ratio=LOW, max_ratio=HIGH) if bounded else Bounds()
    result = solve(method, soft_problem(x, d, targets, bounds=bounds))
    oracle = minimize(
        lambda g: d @ distance(g),
        np.ones(15),
        method="SLSQP",
        bounds=[(LOW, HIGH)] * 15 if bounded else None,
        constraints={"type": "eq", "fun": lambda g: (d * g) @ x - targets},
        options={"ftol": 1e-14, "maxiter": 500},
    )
    assert result.convergence.converged
    assert result.weights / d == pytest.approx(oracle.x, abs=1e-4)


@pytest.mark.parametrize("method", NEWTON)
@pytest.mark.parametrize("seed", range(15))
def test_reachable_targets_are_met_across_nested_zones(method, seed):
    bounds = Bounds() if method == "linear" else Bounds(min_ratio=0.2, max_ratio=3)
    problem = replace(random_problem(seed, bounded=False), bounds=bounds)
    initial = problem.initial_weights()
    truth = initial * np.random.default_rng(seed).uniform(0.25, 2.9, len(initial))
    problem = replace(problem, targets=cell_totals(problem, truth))
    result = solve(method, problem)
    listed = problem.importance > 0
    assert result.convergence.converged
    assert cell_totals(problem, result.weights)[listed] == pytest.approx(problem.targets[listed])


@pytest.mark.parametrize("method", [*NEWTON[1:], "ipu", "ipu2"])
@pytest.mark.parametrize("seed", range(10))
def test_whatever_the_targets_the_verdict_is_true_and_limits_hold(method, seed):
    problem = replace(random_problem(seed, bounded=False), bounds=Bounds(0, np.inf, 0.5, 2))
    result = solve(method, problem, tolerance=1e-6, max_iterations=30)
    lower, upper = problem.weight_limits()
    achieved = cell_totals(problem, result.weights)
    is_met = np.isclose(achieved, problem.targets, rtol=1e-6, atol=1e-9)
    assert np.all((lower <= result.weights) & (result.weights <= upper))
    assert is_met[problem.is_hard].all()
    assert result.convergence.converged == is_met[problem.importance > 0].all()


@pytest.mark.parametrize("method", [*NEWTON[:3], "ipu", "ipu2"])
def test_a_target_of_zero_gets_nobody_and_an_empty_category_is_the_worst_cell(method):
    x = [[1, 1, 0, 0], [1, 1, 0, 0], [1, 0, 1, 0], [1, 0, 1, 0]]
    met = solve(method, one_zone(x, [1, 3, 2, 2], [8, 8, 0, 0]))
    assert met.convergence.converged
    assert met.weights == pytest.approx([2, 6, 0, 0], abs=0)

    missed = solve(method, one_zone(x, [1, 3, 2, 2], [8, 4, 4, 12])).convergence
    assert (missed.converged, missed.worst_cell, missed.achieved) == (False, 3, 0)


@pytest.mark.parametrize("method", ["raking", "truncated"])
def test_unreachable_targets_leave_little_more_than_the_least_error(method):
    # The two margins are the same, but their targets differ by 10 in each cell.
    x = [[1, 1, 0, 0, 1, 0], [1, 1, 0, 1, 1, 0], [1, 0, 1, 0, 0, 1], [1, 0, 1, 1, 0, 1]]
    problem = one_zone(x, [1, 3, 2, 2], [100, 30, 70, 20, 40, 60])
    result = solve(method, problem)
    assert not result.convergence.converged
    assert problem.error(cell_totals(problem, result.weights)) == pytest.approx(20, abs=0.1)


@pytest.mark.parametrize("seed", range(5))
def test_ipu_and_raking_agree_on_counts_across_nested_zones(seed):
    problem = random_problem(seed, numeric=False, bounded=False)
    pools = [
        replace(p, incidence=p.incidence._replace(values=np.ones_like(p.incidence.values)))
        for p in problem.pools
    ]
    problem = replace(problem, pools=pools)
    initial = problem.initial_weights()
    truth = initial * np.random.default_rng(seed).uniform(0.5, 2, len(initial))
    problem = replace(problem, targets=cell_totals(problem, truth))
    by_ipu = solve("ipu", problem, max_iterations=20_000)
    assert by_ipu.weights == pytest.approx(solve("raking", problem).weights, rel=1e-5)


class Survey:
    """Persons with two categories and an income, in households with a tenure."""

    def __init__(self):
        rng = np.random.default_rng(1)
        self.size = rng.integers(1, 5, 60)
        self.household = np.repeat(np.arange(60), self.size)
        n = len(self.household)
        self.tables = [np.eye(k)[rng.integers(k, size=n)] for k in (2, 3)]
        self.tenure = np.eye(2)[rng.integers(2, size=60)]
        by_person = np.column_stack([*self.tables, rng.normal(3, 3, n)])
        by_household = np.eye(60)[self.household].T @ by_person
        self.x = np.column_stack([by_household[:, :5], self.tenure, by_household[:, 5]])
        self.weights = rng.uniform(5, 10, 60)
        self.targets = (self.weights * rng.uniform(0.8, 1.5, 60)) @ self.x
        problem = soft_problem(self.x, self.weights, self.targets)
        self.problem = replace(problem, pools=[replace(problem.pools[0], unit_persons=self.size)])

    COUNTS = (
        ControlGroup(0, 2, True, False),
        ControlGroup(2, 5, True, False),
        ControlGroup(5, 7, False, False),
    )

    def person_step(self, weights, index, mean):
        table, targets = self.tables[index], self.targets[slice(*self.COUNTS[index][:2])]
        own = weights[self.household]
        own = own * (table @ (targets / (own @ table)))
        if mean == "geometric":
            return np.exp(np.bincount(self.household, np.log(own)) / self.size)
        return np.bincount(self.household, own) / self.size

    def household_step(self, weights):
        return weights * (self.tenure @ (self.targets[5:7] / (weights @ self.tenure)))


@pytest.mark.parametrize("mean", ["arithmetic", "geometric"])
@pytest.mark.parametrize("order", ["persons_first", "interleaved"])
def test_ipu2_takes_the_steps_of_a_loop_over_persons(mean, order):
    survey = Survey()
    weights = survey.weights
    for _ in range(3):
        weights = survey.person_step(weights, 0, mean)
        if order == "interleaved":
            weights = survey.household_step(weights)
        weights = survey.household_step(survey.person_step(weights, 1, mean))
    options = {"groups": survey.COUNTS, "household_mean": mean, "step_order": order}
    result = solve("ipu2", survey.problem, max_iterations=3, **options)
    assert result.weights == pytest.approx(weights, rel=1e-12)
    assert (result.convergence.converged, result.convergence.iterations) == (False, 3)


def test_ipu2_meets_a_numeric_total_and_leaves_loose_households_at_their_threshold():
    survey = Survey()
    groups = (*survey.COUNTS, ControlGroup(7, 8, True, True))
    targets = survey.targets * [1, 1, 1, 1, 1, 1.2, 0.8, 1]
    tolerance = np.array([1e-6] * 5 + [0.1, 0.5, 1e-6])
    problem = replace(survey.problem, targets=targets)
    result = solve("ipu2", problem, tolerance, 5000, groups=groups, loose_households=True)
    ratios = result.weights @ survey.x / targets
    assert result.convergence.converged
    assert ratios[[0, 1, 2, 3, 4, 7]] == pytest.approx(1, abs=1e-6)
    assert ratios[5] == pytest.approx(0.9, abs=2e-4)


@pytest.mark.parametrize("method", ["ipu", "ipu2"])
def test_sweeps_end_early_on_targets_that_contradict_each_other(method):
    problem = random_problem(4, numeric=False, bounded=False, sizes=(5000,))
    noise = np.random.default_rng(0).uniform(0.8, 1.2, len(problem.targets))
    problem = replace(problem, targets=problem.targets * np.where(problem.is_hard, 1, noise))
    verdict = solve(method, problem, 1e-6, max_iterations=10_000).convergence
    assert not verdict.converged
    assert verdict.iterations < 500


def test_sweeps_wait_for_a_tiny_weight_that_is_growing():
    x, groups = [[1, 1], [1, 2]], tuple(ControlGroup(k, k + 1, False, k == 1) for k in range(2))
    result = solve("ipu2", soft_problem(x, [1, 1e-9], [1, 1.5]), 1e-6, 10_000, groups=groups)
    assert result.convergence.converged
    assert result.weights == pytest.approx([0.5, 0.5], rel=1e-4)
