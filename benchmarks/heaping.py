"""Correction and indices on 8 M persons, beside a plain copy; and distance to known truth."""

from pathlib import Path

import duckdb
import numpy as np

from benchmarks.harness import Lines, Project, data_folder
from popsmith.core.arrays import Floats
from popsmith.heaping.outflows import find_outflows
from popsmith.heaping.settings import Correction

COPIES = 137  # of 58,654 persons
PEOPLE = 200_000
ROUNDING = {
    "30% to fives": {5: 0.3},
    "30% to fives, 20% to tens": {5: 0.3, 10: 0.2},
    "15% to twos, 30% to fives, 25% to tens": {2: 0.15, 5: 0.3, 10: 0.25},
}


def _corrected(counts: Floats) -> Floats:
    steps, result = np.flatnonzero(counts), counts.astype(float)
    for outflow in find_outflows(steps, result[steps], Correction(heaps="auto")):
        result[outflow.heap] -= outflow.amounts.sum()
        result[outflow.destinations] += outflow.amounts
    return result


def accuracy() -> Lines:
    """Total variation distance to the true ages, before and after `heaps: auto`."""
    rng, ages = np.random.default_rng(2026), np.arange(100)
    (austria,) = duckdb.execute(
        "select list(greatest(age, 0)) from read_csv(?)",
        [str(data_folder() / "eusilc" / "population.csv")],
    ).fetchall()[0]
    shapes = {
        "young": np.exp(-ages / 22),
        "ageing": (1 + ages / 120) / (1 + np.exp((ages - 80) / 5)),
        "eusilc": np.bincount(austria, minlength=100),
    }
    for shape, density in shapes.items():
        true = rng.choice(ages, PEOPLE, p=density / density.sum())
        for name, rates in ROUNDING.items():
            spacing = rng.choice([*rates, 1], PEOPLE, p=[*rates.values(), 1 - sum(rates.values())])
            halves = rng.uniform(0.499, 0.501, PEOPLE)  # ties go either way
            reported = np.floor(true / spacing + halves).astype(int) * spacing
            truth, before = (
                np.bincount(own, minlength=110).astype(float) for own in (true, reported)
            )
            gaps = [np.abs(own - truth).sum() / 2 / PEOPLE for own in (before, _corrected(before))]
            yield f"{shape}, {name}", f"{gaps[0]:.3f} to {gaps[1]:.3f}"


def run(scratch: Path) -> Lines:
    yield from accuracy()
    project = Project(scratch, {})
    with duckdb.connect(project.database) as connection:
        connection.execute(
            """
            create table persons as
            select
                row_number() over () as id,
                * exclude (range)
                replace (if(random() < 0.3, round(age / 5) * 5, age)::integer as age)
            from range(?), read_csv(?)
            """,
            [COPIES, str(data_folder() / "eusilc" / "population.csv")],
        )
    # A small first model takes the one-off imports out of the others' time.
    project.add_model(
        "a_start",
        "with few as (from persons limit 1000) "
        "from ({{ popsmith.correct_heaps('few', 'age', key='id') }})",
    )
    project.add_model("corrected", "{{ popsmith.correct_heaps('persons', 'age', key='id') }}")
    project.add_model("indices", "{{ popsmith.heaping_indices('persons', 'age') }}")
    project.add_model("plain", "from persons")
    build = project.run("--threads", "1")

    copy = build.by_model["plain"]
    yield "plain copy", f"{copy:.2f} s"
    for name in ("corrected", "indices"):
        yield (
            name,
            f"{build.by_model[name]:.2f} s, {build.by_model[name] / copy:.2f} times the copy",
        )
    yield "peak memory", f"{build.process.peak_gb:.2f} GB"
