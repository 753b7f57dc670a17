"""Tables between zones, on arrays."""

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array

from popsmith.assemble.places import Links, commutes, decay, nearby_schools
from popsmith.assemble.schools import Students
from popsmith.assemble.transport import transport


def dense(table, shape):
    return csr_array((table.units, (table.row, table.column)), shape=shape).toarray()


def line(zones, scale):
    origin, destination = np.divmod(np.arange(zones**2), zones)
    return decay(Links(origin, destination, abs(origin - destination) * 1.0), scale, 0.3, zones)


@pytest.mark.parametrize("seed", range(15))
def test_as_many_are_placed_as_any_assignment_could(seed):
    rng = np.random.default_rng(seed)
    weights = rng.lognormal(0, 8, (7, 6)) * (rng.random((7, 6)) < 0.35)
    rows, columns = rng.integers(0, 9, 7), rng.integers(0, 9, 6)
    table = dense(
        transport(csr_array(weights) if seed % 2 else weights, rows, columns, rng), (7, 6)
    )
    allowed = (weights > 0).repeat(rows, axis=0).repeat(columns, axis=1)
    assert table.sum() == allowed[linear_sum_assignment(allowed, maximize=True)].sum()
    assert (table.sum(axis=1) <= rows).all() and (table.sum(axis=0) <= columns).all()
    assert not table[weights == 0].any()


@pytest.mark.parametrize("spare", [0, 50])
def test_flows_that_fit_are_met_exactly(spare):
    rng = np.random.default_rng(1)
    flows = rng.integers(0, 5000, (30, 30)) * (rng.random((30, 30)) < 0.3)
    table = commutes(csr_array(flows * 1.0), flows.sum(axis=1), flows.sum(axis=0) + spare, rng)
    assert (dense(table, flows.shape) == flows).all()


def test_commutes_fall_off_at_the_given_scale():
    people = np.full(21, 100_000)
    table = commutes(line(21, 2.0) * people, people, people, np.random.default_rng(1))
    trips = dense(table, (21, 21))
    assert trips.sum() == people.sum()
    # An odds ratio is free of the factors of rows and columns.
    odds = trips[8, 11] * trips[11, 8] / (trips[8, 8] * trips[11, 11])
    assert odds == pytest.approx(np.exp(-6 / 2), rel=0.01)


def test_pupils_go_hardly_farther_than_they_must_within_full_rolls():
    rng = np.random.default_rng(1)
    zone, school_zone = rng.integers(0, 20, 600), np.arange(1, 20, 2)
    students = Students(np.arange(600) % 2, np.ones(600, int), np.arange(600))
    rolls, pull = np.full((2, 10), 30), line(20, None)[:, school_zone]
    chosen = nearby_schools(students, zone, rolls, np.zeros(10, int), pull, 1.0, rng)
    assert np.bincount(chosen * 2 + students.age).tolist() == [30] * 20
    least = sum(abs(np.sort(zone[age::2]) - school_zone.repeat(30)).sum() for age in (0, 1))
    assert abs(zone - school_zone[chosen]).sum() < 1.2 * least
