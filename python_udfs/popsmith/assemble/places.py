"""Who goes where, between zones: pupils to schools, and workers to the zones of their jobs."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from popsmith.assemble.schools import COED, Students, place_students
from popsmith.assemble.transport import Table, transport
from popsmith.core.arrays import Floats, Ints, run_starts

_ROUNDS = 1000
_FARTHEST = 60.0  # scales, beyond which all places are equally unattractive but still possible


class Links(NamedTuple):
    """Pairs of zones, numbered from 0 and sorted, with a distance or a number of commuters."""

    origin: Ints
    destination: Ints
    value: Floats

    def matrix(self, values: Floats, zones: int) -> csr_array:
        return csr_array((values, (self.origin, self.destination)), shape=(zones, zones))


def decay(distances: Links, scale: float | None, spacings: float, zones: int) -> csr_array:
    """exp(-distance / scale). The default is `spacings` times the median to the next zone."""
    origin, _, distance = distances
    if scale is None:
        nearest = np.full(zones, np.inf)
        np.minimum.at(nearest, origin[distance > 0], distance[distance > 0])
        nearest = nearest[np.isfinite(nearest)]
        scale = spacings * float(np.median(nearest)) if len(nearest) else 1.0
    scaled = distance / scale
    # Far off, the decay slows, so that it keeps the order of places and does not underflow.
    scaled = np.minimum(scaled, _FARTHEST) + 10 * np.log(np.maximum(scaled / _FARTHEST, 1))
    return distances.matrix(np.exp(-scaled), zones)


def commutes(pull: csr_array, workers: Ints, jobs: Ints, rng: np.random.Generator) -> Table:
    """Workers by zone of home and of work. It is `pull` itself, if that fits workers and jobs."""
    return transport(pull * (jobs > 0), workers, jobs, rng, _ROUNDS)


def nearby_schools(
    students: Students,
    zone: Ints,
    rolls: Ints,
    school_sex: Ints,
    pull: csr_array,
    together: float,
    rng: np.random.Generator,
) -> Ints:
    """Like `place_students`. `pull` has a row per zone and a column per school.

    Each age's places are first shared out among the zones, so that no zone is served last.
    """
    sexes, shares = students.sex.max() + 1, []
    for age in np.unique(students.age):
        own = students.age == age
        groups, waiting = np.unique(zone[own] * sexes + students.sex[own], return_counts=True)
        weights = csr_array(pull[groups // sexes] * rolls[age]).tocoo()
        kind = school_sex[weights.col]
        weights.data *= (kind == COED) | (kind == groups[weights.row] % sexes)
        table = transport(weights.tocsr(), waiting, rolls[age], rng, _ROUNDS)
        shares.append([groups[table.row] // sexes, np.full(len(table.row), age), *table[1:]])
    places = np.hstack(shares)
    places = places[:, np.argsort(places[0], kind="stable")]

    chosen, queue = np.full(len(zone), -1), np.argsort(zone, kind="stable")
    starts, queued_zone = run_starts(places[0]), zone[queue]
    for start, stop in pairwise(starts):
        home, ages, school, count = places[:, start:stop]
        own = queue[slice(*queued_zone.searchsorted([home[0], home[0] + 1]))]
        schools, column = np.unique(school, return_inverse=True)
        share = np.zeros((len(rolls), len(schools)), np.int64)
        np.add.at(share, (ages, column), count)
        local = Students(*(values[own] for values in students))
        found = place_students(local, share, school_sex[schools], together, rng)
        chosen[own] = np.where(found < 0, -1, schools[found])
    return chosen
