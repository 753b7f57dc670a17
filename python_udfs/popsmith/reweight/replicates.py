"""Fits again to other surveys and controls that might have been observed.

The bootstrap is Rubin's: each survey weight is multiplied by an exponential draw. Unlike drawing
with replacement it empties no category, so every replicate can be fitted. Where controls have
errors, two replicates share a survey and move the controls in opposite directions, which lets the
estimates tell the survey's part of the variance from the controls'.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from popsmith.core.arrays import Floats, Ints, run_starts
from popsmith.core.draws import generator, uniform
from popsmith.core.errors import PopsmithError
from popsmith.core.parallel import Workers
from popsmith.reweight.zone_effects import Factors, zone_correlation
from popsmith.weights.job import Cells, Job
from popsmith.weights.methods import Options, fit

# docs/scale.md states it. Each takes 4 bytes, and a few copies are made.
MOST_FACTORS = 500_000_000
Singles = NDArray[np.float32]


@dataclass(frozen=True)
class Stratum:
    """A replicate's weight is the unit's bootstrapped weight times its class's factor."""

    class_ids: Ints
    class_starts: Ints  # into the next two
    unit_ids: Ints
    weights: Singles  # unit x survey
    zone_ids: Ints
    factors: Singles  # class x zone x replicate
    effects: Floats  # by zone: the variance of its own character, over that of a random draw


def replicate(job: Job, options: Options, n_replicates: int, workers: Workers) -> list[Stratum]:
    zones = {stratum: _built_zones(job, stratum) for stratum in job.pools}
    size = n_replicates * sum(len(zones[s]) * pool.n_classes for s, pool in job.pools.items())
    if size > MOST_FACTORS:
        raise PopsmithError(
            f"The job has {size:,} zones x classes x `replicates`, and the limit is "
            f"{MOST_FACTORS:,}. Ask for fewer, or set `strata`."
        )
    per_survey = 1 if np.isnan(_errors(job)).all() else 2
    shared = (job, options, per_survey)
    numbers = [None, *range(n_replicates)]
    original, *fits = workers.distribute(_factors, shared, numbers, "Fitting replicates")
    pairs = list(zip(fits[::2], fits[1::2], strict=True)) if per_survey == 2 else []
    effects = zone_correlation(job, zones, original, pairs) * job.zone_scale * job.stratum_weights
    surveys = np.column_stack(
        [_bootstrapped(job, options.seed, survey) for survey in range(n_replicates // per_survey)]
    ).astype(np.float32)
    return [
        Stratum(
            pool.class_ids,
            pool.class_starts,
            pool.unit_ids,
            surveys[job.units.stratum_id == stratum],
            job.zones.zone_id[zones[stratum]],
            np.stack([fitted.pop(stratum) for fitted in fits], axis=-1),
            effects[zones[stratum]],
        )
        for stratum, pool in job.pools.items()
    ]


def _built_zones(job: Job, stratum: int) -> Ints:
    return np.flatnonzero((job.zones.stratum_id == stratum) & job.zones.is_selected)


def _factors(shared: tuple[Job, Options, int], number: int | None) -> Factors:
    """Those of one replicate, or without a number those of the job as it is."""
    job, options, per_survey = shared
    if number is None:
        return _fitted_factors(job, options)
    survey, is_mirrored = divmod(number, per_survey)
    job = replace(
        job,
        units=replace(job.units, weight=_bootstrapped(job, options.seed, survey)),
        cells=_perturbed(job, options.seed, survey, -1 if is_mirrored else 1),
    )
    try:
        return _fitted_factors(job, options)
    except PopsmithError as error:
        raise PopsmithError(f"`replicates`, number {number + 1}: {error}") from None


def _fitted_factors(job: Job, options: Options) -> Factors:
    by_zone: dict[int, Singles] = {}
    for partition in map(job.partition, job.partition_zones()):
        weights = fit(job, partition, options).real.weights
        for block in partition.problem.blocks:
            factors = (block.of(weights).T / block.pool.class_weights).astype(np.float32)
            by_zone.update(enumerate(factors, partition.zones.start + block.zones.start))
    return {
        stratum: np.array([by_zone[zone] for zone in _built_zones(job, stratum)], np.float32)
        .reshape(-1, pool.n_classes)
        .T
        for stratum, pool in job.pools.items()
    }


def _bootstrapped(job: Job, seed: int, survey: int) -> Floats:
    """Each stratum keeps its total."""
    units = job.units
    weights = units.weight * -np.log(uniform(seed, f"replicates/survey {survey}", units.unit_id))
    for first, last in pairwise(run_starts(units.stratum_id)):
        weights[first:last] *= units.weight[first:last].sum() / weights[first:last].sum()
    return weights


def _errors(job: Job) -> Floats:
    """By cell: the stated standard error, or NaN. Hard totals are taken as known."""
    is_hard = job.attribute("is_hard")[job.cells.control_id]
    return np.where(is_hard, np.nan, job.cells.standard_error)


def _perturbed(job: Job, seed: int, survey: int, direction: int) -> Cells:
    cells = job.cells
    draws = np.empty_like(cells.target)
    rng = generator(seed, "replicates/controls", survey)
    draws[np.lexsort((cells.control_id, cells.node))] = rng.standard_normal(len(draws))
    targets = cells.target + direction * draws * np.nan_to_num(_errors(job))
    # A column that no unit takes below 0 cannot add up to less.
    may_be_negative = np.isin(cells.control_id, job.incidence.control_id[job.incidence.value < 0])
    return replace(cells, target=np.where(may_be_negative, targets, np.maximum(targets, 0)))
