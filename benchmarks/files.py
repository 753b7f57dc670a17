"""Reading 1 M rows from each kind of file, beside DuckDB's own unchecked `read_csv`."""

from pathlib import Path

import duckdb

from benchmarks.harness import Lines, Project
from popsmith.core.sql_text import literal

_PERSONS = """
    select
        range as id, range // 3 as household, range % 91 as age,
        round(range * 7919 % 99991 / 7, 2) as income,
        ['female', 'male'][range % 2 + 1] as sex, 'Zone ' || range % 900 as zone
    from range(1_000_000)
"""


def run(scratch: Path) -> Lines:
    project = Project(scratch, {})
    clean = scratch / "clean.csv"
    with duckdb.connect() as connection:
        for path in (clean, scratch / "persons.parquet"):
            connection.execute(f"copy ({_PERSONS}) to {literal(path)}")
    saved = clean.read_text().replace(",", ";").replace(".", ",")
    (scratch / "saved.csv").write_text(f"Persons\n\n{saved}", encoding="utf-16")
    (scratch / "small.csv").write_text("a;b\n1,5;2\n")

    # A small first model takes the one-off imports out of the others' time.
    files = {"a_start": "small.csv", "parquet": "persons.parquet"}
    files |= {"clean_csv": "clean.csv", "saved_csv": "saved.csv"}
    for name, file in files.items():
        project.add_model(name, f"{{{{ popsmith.read_file('{file}') }}}}")
    project.add_model("plain", "from read_csv('clean.csv')")
    seconds = project.run("--threads", "1").by_model

    yield "read_csv", f"{seconds['plain']:.2f} s"
    for name in list(files)[1:]:
        yield name, f"{seconds[name]:.2f} s, {seconds[name] / seconds['plain']:.2f} times read_csv"

    large = Project(scratch / "large", {})
    with duckdb.connect() as connection:
        rows = _PERSONS.replace("1_000_000", "7_400_000")
        connection.execute(f"copy ({rows}) to {literal(path := scratch / 'large.csv')}")
    reading = f"{{{{ popsmith.read_file('{path}', missing=[-9]) }}}}"
    large.add_model("converted", f"select count(*) as n, sum(income) as income from ({reading})")
    process = large.run().process
    size = f"{path.stat().st_size / 1e6:.0f} MB with an option"
    yield size, f"{process.seconds:.0f} s, {process.peak_gb:.2f} GB"
