"""Whole weights: invariants, unbiasedness, and the error against an integer programme."""

from dataclasses import replace

import numpy as np
import pytest

from popsmith.core.errors import PopsmithError
from popsmith.weights.optimal import optimal_weights
from popsmith.weights.problem import Bounds
from popsmith.weights.rounding.class_counts import Rounding, as_unknowns, class_counts
from popsmith.weights.rounding.single_swaps import Zone
from popsmith.weights.rounding.table import integerise_rows
from popsmith.weights.rounding.unit_counts import unit_counts
from popsmith.weights.rounding.whole_expansion import move_within_totals
from support.problems import (
    dense_matrix,
    least_error_of,
    one_zone,
    random_problem,
    with_expansions,
    zones_in_a_region,
)

AGE_BY_SEX = [[1, 1, 0, 1, 0], [1, 1, 0, 0, 1], [1, 0, 1, 1, 0], [1, 0, 1, 0, 1]]


def whole_weights(problem, weights, rounding):
    """zone x unit."""
    by_zone = unit_counts(problem, weights, class_counts(problem, weights, rounding), rounding)
    whole = np.zeros((problem.n_zones, len(problem.pools[0].unit_ids)))
    for row, zone in zip(whole, by_zone, strict=True):
        row[zone.unit_ids] = zone.counts
    return whole


def with_units(problem, class_sizes, unit_weights):
    n = len(unit_weights)
    pool = replace(
        problem.pools[0],
        class_starts=np.cumsum([0, *class_sizes]),
        unit_ids=np.arange(n),
        unit_weights=np.asarray(unit_weights, float),
        unit_persons=np.ones(n),
    )
    return replace(problem, pools=[pool], zone_scale=problem.targets[:1] / np.sum(unit_weights))


def assert_unbiased(draws, expected):
    fraction = expected % 1
    standard_error = np.sqrt(np.maximum(fraction * (1 - fraction), 0.01) / len(draws))
    assert np.abs((np.mean(draws, axis=0) - expected) / standard_error).max() < 4


@pytest.mark.parametrize("unbiased", [True, False])
@pytest.mark.parametrize("seed", range(200, 215))
def test_hard_totals_hold_and_the_error_is_the_integer_minimum(seed, unbiased):
    problem = random_problem(seed, numeric=False, bounded=False, sizes=(1, 5, 8))
    counts = class_counts(problem, optimal_weights(problem).weights, Rounding(unbiased, seed, ""))
    achieved = dense_matrix(problem) @ as_unknowns(counts)

    assert (as_unknowns(counts) >= 0).all()
    assert (achieved == problem.targets)[problem.is_hard].all()
    assert problem.error(achieved) == pytest.approx(least_error_of(problem, whole=True), abs=1e-4)


def test_rounding_is_unbiased_where_nearest_rounding_never_varies():
    real = np.array([0.8, 0.2, 0.2, 0.8])
    problem = one_zone(AGE_BY_SEX, real, [2, 1, 1, 1, 1])
    draws = [whole_weights(problem, real, Rounding(True, seed, ""))[0] for seed in range(1500)]
    assert {tuple(draw) for draw in draws} == {(1, 0, 0, 1), (0, 1, 1, 0)}
    assert_unbiased(draws, real)
    assert whole_weights(problem, real, Rounding(False, 1, "")).tolist() == [[1, 0, 0, 1]]


def test_rounding_is_unbiased_among_rows_with_the_same_signature():
    survey_weights = np.random.default_rng(3).uniform(0.2, 4, 18)
    sizes = [6, 3, 4, 5]
    problem = with_units(one_zone(AGE_BY_SEX, [1] * 4, [23, 9, 14, 12, 11]), sizes, survey_weights)
    by_class = optimal_weights(problem).weights
    real = survey_weights * np.repeat(by_class / problem.pools[0].class_weights, sizes)

    draws = [whole_weights(problem, by_class, Rounding(True, seed, ""))[0] for seed in range(1500)]
    assert_unbiased(draws, real)
    assert (np.abs(draws - real) < 1).all()


def test_with_three_crossed_margins_rounding_is_unbiased_and_mending_nearly_so():
    rng = np.random.default_rng(5)
    cells = np.array(list(np.ndindex(3, 3, 3)))
    incidence = np.column_stack([np.ones(27), *(np.eye(3)[column] for column in cells.T)])
    targets = rng.multinomial(60, np.full(27, 1 / 27)) @ incidence
    problem = one_zone(incidence, rng.uniform(1, 3, 27), targets)
    real = optimal_weights(problem).weights

    def draws(mend):
        roundings = (Rounding(True, seed, "") for seed in range(2000))
        return np.array([class_counts(problem, real, r, mend)[0][0] for r in roundings])

    assert_unbiased(draws(mend=False), real)
    # A third of those draws miss a margin. Mending costs the bias that docs/reweight.md states.
    mended = draws(mend=True)
    assert (mended @ incidence == targets).all()
    assert np.abs(mended.mean(axis=0) - real).max() < 0.05


@pytest.mark.parametrize("unbiased", [True, False])
def test_each_unit_keeps_its_own_bounds(unbiased):
    survey_weights = np.random.default_rng(8).uniform(2, 9, 20)
    problem = with_units(
        one_zone(AGE_BY_SEX, [1] * 4, [110, 80, 30, 55, 55]), [5] * 4, survey_weights
    )
    problem = replace(problem, bounds=Bounds(min_ratio=0.7, max_ratio=1.4), whole_bounds=True)
    real, initial = optimal_weights(problem).weights, survey_weights * problem.zone_scale
    for seed in range(50):
        whole = whole_weights(problem, real, Rounding(unbiased, seed, ""))[0]
        assert whole.sum() == 110
        assert ((whole >= 0.7 * initial) & (whole <= 1.4 * initial)).all()


def test_deterministic_rounding_takes_the_largest_remainders():
    weights = np.array([0.45, 2.6, 0.4, 0.55, 0, 3])
    rounding = Rounding(False, 1, "")
    for categories in (np.zeros((6, 1), int), np.arange(6)[:, None]):
        assert integerise_rows(weights, categories, rounding).tolist() == [0, 3, 0, 1, 0, 3]


def test_fractional_targets_round_without_bias_however_the_groups_overlap():
    """Three households, by size, by tenure, and with their cars, which only large owners have."""
    incidence = np.array(
        [[1, *np.eye(3)[size], *np.eye(2)[rents], 2 * (size == 2 and not rents)]
         for size, rents in np.ndindex(3, 2)]
    )  # fmt: skip
    real = np.array([0.5, 0.85, 1.1, 0.25, 0.2, 0.1])
    problem = one_zone(incidence, real, real @ incidence)
    draws = [class_counts(problem, real, Rounding(True, 1, zone, 800))[0][0] for zone in range(800)]
    totals = np.array(draws) @ incidence
    assert (totals[:, 0] == 3).all() and (np.abs(totals - problem.targets)[:, :-1] < 1).all()
    assert_unbiased(totals[:, :-1], problem.targets[:-1])
    assert_unbiased(totals[:, -1:] / 2, problem.targets[-1:] / 2)


@pytest.mark.parametrize(("n_zones", "draws"), [(200, 2), (1, 400)])
def test_fractional_zones_give_way_to_their_region(n_zones, draws):
    region = round(0.3 * n_zones, 9)
    problem = zones_in_a_region([3] * n_zones, [0.3] * n_zones, region)
    real = optimal_weights(problem).weights
    large = [
        sum(
            block[:, 1].sum()
            for block in class_counts(problem, real, Rounding(True, seed, "", 600))
        )
        for seed in range(draws)
    ]
    assert set(large) == {np.floor(region), np.ceil(region)}
    assert_unbiased(large, region)


def test_ratios_allow_a_light_unit_one_copy_and_force_none_on_a_small_zone():
    initial = np.array([0, 0.02, 1.5, 10])
    lower, upper = Bounds(min_ratio=0.8, max_ratio=1.25).whole(initial)
    assert (lower.tolist(), upper.tolist()) == ([0, 0, 1, 8], [0, 1, 2, 12])


@pytest.mark.parametrize("seed", range(500, 512))
def test_whole_weights_keep_each_units_expansion_bounds(seed):
    rng = np.random.default_rng(seed)
    survey = rng.uniform(4, 30, 24).round()
    totals = rng.multinomial(survey.sum(), np.full(40, 1 / 40))
    problem = zones_in_a_region(totals, rng.binomial(totals, 0.6), 200)
    problem = replace(
        with_units(problem, [18, 6], survey),
        zone_scale=totals / survey.sum(),
        bounds=Bounds(min_expansion=0.75, max_expansion=1.5, max_ratio=rng.choice([3, np.inf])),
        whole_bounds=True,
    )
    whole = whole_weights(problem, optimal_weights(problem).weights, Rounding(True, seed, ""))
    assert (whole.sum(axis=1) == totals).all()
    assert (whole.sum(axis=0) >= 0.75 * survey).all() and (whole.sum(axis=0) <= 1.5 * survey).all()
    assert (whole.sum(axis=0) > 1.5 * survey - 1).any()


@pytest.mark.parametrize("seed", range(600, 606))
def test_the_search_keeps_the_expansion_bounds_of_several_strata(seed):
    problem = random_problem(seed, numeric=False, bounded=False, sizes=(5000,))
    problem, sums, least, most = with_expansions(problem, seed)
    real = optimal_weights(replace(problem, whole_bounds=True)).weights
    counts = as_unknowns(class_counts(problem, real, Rounding(True, seed, "", 10_000)))
    assert (sums @ counts > least - 1).all() and (sums @ counts < most + 1).all()
    assert (dense_matrix(problem) @ counts == problem.targets)[problem.is_hard].all()


def test_totals_that_the_bounds_by_zone_rule_out_are_refused():
    counts = np.array([[2, 0]])
    with pytest.raises(PopsmithError, match="within all `bounds` at once"):
        move_within_totals(Zone(counts, 0 * counts, counts, counts), np.array([[0, 0], [1, 5]]))
