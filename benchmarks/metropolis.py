"""The reweight route on a generated metropolis, at a tenth of its size and whole."""

from pathlib import Path

import duckdb
import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from benchmarks.harness import Lines, Project
from benchmarks.metropolis_data import BLOCKS_PER_TRACT, TRACTS, write_metropolis

OUTPUTS = [f"main_popsmith.reweighted_{name}" for name in ("households", "persons", "weights")]
TRACTS_SAMPLED = 8


def run(scratch: Path) -> Lines:
    for n_regions in (5, 50):
        yield from measure(scratch / str(n_regions), n_regions)


def measure(folder: Path, n_regions: int) -> Lines:
    folder.mkdir()
    variables = {
        "popsmith": write_metropolis(folder, n_regions),
        "popsmith_data_folder": str(folder),
    }
    project = Project(folder / "project", variables, {"memory_limit": "2GB"})
    build = project.build()
    copy = project.copy_seconds(*OUTPUTS)

    counts = ", ".join(f"{project.value(f'select count(*) from {name}'):,}" for name in OUTPUTS)
    yield f"{n_regions * TRACTS * BLOCKS_PER_TRACT:,} zones: households, persons, weights", counts
    yield "  DuckDB, copying those tables", f"{copy:.1f} s"
    yield "  dbt build", f"{build.process}, {build.process.seconds / copy:.1f} times as long"
    yield "    of which solving", f"{build.by_model['reweight_solution']:.1f} s"
    whole, real = project.value(
        "select [sum(absolute_error), sum(abs(achieved_real - target))] "
        "from main_popsmith.fit_cells"
    )
    yield "  TAE above the real minimum, all tracts", f"{whole / real - 1:.2%} of {real:,.0f}"
    tracts = np.linspace(0, n_regions * TRACTS - 1, TRACTS_SAMPLED).astype(int).tolist()
    whole, bound = np.sum([_tract_errors(project, tract) for tract in tracts], axis=0)
    yield (
        f"  TAE above HiGHS's LP bound, {TRACTS_SAMPLED} tracts",
        f"{whole / bound - 1:.2%} of {bound:,.0f}",
    )


def _tract_errors(project: Project, tract: int) -> tuple[float, float]:
    """The population's error in a tract, and the least error of a linear programme."""
    in_tract = f"zone::int // if(geography = 'block', {BLOCKS_PER_TRACT}, 1) = {tract}"
    with duckdb.connect(project.database, read_only=True) as warehouse:
        warehouse.execute("use main_popsmith_work")
        error = warehouse.sql(
            f"select sum(absolute_error) from main_popsmith.fit_cells where {in_tract}"
        ).fetchall()[0][0]
        cells = warehouse.sql(f"from reweight_targets where {in_tract}").df()
        entries = warehouse.sql(
            f"""
            select distinct class_id, unnest(signature, recursive := true)
            from reweight_units join stg_households on unit_id = _popsmith_household
            where region = {tract // TRACTS}
            """
        ).df()

    classes = entries["class_id"] - entries["class_id"].min()
    incidence = sparse.csr_array((entries["value"], (entries["control_id"], classes)))
    blocks = [
        np.ones(BLOCKS_PER_TRACT)
        if level == "tract"
        else np.eye(BLOCKS_PER_TRACT)[int(zone) % BLOCKS_PER_TRACT]
        for level, zone in zip(cells["geography"], cells["zone"], strict=True)
    ]
    matrix = sparse.vstack(
        [
            sparse.kron([own], incidence[[control]])
            for own, control in zip(blocks, cells["control_id"], strict=True)
        ]
    )
    slack = sparse.eye_array(len(cells)).tocsc()[:, ~cells["is_hard"].to_numpy()]
    least = linprog(
        np.concatenate((np.zeros(matrix.shape[1]), np.ones(2 * slack.shape[1]))),
        A_eq=sparse.hstack([matrix, slack, -slack]),
        b_eq=cells["target"],
    )
    return error, least.fun
