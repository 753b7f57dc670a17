"""Households from census tables at 0.5 M and 5 M people, as one group and as many zones.

The people are EU-SILC's population, repeated.
"""

from pathlib import Path

import duckdb

from benchmarks.harness import Lines, Project, data_folder

COPIES = (9, 85)  # of 58,654 people
ZONES_PER_COPY = 15


def _project(folder: Path, copies: int, zone: str) -> Project:
    folder.mkdir()
    source = data_folder() / "eusilc" / "population.csv"
    tables = {
        "people": "zone, gender, age, count(*) as n from tiled",
        "sizes": "zone, hsize, count(*) as n from tiled where pid = 1",
        "heads": "zone, age // 10 * 10 as age, count(*) as n from tiled where pid = 1",
    }
    for name, rows in tables.items():
        duckdb.execute(
            f"""
            copy (
                with tiled as (
                    select *, {zone} as zone
                    from read_csv('{source}'), range({copies}) as copies (nth)
                )
                select {rows} group by all
            ) to '{folder / name}.parquet'
            """
        )
    people, sizes, heads = ({"table": f"{folder / name}.parquet", "count": "n"} for name in tables)
    households = sizes | {"size": "hsize", "margins": [heads | {"head_age": "age"}]}
    route = {"people": people, "by": "zone", "households": households}
    return Project(folder / "project", {"popsmith": {"assemble": route}})


def run(scratch: Path) -> Lines:
    zones = f"nth * {ZONES_PER_COPY} + hid % {ZONES_PER_COPY}"
    for name, zone in (("one group", "0"), ("zones of 3,900", zones)):
        seconds: list[float] = []
        for copies in COPIES:
            project = _project(scratch / f"{len(zone)}_{copies}", copies, zone)
            if zone == "0" and not seconds:
                project.run()  # compiles the solvers
            build = project.run_route("--threads", "1")
            persons = project.value("select count(*) from main_popsmith.assembled_persons")
            seconds.append(build.by_model["assemble_homes"])
            peak = f"{build.process.peak_gb:.2f} GB for the build"
            yield f"{name}, {persons:,} people", f"{seconds[-1]:.1f} s, {peak}"
        growth = f"{seconds[1] / seconds[0]:.1f} times"
        yield "  growth", f"{growth}, for {COPIES[1] / COPIES[0]:.1f} times the people"
