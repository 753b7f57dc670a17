"""Correction and indices on 8 M persons, beside a plain copy; and distance to known truth."""

from itertools import product
from pathlib import Path

import duckdb
import numpy as np
from scipy.ndimage import gaussian_filter1d

from benchmarks.harness import Lines, Project, data_folder
from popsmith.core.arrays import Floats
from popsmith.heaping.outflows import find_outflows
from popsmith.heaping.settings import Correction

COPIES = 137  # of 58,654 persons
AGES = np.arange(111)
SAMPLES = 5
ZONES = 1000
ROUNDING = {
    "30% to fives": {5: 0.3},
    "30% to fives, 20% to tens": {5: 0.3, 10: 0.2},
    "15% twos, 30% fives, 25% tens": {2: 0.15, 5: 0.3, 10: 0.25},
}


def _corrected(counts: Floats) -> Floats:
    steps, result = np.flatnonzero(counts), counts.astype(float)
    for outflow in find_outflows(steps, result[steps], Correction(heaps="auto")):
        result[outflow.heap] -= outflow.amounts.sum()
        result[outflow.destinations] += outflow.amounts
    return result


def _reports(rates: dict[int, float]) -> Floats:
    """true age x reported age: the chances. Ties go either way."""
    chances = np.eye(len(AGES)) * (1 - sum(rates.values()))
    for (spacing, rate), half in product(rates.items(), (0.499, 0.501)):
        chances[AGES, np.floor(AGES / spacing + half).astype(int) * spacing] += rate / 2
    return chances


def _oracle(counts: Floats, rates: dict[int, float], expected: Floats, knows_rates: bool) -> Floats:
    """The best linear estimate, given the smoothed true ages and their spread about that curve."""
    curve, reports = gaussian_filter1d(expected, 2), _reports(rates)
    variance = curve + curve**2 * np.sum((expected - curve) ** 2) / np.sum(curve**2)
    covariance = np.diag(curve @ reports + 1e-6) + (reports.T * (variance - curve)) @ reports
    for spacing in [] if knows_rates else rates:
        effect = curve @ _reports({spacing: 1}) - curve
        covariance += np.outer(effect, effect)
    return curve + variance * (reports @ np.linalg.solve(covariance, counts - curve @ reports))


def accuracy() -> Lines:
    """Total variation distance to the true ages: as reported, after `heaps: auto`, and for oracles
    that know how people round, without the rates and with them."""
    rng = np.random.default_rng(2026)
    (austria,) = duckdb.execute(
        "select list(greatest(age, 0)) from read_csv(?)",
        [str(data_folder() / "eusilc" / "population.csv")],
    ).fetchall()[0]
    ageing = (1 + AGES / 120) / (1 + np.exp((AGES - 80) / 5))
    cohorts = np.select(
        [abs(AGES - 72) < 2, abs(AGES - 56) < 5, abs(AGES - 29) < 3], [0.6, 1.4, 0.8], 1
    )
    shapes = {
        "young": (np.exp(-AGES / 22), 200_000),
        "ageing": (ageing, 200_000),
        "dips and a boom": (ageing * cohorts, 200_000),
        "eusilc": (np.bincount(austria, minlength=len(AGES)), 200_000),
        "ageing, 5,000 people": (ageing, 5000),
    }
    for (shape, (density, people)), (name, rates) in product(shapes.items(), ROUNDING.items()):
        shares, distances = density * (AGES < 100) / density[:100].sum(), []
        for truth in rng.multinomial(people, shares, SAMPLES):
            counts = rng.multinomial(truth, _reports(rates)).sum(axis=0)
            oracles = [_oracle(counts, rates, people * shares, knows) for knows in (False, True)]
            estimates = np.array([counts, _corrected(counts), *oracles])
            distances.append(np.abs(estimates - truth).sum(axis=1) / 2 / people)
        means = np.mean(distances, axis=0)
        yield f"{shape}, {name}", "{:.3f} to {:.3f}; oracles {:.3f} and {:.3f}".format(*means)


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
    project.add_model(
        "by_zone",
        f"with zoned as (select *, id % {ZONES} as zone from persons) "
        "from ({{ popsmith.correct_heaps('zoned', 'age', key='id', by=['zone']) }})",
    )
    project.add_model("indices", "{{ popsmith.heaping_indices('persons', 'age') }}")
    project.add_model("plain", "from persons")
    build = project.run("--threads", "1", "--exclude", "by_zone")

    copy = build.by_model["plain"]
    yield "plain copy", f"{copy:.2f} s"
    for name in ("corrected", "indices"):
        yield (
            name,
            f"{build.by_model[name]:.2f} s, {build.by_model[name] / copy:.2f} times the copy",
        )
    yield "peak memory", f"{build.process.peak_gb:.2f} GB"
    zoned = project.run("--select", "by_zone")
    yield (
        f"in {ZONES:,} groups",
        f"{zoned.by_model['by_zone'] / copy:.1f} times the copy, {zoned.process.peak_gb:.2f} GB",
    )
