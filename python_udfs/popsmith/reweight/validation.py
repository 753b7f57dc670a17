"""Fits without a group of controls, to see how well the others predict it."""

from dataclasses import fields, replace
from typing import NamedTuple

import numpy as np

from popsmith.core.arrays import Floats, Ints
from popsmith.core.errors import PopsmithError
from popsmith.core.parallel import Workers
from popsmith.weights.job import Cells, Job
from popsmith.weights.methods import Options, fit


class Predictions(NamedTuple):
    """What a zone's real weights add to a control that was left out."""

    zone_id: Ints
    control_id: Ints
    left_out: Floats
    scaled: Floats  # by the initial weights instead


def validate(
    job: Job, options: Options, left_out: list[list[int]], workers: Workers
) -> Predictions:
    """Leaves out each list of groups in turn."""
    controls = [np.flatnonzero(np.isin(job.attribute("group_id"), own)) for own in left_out]
    turns = [(_without(job, own), own) for own in controls]
    tasks = [(turn, zones) for turn in range(len(turns)) for zones in job.partition_zones()]
    parts = workers.distribute(_predict, (turns, options), tasks, "Validating")
    return Predictions(*(np.concatenate(part, axis=None) for part in zip(*parts, strict=True)))


def _without(job: Job, controls: Ints) -> Job:
    """The targets go altogether, so that not even the zones' sizes are taken from them."""
    kept = ~np.isin(job.cells.control_id, controls)
    columns = (getattr(job.cells, column.name)[kept] for column in fields(Cells))
    return replace(job, cells=Cells(*columns))


def _predict(
    shared: tuple[list[tuple[Job, Ints]], Options], task: tuple[int, slice]
) -> Predictions:
    (turns, options), (turn, zones) = shared, task
    job, controls = turns[turn]
    try:
        totals = fit(job, job.partition(zones), options).totals
    except PopsmithError as error:
        group = options.iteration.control_names[controls[0]][0]
        raise PopsmithError(f"`validate`, without group '{group}': {error}") from None
    return Predictions(
        np.repeat(job.zones.zone_id[zones], len(controls)),
        np.tile(controls, len(totals)),
        totals[:, controls],
        job.zone_scale[zones, None] * job.survey_totals[zones][:, controls],
    )
