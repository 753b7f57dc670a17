"""Hands a job's partitions to the methods that iterate, and words their verdicts."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from popsmith.core.arrays import run_starts
from popsmith.weights.calibration.convergence import ControlGroup, Iteration
from popsmith.weights.job import Job, Partition
from popsmith.weights.problem import Convergence


@dataclass(frozen=True)
class IterationOptions:
    tolerance: dict[str, float]  # by level, for cells without one of their own
    max_iterations: int
    if_not_converged: str
    household_mean: str
    step_order: str
    loose_households: bool
    control_names: list[tuple[str, str]]  # group and control, for the report


@dataclass(frozen=True)
class Report:
    """How one partition's iteration ended, and the cell furthest beyond its tolerance."""

    zone: str
    converged: bool
    iterations: int
    worst_zone: str
    worst_group: str
    worst_control: str
    target: float
    achieved: float
    relative_miss: float
    tolerance: float

    def failure(self, method: str) -> str:
        return (
            f"Method '{method}' has not converged after {self.iterations} iterations. The worst "
            f"cell is '{self.worst_control}' of group '{self.worst_group}' in zone "
            f"'{self.worst_zone}': {self.achieved:.10g} against a target of {self.target:.10g}, "
            f"with a relative tolerance of {self.tolerance:g}."
        )


def iteration_for(job: Job, partition: Partition, options: IterationOptions) -> Iteration:
    stated = job.tolerances[partition.zones]
    usual = [options.tolerance[control.level] for control in job.controls]
    tolerance = partition.problem.by_cell(np.where(np.isnan(stated), usual, stated))
    # Counts and sums are adjusted in different ways, so a group that has both is split.
    starts = run_starts(2 * job.attribute("group_id") + job.attribute("is_sum")).tolist()
    groups = tuple(
        ControlGroup(first, stop, job.controls[first].level == "person", job.controls[first].is_sum)
        for first, stop in pairwise(starts)
    )
    return Iteration(
        tolerance,
        options.max_iterations,
        groups,
        options.household_mean,
        options.step_order,
        options.loose_households,
    )


def report_on(
    job: Job, partition: Partition, verdict: Convergence, options: IterationOptions
) -> Report:
    zone, control = np.argwhere(partition.problem.cell_of == verdict.worst_cell)[0]
    group, name = options.control_names[control]
    return Report(
        zone=partition.key,
        converged=verdict.converged,
        iterations=verdict.iterations,
        worst_zone=job.zones.codes[partition.zones.start + zone][job.controls[control].depth],
        worst_group=group,
        worst_control=name,
        target=float(partition.problem.targets[verdict.worst_cell]),
        achieved=verdict.achieved,
        relative_miss=verdict.miss,
        tolerance=verdict.tolerance,
    )
