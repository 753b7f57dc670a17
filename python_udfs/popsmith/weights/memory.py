"""The memory that a job needs, and how many of its solves fit into the machine at once."""

import os
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np

from popsmith.core.arrays import Floats
from popsmith.core.errors import PopsmithError
from popsmith.weights.calibration.newton import MOST_QUICK_UNKNOWNS
from popsmith.weights.job import Job

# In bytes, as docs/scale.md states them. The first three are per zone and class. The solves' were
# measured, and the others are estimates.
PLAIN_SOLVE, OTHER_SOLVE, ANSWER = 58, 140, 32
PER_CELL, PER_CROSS_PRODUCT, PROCESS = 200, 10, 500_000_000
# Where a container's limit is, in versions 2 and 1 of Linux's control groups.
_LIMIT_FILES = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def machine_memory() -> float:
    """In bytes: the least of the machine's, the container's and the process's own limit."""
    if sys.platform == "win32":
        return np.inf
    import resource

    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    limits += [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    for file in _LIMIT_FILES:
        with suppress(OSError, ValueError):
            limits.append(int(Path(file).read_text()))
    return min(limit for limit in limits if limit > 0)


def solves_at_once(job: Job, method: str, is_local: bool = True) -> int:
    """Refuses a job that cannot fit, before any large array is made.

    Unless it `is_local`, only the answer takes this machine's memory.
    """
    classes = {stratum: pool.n_classes for stratum, pool in job.pools.items()}
    by_zone = np.array([classes.get(stratum, 0) for stratum in job.zones.stratum_id])
    solve_of_zone, n_controls = job.zones.nodes[:, job.solve_depth], len(job.controls)
    is_solved = np.isin(solve_of_zone, solve_of_zone[job.zones.is_selected])
    unknowns = np.bincount(solve_of_zone, by_zone * is_solved).astype(float)
    zones = np.bincount(solve_of_zone, is_solved)
    solves = unknowns * _per_unknown(job, method, unknowns)
    solves += zones * n_controls**2 * PER_CROSS_PRODUCT
    largest, kept = np.argmax(solves), by_zone[job.zones.is_selected].sum()

    available, fixed = machine_memory(), PROCESS + len(by_zone) * n_controls * PER_CELL
    if (needed := fixed + kept * ANSWER) > available:
        raise PopsmithError(
            f"The job has {kept:,} zones x classes of survey households and "
            f"{len(by_zone) * n_controls:,} zones x controls. {_shortage(needed, available)} "
            "Set `strata`, or build some `zones` at a time."
        )
    # Until the end, the answers of the other solves are held only once.
    fixed += 8 * max(kept - unknowns[largest], 0)
    if is_local and (needed := fixed + solves[largest]) > available:
        raise PopsmithError(
            f"The job has {unknowns[largest]:,.0f} zones x classes of survey households in one "
            f"solve, with {n_controls:,} controls. {_shortage(needed, available)} Drop the "
            f"coarsest controls, such as {job.controls[-1].source}, so that zones are solved "
            "apart. Or set `strata`."
        )
    return max(1, int(np.sum(fixed + np.cumsum(np.sort(solves[solves > 0])[::-1]) <= available)))


def _per_unknown(job: Job, method: str, unknowns: Floats) -> Floats:
    is_plain = method == "optimal" and not (job.bounds.within_zones or job.bounds.across_zones)
    return np.where(is_plain & (unknowns > MOST_QUICK_UNKNOWNS), PLAIN_SOLVE, OTHER_SOLVE)


def _shortage(needed: float, available: float) -> str:
    return (
        f"That needs about {needed / 1e9:,.1f} GB of memory, and there is {available / 1e9:,.1f}."
    )
