"""How much zones differ from their stratum beyond chance, as their controls show it.

No refit can reveal that a zone is unlike its stratum in a variable without controls. So it is taken
to differ in those as much as in the controlled ones. Were a zone's N households a random draw, the
chi-square distance between the zones' weights would be its degrees of freedom. A correlation r
among the households of a zone multiplies that by 1 + r N.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from popsmith.core.arrays import Floats, Ints
from popsmith.weights.job import Job
from popsmith.weights.problem import Pool

Factors = dict[int, NDArray[np.float32]]  # by stratum: class x zone


def zone_correlation(
    job: Job, zones: dict[int, Ints], fitted: Factors, mirrored: Sequence[tuple[Factors, Factors]]
) -> float:
    """`mirrored` replicates show what part of the distance the controls' own errors make."""
    excess = scale = 0.0
    for stratum, pool in job.pools.items():
        is_occupied = job.zone_scale[zones[stratum]] > 0
        own = zones[stratum][is_occupied]
        if len(own) < 2:
            continue
        tables = [fitted[stratum]] + [(up[stratum] - down[stratum]) / 2 for up, down in mirrored]
        distance, *noise = (
            _distance(pool, job.zone_scale[own], factors[:, is_occupied].astype(float))
            for factors in tables
        )
        freedom = _degrees_of_freedom(job, pool, own)
        excess += distance - sum(noise) / max(len(noise), 1) - freedom
        scale += freedom * job.zone_scale[own].mean() * pool.class_weights.sum()
    return max(excess / scale, 0.0) if scale else 0.0


def _distance(pool: Pool, scales: Floats, factors: Floats) -> float:
    """From the stratum's own mix of classes, so that the survey's error plays no part."""
    even = np.outer(factors.sum(axis=1), scales / scales.sum())
    return float(np.sum(pool.class_weights[:, None] * (factors - even) ** 2 / scales))


def _degrees_of_freedom(job: Job, pool: Pool, zones: Ints) -> int:
    """For each level, the controls that finer ones do not imply, times its zones less one."""
    incidence = np.zeros((pool.n_classes, len(job.controls)))
    incidence[pool.incidence.entry_rows(), pool.incidence.columns] = pool.incidence.values
    incidence *= job.importance[zones].any(axis=0) / job.unit_values
    depths, freedom, rank = job.attribute("depth"), 0, 1
    for depth in np.unique(depths)[::-1]:
        known = np.column_stack((np.ones(pool.n_classes), incidence[:, depths >= depth]))
        finer, rank = rank, int(np.linalg.matrix_rank(known))
        freedom += (rank - finer) * (len(np.unique(job.zones.nodes[zones, depth])) - 1)
    return freedom
