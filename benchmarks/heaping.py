"""Correction and indices on 8 M persons, beside a plain copy of the table."""

from pathlib import Path

import duckdb

from benchmarks.harness import Lines, Project, data_folder

COPIES = 137  # of 58,654 persons


def run(scratch: Path) -> Lines:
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
