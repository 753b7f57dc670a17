"""Seeded properties of the pieces that the route is made of."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from popsmith.core.errors import PopsmithError
from popsmith.core.settings import check
from popsmith.simulate.applicability import hot_deck, not_applicable
from popsmith.simulate.donors import donor_weights
from popsmith.simulate.intervals import matrix_intervals
from popsmith.simulate.outcomes import NONE, Constraints, outcome_probabilities
from popsmith.simulate.plan.formula import parse_formula
from popsmith.simulate.probabilities import Method
from popsmith.simulate.sample import Notes
from popsmith.simulate.step_settings import Continuous
from popsmith.simulate.structure import household_copies
from popsmith.simulate.value_classes import value_classes
from popsmith.simulate.zones import allocate
from support.samples import sample_of


def test_intervals_tile_the_unit_interval():
    rng = np.random.default_rng(0)
    weights = (
        rng.random((500, 9)) ** 8 * (rng.random((500, 9)) < 0.6)
        + np.eye(9)[rng.integers(9, size=500)]
    )
    drawn = matrix_intervals(weights)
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
        weights = donor_weights(
            sample_of(survey, cells, ["size", "status"]), 6, rule, notes
        ).toarray()
        assert weights.tolist() == np.eye(6)[[donor, 1]].tolist()
        assert [list(places) for places in notes.found.values()] == [["size = 1, status = 2"]]


def test_not_applicable_is_told_from_missing_at_random():
    rng = np.random.default_rng(2)
    ages = pd.DataFrame({"age": np.arange(-1, 90)})
    survey = pd.DataFrame({"age": rng.integers(0, 90, 1500)})
    is_missing = rng.random(1500) < 0.1
    for is_empty, limit in ((is_missing | (survey["age"] < 16), 16), (is_missing, -1)):
        _, cells = not_applicable(sample_of(survey.assign(outcome=1 * is_empty), ages, ["age"]), 1)
        assert cells.tolist() == (ages["age"] < limit).tolist()


def test_hot_deck_fills_from_the_same_group():
    survey = pd.DataFrame({"region": list("aaabbb"), "kind": ["x", None, None, "y", None, "y"]})
    sample = sample_of(survey, survey, ["region", "kind"], by=[0])
    kind = hot_deck(sample, np.random.default_rng(0)).variables[1]
    assert [kind.labels[code] for code in kind.survey] == list("xxxyyy")


def test_forbidden_and_unlikely_outcomes_are_never_drawn():
    survey = pd.DataFrame(
        {"kind": list("aaab"), "outcome": [0, 1, 2, 0], "weight": [60.0, 38, 2, 1]}
    )
    sample = sample_of(survey, survey[2:], ["kind"])

    def probabilities(forbidden, eps=0.0):
        rules = Constraints(
            np.array(forbidden, bool), NONE, np.full(2, NONE), np.zeros(2, bool), eps
        )
        return outcome_probabilities(
            sample, np.ones(4, bool), rules, Method("distribution"), Notes()
        )[0]

    assert probabilities([[1, 0, 0], [1, 0, 0]]) == pytest.approx(np.array([[0, 0.95, 0.05]] * 2))
    assert probabilities([[0, 0, 0]] * 2, eps=0.03)[0] == pytest.approx([60 / 98, 38 / 98, 0])
    with pytest.raises(PopsmithError, match="rule out every outcome.*kind = b"):
        probabilities([[0, 0, 0], [1, 1, 1]])


def classes_of(values, **options):
    values, counts = np.unique(np.asarray(values, float), return_counts=True)
    notes = Notes()
    classes = value_classes(
        values, counts * 1.0, check(Continuous, {"column": "x", **options}, "x"), notes
    )
    return classes, [code for code, _ in notes.found]


SIGNED = [*range(-10, 0), *[0] * 30, *range(1, 201)]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"log": False}, [("uniform", 0, 0), ("regression", -10, 200)]),
        ({"const": 11}, [("uniform", 0, 0), ("regression", -10, 200)]),
        (
            {"breaks": [-10, -4, 0]},
            [("uniform", -10, -4), ("uniform", -4, 0), ("uniform", 0, 0), ("regression", 1, 200)],
        ),
        ({"breaks": [-10, 0], "zeros": False}, [("uniform", -10, 0), ("regression", 1, 200)]),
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
        ("uniform", 0, 100),
        ("pareto", 100, 180),
        ("pareto", 180, 300),
    ]
    classes, notes = classes_of(values, breaks=[5, 195, np.inf], threshold=195)
    assert [(c.kind, c.low, c.high) for c in classes] == [
        ("uniform", 5, 195),
        ("uniform", 195, 200),
    ]
    assert notes == ["outside_breaks", "no_pareto_tail"]
    assert (77, 77) in [(own.low, own.high) for own in classes_of([*values, *[77] * 20])[0]]


@pytest.mark.parametrize("seed", range(8))
def test_every_value_has_a_class_that_can_draw_it(seed):
    rng = np.random.default_rng(seed)
    values = np.round(rng.normal(rng.normal(0, 3), 3, rng.choice([1, 3, 40, 900])), seed % 3)
    for method, zeros in product(["multinom", "lm"], [True, False]):
        classes, _ = classes_of(values, method=method, zeros=zeros)
        for value in values:
            own = next(c for c in classes if c.least <= value <= c.greatest)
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
