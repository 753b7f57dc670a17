"""Validation, replicates and expansion bounds on a job of their own, without dbt."""

from dataclasses import fields, replace

import numpy as np
import pytest

from popsmith.core.errors import PopsmithError
from popsmith.core.parallel import Workers
from popsmith.reweight import replicates
from popsmith.reweight.replicates import replicate
from popsmith.reweight.validation import validate
from popsmith.weights import expansion, memory
from popsmith.weights.iterating import IterationOptions
from popsmith.weights.job import Cells, Control, Incidence, Job, Units, Zones
from popsmith.weights.methods import Options
from popsmith.weights.problem import Bounds
from popsmith.weights.solve import solve

NAMES = [("total", "total"), ("size", "large"), ("tenure", "owned")]
ITERATION = IterationOptions({"household": 1e-9}, 100, "fail", "", "", False, NAMES)
OPTIONS = Options("optimal", "none", 1, 10**6, "weights", "strata", ITERATION)


def two_zones(targets=(100, 30, 60, 200, 100, 90), error=np.nan, has_total=True):
    """Forty households, ten of each size and tenure. Only the count of large ones has an error."""
    values = np.array([[1, 0, 0], [1, 0, 1], [1, 1, 0], [1, 1, 1]], float)
    classes, controls = np.nonzero(values)
    nodes, control_ids = np.repeat([1, 2], 3), np.tile([0, 1, 2], 2)
    errors = np.where(control_ids == 1, error, np.nan)
    return Job(
        Units(np.arange(40), np.ones(40, int), np.arange(40) // 10, np.full(40, 5.0), np.ones(40)),
        Incidence(classes, controls, values[classes, controls]),
        Zones(
            np.array([1, 2]),
            np.ones(2, int),
            np.ones(2, bool),
            np.array([[1, 1], [1, 2]]),
            [["all", "a"], ["all", "b"]],
        ),
        Cells(control_ids, nodes, np.array(targets, float), np.full(6, np.nan), errors),
        [Control(i, 1, "household", has_total and i == 0, False, None, "zones") for i in range(3)],
        Bounds(),
    )


def test_replicates_move_each_target_by_its_error_in_mirrored_pairs():
    [stratum] = replicate(two_zones(error=4), OPTIONS, 200, Workers(1))
    by_class = np.add.reduceat(stratum.weights, stratum.class_starts[:-1]).repeat(2, axis=1)
    weights = stratum.factors * by_class[:, None]
    np.testing.assert_allclose(weights.sum(axis=0).T, [[100, 200]] * 200, rtol=1e-6)
    moves = weights[2:].sum(axis=0) - [[30], [100]]
    np.testing.assert_allclose(moves[:, ::2], -moves[:, 1::2], atol=1e-4)
    assert moves.std() == pytest.approx(4, rel=0.15)
    assert abs(np.corrcoef(moves)[0, 1]) < 0.3
    assert stratum.weights.std() == pytest.approx(5, rel=0.1)


def test_replicates_depend_on_neither_the_order_of_the_cells_nor_the_threads():
    job = two_zones(error=4)
    backwards = Cells(*(getattr(job.cells, column.name)[::-1] for column in fields(Cells)))
    [one] = replicate(job, OPTIONS, 10, Workers(1))
    [other] = replicate(replace(job, cells=backwards), OPTIONS, 10, Workers(2))
    assert np.array_equal(one.factors, other.factors)
    assert np.array_equal(one.weights, other.weights)


@pytest.mark.parametrize(
    ("large", "error", "chi_square"),
    [(40, np.nan, 0), (10, np.nan, 54), (30, np.nan, 6), (30, 15, 0)],
)
def test_zones_differ_as_much_as_their_controls_do_beyond_chance(large, error, chi_square):
    """Each zone is 30 from its part of the 120, and 4 x 30² x (1/100 + 1/200) is 54."""
    job = two_zones((100, large, 50, 200, 120 - large, 100), error)
    [stratum] = replicate(job, OPTIONS, 40, Workers(1))
    correlation = max(chi_square - 2, 0) / (2 * 150)
    assert stratum.effects == pytest.approx(correlation * np.array([100, 200]), rel=1e-5)


def test_a_left_out_group_has_no_say_in_its_prediction():
    first, second = (
        validate(
            two_zones((100, large, 60, 200, 100, 90), has_total=False), OPTIONS, [[1]], Workers(1)
        )
        for large in (30, 90)
    )
    assert np.array_equal(first, second)
    np.testing.assert_allclose(first.left_out, [50, 100])


def test_a_refit_that_fails_says_which():
    job, raking = two_zones((100, 130, 60, 200, 100, 90)), replace(OPTIONS, method="raking")
    with pytest.raises(PopsmithError, match="`validate`, without group 'tenure': Method 'raking'"):
        validate(job, raking, [[2]], Workers(1))
    with pytest.raises(PopsmithError, match=r"`replicates`, number \d: Method 'raking'"):
        replicate(two_zones(error=500), raking, 10, Workers(1))


@pytest.mark.parametrize(
    ("bounds", "message"),
    [
        (Bounds(max_expansion=1.2), "hard totals in zones add up to 1.5 times the survey's"),
        (Bounds(max_expansion=1.6, min=4.5), "no weights within the `bounds` by zone add up"),
    ],
)
def test_expansions_that_cannot_hold_are_refused(bounds, message):
    with pytest.raises(PopsmithError, match=message):
        solve(replace(two_zones(), bounds=bounds), OPTIONS, Workers(1))


def test_limits(monkeypatch):
    monkeypatch.setattr(replicates, "MOST_FACTORS", 79)
    with pytest.raises(PopsmithError, match="80 zones x classes x `replicates`"):
        replicate(two_zones(), OPTIONS, 10, Workers(1))
    monkeypatch.setattr(expansion, "MOST_HELD_BY_CELLS", 5)
    with pytest.raises(PopsmithError, match="hold back 2 classes .* 6 cells"):
        solve(replace(two_zones(), bounds=Bounds(max_expansion=1.68)), OPTIONS, Workers(1))


def test_solves_take_turns_when_memory_is_short_and_are_refused_when_one_cannot_fit(monkeypatch):
    job = two_zones()
    monkeypatch.setattr(memory, "OTHER_SOLVE", 10**9)  # 4 GB for a zone's four classes
    for gigabytes, at_once in ((9, 2), (5, 1)):
        monkeypatch.setattr(memory, "machine_memory", lambda size=gigabytes: size * 1e9)
        assert memory.solves_at_once(job, "optimal") == at_once
        assert [zone.achieved_real[0] for zone in solve(job, OPTIONS, Workers(2))] == pytest.approx(
            [100, 200]
        )
    monkeypatch.setattr(memory, "machine_memory", lambda: 4e9)
    with pytest.raises(PopsmithError, match="4 zones x classes.* in one solve.* 4.5 GB.* is 4.0"):
        solve(job, OPTIONS, Workers(2))
    assert memory.solves_at_once(job, "optimal", is_local=False) == 1
