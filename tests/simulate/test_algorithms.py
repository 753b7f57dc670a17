"""Seeded properties of the pieces that the route is made of."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from popsmith.core.errors import PopsmithError
from popsmith.core.settings import check
from popsmith.simulate.drawing.certainty import NONE, find_certainty, find_nesting
from popsmith.simulate.drawing.strata import Lottery, allot, even_draws, stratify
from popsmith.simulate.drawing.values import decimals_of
from popsmith.simulate.fitting.donors import Donors
from popsmith.simulate.fitting.value_classes import class_of, value_classes
from popsmith.simulate.intervals import intervals
from popsmith.simulate.notes import Notes
from popsmith.simulate.plan.formula import parse_formula
from popsmith.simulate.step_settings import Continuous
from popsmith.simulate.structure import household_copies
from popsmith.simulate.zones import allocate
from support.samples import sample_of


def test_intervals_tile_the_unit_interval():
    rng = np.random.default_rng(0)
    weights = (
        rng.random((500, 9)) ** 8 * (rng.random((500, 9)) < 0.6)
        + np.eye(9)[rng.integers(9, size=500)]
    )
    drawn = intervals(*weights.nonzero(), weights[weights > 0])
    widths = np.zeros_like(weights)
    widths[drawn.owner, drawn.outcome] = drawn.upper - drawn.lower
    assert (widths.sum(axis=1) == 1).all()
    assert not widths[weights == 0].any()
    assert widths == pytest.approx(weights / weights.sum(axis=1, keepdims=True), abs=1e-9)


@pytest.mark.parametrize("method", ["direct", "distribution", "multinom"])
def test_copies_keep_strata_and_are_unbiased(method):
    strata, sizes = np.repeat([1, 2], 90), np.tile(np.repeat([1, 2, 30], 30), 2)
    weights = np.random.default_rng(1).uniform(0.2, 9, 180)
    runs = np.array(
        [
            household_copies(strata, sizes, weights, method, np.random.default_rng(s))
            for s in range(150)
        ]
    )
    assert (runs.sum(axis=1) == round(weights.sum())).all()
    assert np.abs(runs[:, :90].sum(axis=1) - weights[:90].sum()).max() < 1.5
    assert runs.mean(axis=0) == pytest.approx(weights, abs=0.25)
    misses = np.abs(runs.reshape(150, 6, 30).sum(axis=2) - weights.reshape(6, 30).sum(axis=1))
    assert (misses.max() < 1.5) == (method == "direct")


@pytest.mark.parametrize("seed", range(25))
def test_zones_meet_counts_that_some_allocation_meets(seed):
    rng = np.random.default_rng(seed)
    sizes = np.array([1, 2, 3, 4, 5, 8])
    truth = rng.poisson(rng.uniform(10, 60, (6, 12)) / sizes[:, None])
    truth[:, 3] = 0
    stock, households, persons = truth.sum(axis=1), truth.sum(axis=0), sizes @ truth
    for wanted in ((households, persons), (households, None), (None, persons)):
        counts = allocate(sizes, stock, *wanted)
        assert (counts >= 0).all() and (counts.sum(axis=1) == stock).all()
        assert wanted[0] is None or (counts.sum(axis=0) == households).all()
        assert wanted[1] is None or (sizes @ counts == persons).all()


def test_zones_keep_households_where_persons_cannot_be_met():
    counts = allocate(np.array([2, 3]), np.array([5, 5]), np.array([4, 6]), np.array([4, 21]))
    assert counts.tolist() == [[4, 1], [0, 5]]


def test_the_two_rules_for_empty_cells():
    survey = pd.DataFrame(
        {"size": [1, 2, 3, 3, 3, 3], "status": [5, 2, 3, 4, 6, 7], "outcome": range(6)}
    )
    cells = pd.DataFrame({"size": [1, 2], "status": [2, 2]})
    for rule, donor in (("sequential", 0), ("min", 1)):
        notes = Notes()
        sample, wanted = sample_of(survey, cells, ["size", "status"])
        weights = Donors(sample, 6, rule, notes).weights(wanted, 2).toarray()
        assert weights.tolist() == np.eye(6)[[donor, 1]].tolist()
        assert [list(places) for places in notes.found.values()] == [["size = 1, status = 2"]]


def test_not_applicable_is_told_from_missing_at_random():
    rng = np.random.default_rng(2)
    ages, survey = np.arange(-1.0, 90), rng.integers(0, 90, 1500) * 1.0
    is_missing = rng.random(1500) < 0.1

    def found(is_empty):
        return find_certainty(survey, True, 1 * is_empty, np.ones(1500), np.array([False, True]))

    assert ((found(is_missing | (survey < 16)).settled(ages) == 1) == (ages < 16)).all()
    assert found(is_missing) is None


def test_luck_is_seldom_taken_for_certainty():
    rng = np.random.default_rng(3)
    found = [
        find_certainty(
            rng.integers(levels, size=400) * 1.0,
            levels > 12,
            1 * (rng.random(400) < share),
            np.ones(400),
            np.array([True, False]),
        )
        for levels, share, _ in product([3, 12, 90, 10_000], [0.05, 0.5, 0.95], range(25))
    ]
    assert sum(own is not None for own in found) <= 2


def test_nested_codes_are_found_even_where_each_is_rare():
    minor = np.random.default_rng(4).integers(150, size=400)
    major = find_certainty(minor * 1.0, False, minor // 30, np.ones(400), np.zeros(5, bool))
    assert major.settled(np.append(minor, 999.0)).tolist() == [*(minor // 30), NONE]
    allowed = find_nesting(minor // 30, 5, minor, 150)
    assert set(zip(*allowed.nonzero(), strict=True)) == set(zip(minor // 30, minor, strict=True))
    assert find_nesting(np.arange(400) % 5, 5, np.arange(400), 400) is None


def test_draws_are_even_in_large_cells_and_independent_between_steps():
    rng = np.random.default_rng(5)
    cells = np.append(np.zeros(5000, int), np.arange(1, 20_001))
    numbers, coins = np.empty((2, 2, len(cells)))
    for draws, outcomes in zip(numbers, coins, strict=True):
        strata = stratify([cells], len(cells), rng)
        assert (cells[strata.order] == strata.cells).all()
        draws[strata.order] = even_draws(np.diff(strata.starts), rng)
        runs = allot(np.ones((20_001, 2)), strata.starts, rng)
        outcomes[strata.order[runs.places]] = np.repeat(runs.outcomes, runs.sizes)
    assert np.histogram(numbers[0, :5000], 10, (0, 1))[0] == pytest.approx([500] * 10, abs=3)
    assert coins[0, :5000].sum() == 2500
    # Independent coins would be 57 off on average.
    assert coins[:, 5000:].sum(axis=1) == pytest.approx([10_000] * 2, abs=8)
    # Single rows lie in the same order both times.
    assert abs(np.corrcoef(numbers[:, 5000:])[0, 1]) < 0.1
    assert abs(np.corrcoef(coins[:, 5000:])[0, 1]) < 0.03


def test_each_cell_is_allotted_its_own_probabilities():
    rng, repeats = np.random.default_rng(6), 3000
    odds = rng.dirichlet(np.ones(5), 40) * (rng.random((40, 5)) < 0.7)
    odds[:, 2] += odds.sum(axis=1) == 0
    sizes = rng.choice([1, 2, 7], 40)
    starts, counts = np.append(0, np.cumsum(sizes)), np.zeros_like(odds)
    for _ in range(repeats):
        runs = allot(odds, starts, rng)
        assert (np.sort(runs.places) == np.arange(starts[-1])).all()
        assert (np.repeat(np.arange(40), sizes)[runs.places] == runs.cells.repeat(runs.sizes)).all()
        counts[runs.cells, runs.outcomes] += runs.sizes
    shares, rows = odds / odds.sum(axis=1, keepdims=True), repeats * sizes[:, None]
    assert (np.abs(counts - rows * shares) <= 4 * np.sqrt(rows * shares * (1 - shares))).all()


def test_a_draw_falls_in_the_entry_that_bisection_finds():
    weights, starts = np.array([0, 0.25, 0, 0.75, 0, 0, 1, 0]), np.array([0, 5, 8])
    draws = np.array([2.0**-33, 0.2, 0.625, 1 - 2.0**-33] * 2)
    entries = Lottery(weights, starts).pick(np.repeat([0, 1], 4), draws)
    assert entries.tolist() == [1, 1, 3, 3, 6, 6, 6, 6]

    rng = np.random.default_rng(7)
    weights, draws = rng.dirichlet(np.full(500, 0.1)), rng.random(5000)
    entries = Lottery(weights, np.array([0, 500])).pick(np.zeros(5000, int), draws)
    assert (entries == np.searchsorted(np.cumsum(weights), draws)).all()


@pytest.mark.parametrize(
    ("values", "decimals"),
    [(np.arange(20) * 500, -2), ([0, 10], 0), ([19.99, np.nan, 0.1], 2), ([1 / 3], None)],
)
def test_precision(values, decimals):
    assert decimals_of(np.array(values, float)) == decimals


def classes_of(values, **options):
    values, notes = np.asarray(values, float), Notes()
    classes = value_classes(
        values, np.ones(len(values)), check(Continuous, {"column": "x", **options}, "x"), notes
    )
    return classes, [code for code, _ in notes.found]


SIGNED = [*range(-10, 0), *[0] * 30, *range(1, 201)]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"log": False}, [("range", 0, 0), ("regression", -10, 200)]),
        ({"const": 11}, [("range", 0, 0), ("regression", -10, 200)]),
        (
            {"breaks": [-10, -4, 0]},
            [("range", 0, 0), ("range", -10, -4), ("range", -4, 0), ("regression", 1, 200)],
        ),
        ({"breaks": [-10, 0], "zeros": False}, [("range", -10, 0), ("regression", 1, 200)]),
        ({"zeros": False, "log": False}, [("regression", -10, 200)]),
    ],
)
def test_the_cases_of_two_step_regression(options, expected):
    classes, _ = classes_of(SIGNED, method="lm", **options)
    assert [(own.kind, own.low, own.high) for own in classes] == expected


def test_breaks_and_tails():
    values = range(1, 201)
    classes, _ = classes_of(values, equidistant=True, gpd=False)
    assert [own.high for own in classes] == list(range(20, 201, 20))
    classes, _ = classes_of(values, probs=[0.5, 0.9], lower=0, upper=300, threshold=100)
    assert [(c.kind, c.low, c.high) for c in classes] == [
        ("range", 0, 100),
        ("pareto", 100, 180),
        ("pareto", 180, 300),
    ]
    classes, notes = classes_of(values, breaks=[5, 195, np.inf], threshold=195)
    assert [(c.kind, c.low, c.high) for c in classes] == [
        ("range", 5, 195),
        ("range", 195, 200),
    ]
    assert notes == ["outside_breaks", "no_pareto_tail"]
    assert (77, 77) in [(own.low, own.high) for own in classes_of([*values, *[77] * 20])[0]]


@pytest.mark.parametrize("seed", range(8))
def test_every_value_has_a_class_that_can_draw_it(seed):
    rng = np.random.default_rng(seed)
    values = np.round(rng.normal(rng.normal(0, 3), 3, rng.choice([1, 3, 40, 900])), seed % 3)
    for method, zeros in product(["multinom", "lm"], [True, False]):
        classes, _ = classes_of(values, method=method, zeros=zeros)
        for value, index in zip(values, class_of(values, classes), strict=True):
            own = classes[index]
            assert own.low <= value <= own.high
            assert own.kind == "pareto" or np.isfinite(own.high)


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([1, np.inf], {}, "'inf'.*finite"),
        ([1, 2.5, -1], {"method": "poisson"}, "'-1.0', '2.5'.*counts"),
        ([-5, 3], {"method": "lm", "const": 2}, "'-5.0'.*`const`"),
        ([1], {"method": "lm", "gpd": True}, "`gpd` has no effect with `method: lm`"),
        ([1], {"breaks": [3, 1]}, "must increase"),
        ([1], {"codes": [-8]}, "'-8', which nobody"),
        ([1], {"metod": "lm"}, "Did you mean 'method'"),
    ],
)
def test_bad_values_and_options_are_refused(values, options, message):
    with pytest.raises(PopsmithError, match=message):
        classes_of(values, **options)


def test_formulas():
    terms = parse_formula('~ (a + "B c") * linear(N.x) + a + 1', "f")
    assert [":".join(name for name, _ in term) for term in terms] == [
        "a",
        "B c",
        "N.x",
        "a:N.x",
        "B c:N.x",
    ]
    assert terms[2] == (("N.x", "linear"),)
    for wrong in ("a +", "a b", "log(a)", "a - b", "(a"):
        with pytest.raises(PopsmithError, match="not a formula"):
            parse_formula(wrong, "f")
