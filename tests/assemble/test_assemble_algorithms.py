"""The assemble algorithms, against SciPy's distributions, brute force and their own limits."""

import itertools

import numpy as np
import pytest
from scipy import stats
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from popsmith.assemble.choice import capped_quotas
from popsmith.assemble.families import FamilyRules, draw_families
from popsmith.assemble.gaps import GAPS, WIDEST, chi_square_test, gap_shares
from popsmith.assemble.network import social_edges
from popsmith.assemble.pairing import pair_table
from popsmith.assemble.schools import Students, place_students
from popsmith.assemble.step_settings import Gap

DISTRIBUTIONS = [
    ({"mean": 2, "sd": 3}, stats.norm(2, 3)),
    (
        {"distribution": "skew_normal", "location": -1, "scale": 5, "skew": 3},
        stats.skewnorm(3, -1, 5),
    ),
    (
        {"distribution": "beta", "shape_a": 2.2, "shape_b": 3.7, "location": 16.5, "scale": 40.1},
        stats.beta(2.2, 3.7, 16.5, 40.1),
    ),
]


def shares_of(gap):
    return gap_shares(Gap(**gap).model_dump(mode="json"))


def paired_gaps(left, right, shares, rng):
    (left_ages, lefts), (right_ages, rights) = (
        np.unique(ages, return_counts=True) for ages in (left, right)
    )
    table = pair_table(left_ages, lefts, right_ages, rights, shares, rng)
    assert table.min() >= 0 and (table.sum(1) <= lefts).all() and (table.sum(0) <= rights).all()
    return np.bincount((left_ages[:, None] - right_ages + WIDEST).ravel(), table.ravel(), len(GAPS))


def most_matches(allowed):
    return (maximum_bipartite_matching(csr_array(allowed)) >= 0).sum()


@pytest.mark.parametrize(("gap", "truth"), DISTRIBUTIONS)
@pytest.mark.parametrize(("pairs", "spare"), [(60, 0), (2375, 0), (2375, 900), (500_000, 0)])
def test_gaps_pass_the_test_when_a_true_pairing_exists(gap, truth, pairs, spare):
    rng = np.random.default_rng(pairs)
    right = rng.integers(25, 70, pairs)
    left = right + np.rint(truth.rvs(pairs, random_state=rng)).astype(int)
    wanted = truth.cdf(GAPS + 0.5) - truth.cdf(GAPS - 0.5)
    assert shares_of(gap) == pytest.approx(wanted, abs=1e-9)

    achieved = paired_gaps(left, np.append(right, rng.integers(18, 90, spare)), shares_of(gap), rng)
    assert achieved.sum() == pairs
    assert chi_square_test(achieved, shares_of(gap) * pairs)[2] > 0.05


def test_the_chi_square_test_is_scipys():
    seen, due = np.array([1, 9, 30, 17, 3]), np.array([2.0, 12, 26, 16, 4])
    expected = stats.chisquare([10, 30, 20], [14, 26, 20])
    assert chi_square_test(seen, due) == pytest.approx((expected.statistic, 2, expected.pvalue))


@pytest.mark.parametrize("seed", range(10))
def test_limits_hold_and_as_many_as_possible_are_paired(seed):
    rng = np.random.default_rng(seed)
    left, right = (
        rng.integers(20, 50, rng.integers(1, 60)),
        rng.integers(30, 60, rng.integers(1, 60)),
    )
    shares = shares_of({"distribution": "table", "shares": {-2: 1, 0: 2, 3: 1}})
    achieved = paired_gaps(left, right, shares, rng)
    assert set(GAPS[achieved > 0]) <= {-2, 0, 3}
    assert achieved.sum() == most_matches(np.isin(left[:, None] - right, [-2, 0, 3]))


@pytest.mark.parametrize("seed", range(10))
def test_quotas_keep_the_total_within_each_cell(seed):
    rng = np.random.default_rng(seed)
    people, shares = rng.integers(1, 50, 8), rng.random(8).round(1)
    for total in (0, people.sum() // 20, people.sum() - 1, people.sum()):
        quotas = capped_quotas(people, shares, total, rng)
        assert quotas.sum() == total and (quotas >= 0).all() and (quotas <= people).all()
    assert capped_quotas(np.array([100, 200]), np.array([0.2, 0.4]), 50, rng).tolist() == [10, 40]


@pytest.mark.parametrize("size", [2, 3, 4])
def test_families_keep_every_limit(size):
    rng = np.random.default_rng(size)
    children, parents = rng.integers(80, 120, 20), rng.integers(30, 60, 80)
    couples = np.diag(parents // 2) + np.diag(parents[:-8] // 2, 8)
    shares = ((GAPS >= 18) & (GAPS <= 40)).astype(float)
    families = draw_families(
        children, couples, shares, FamilyRules(size, 0.1, 5, 10**6, 18, 40), rng
    )
    ages = np.sort(families[:, 2:])
    at_birth = families[:, :2, None] - ages[:, None]
    assert at_birth.min() >= 18 and at_birth.max() <= 40 and np.ptp(ages, axis=1).max() <= 5
    assert (np.bincount(ages.ravel(), minlength=20) <= children).all()
    assert (np.histogram2d(*families[:, :2].T, np.arange(81))[0] <= couples).all()
    assert 2 * (np.diff(ages) == 0).sum() / ages.size == pytest.approx(0.1, abs=0.003)
    assert ages.size >= 0.99 * children.sum()


@pytest.mark.parametrize("seed", range(20))
def test_schools_take_as_many_as_any_assignment_could(seed):
    rng = np.random.default_rng(seed)
    students = Students(rng.integers(0, 3, 40), rng.integers(1, 3, 40), np.arange(40) // 3)
    rolls, kinds = rng.integers(0, 8, (3, 4)), np.array([0, 0, 1, 2])
    schools = place_students(students, rolls, kinds, 1.0, rng)
    placed, taken = schools >= 0, np.zeros_like(rolls)
    np.add.at(taken, (students.age[placed], schools[placed]), 1)
    assert (taken <= rolls).all()
    assert ((kinds[schools] == 0) | (kinds[schools] == students.sex))[placed].all()
    age, school = np.divmod(np.repeat(np.arange(12), rolls.ravel()), 4)
    admits = (kinds[school] == 0) | (kinds[school] == students.sex[:, None])
    assert placed.sum() == most_matches((students.age[:, None] == age) & admits)


@pytest.mark.parametrize("together", [0.0, 0.6, 1.0])
def test_siblings_share_a_school_as_often_as_asked(together):
    rng = np.random.default_rng(1)
    students = Students(rng.integers(0, 3, 4000), np.ones(4000, int), np.arange(4000) // 2)
    schools = place_students(students, np.full((3, 20), 500), np.zeros(20, int), together, rng)
    assert (schools[::2] == schools[1::2]).mean() == pytest.approx(
        together + (1 - together) / 20, abs=0.03
    )


def adjacency(ages, degrees, clustering, rng):
    one, other, _ = social_edges(ages, degrees, 2.0, clustering, rng)
    assert (one < other).all() and len(set(zip(one, other, strict=True))) == len(one)
    upper = csr_array((np.ones(len(one)), (one, other)), shape=(len(ages),) * 2)
    return upper + upper.T


def test_degrees_are_met_whenever_some_graph_has_them():
    rng = np.random.default_rng(1)
    edges = np.eye(5, dtype=int)[list(itertools.combinations(range(5), 2))].sum(axis=1)
    possible = {tuple(np.array(chosen) @ edges) for chosen in itertools.product((0, 1), repeat=10)}
    for degrees in itertools.combinations_with_replacement(range(6), 5):
        achieved = adjacency(rng.integers(0, 80, 5), np.array(degrees), 0.5, rng).sum(axis=1)
        assert (achieved <= degrees).all()
        assert (tuple(achieved) == degrees) == (degrees in possible)


def test_clustering_rises_with_its_setting_and_friends_are_of_like_age():
    rng = np.random.default_rng(1)
    ages, degrees = rng.integers(0, 90, 5000), rng.poisson(5, 5000)
    degrees[0] += degrees.sum() % 2
    measured = []
    for clustering in (0.0, 0.25, 0.5, 1.0):
        graph = adjacency(ages, degrees, clustering, rng)
        assert (graph.sum(axis=1) == degrees).all()
        one, other = graph.nonzero()
        assert np.std(ages[one] - ages[other]) == pytest.approx(2.4, abs=0.5)
        measured.append((graph @ graph * graph).sum() / (degrees * (degrees - 1)).sum())
    assert measured[0] < 0.03 and (np.diff(measured) > 0.05).all()
