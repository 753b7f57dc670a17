"""Reading 1 M rows, and 3 of 500 columns, from each kind of file, beside unchecked readers."""

import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import duckdb
import numpy as np
import pandas as pd
import pyreadstat

from benchmarks.harness import Lines, Project
from popsmith.core.sql_text import literal
from popsmith.inputs.catalog import Catalog, table_sql
from popsmith.plugin import Plugin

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

    yield from _few_of_many_columns(scratch / "wide")

    large = Project(scratch / "large", {})
    with duckdb.connect() as connection:
        rows = _PERSONS.replace("1_000_000", "7_400_000")
        connection.execute(f"copy ({rows}) to {literal(path := scratch / 'large.csv')}")
    reading = f"{{{{ popsmith.read_file('{path}', missing=[-9]) }}}}"
    large.add_model("converted", f"select count(*) as n, sum(income) as income from ({reading})")
    process = large.run().process
    size = f"{path.stat().st_size / 1e6:.0f} MB with an option"
    yield size, f"{process.seconds:.0f} s, {process.peak_gb:.2f} GB"


def _few_of_many_columns(folder: Path) -> Lines:
    """CPU time to select 3 columns of 20,000 rows of codes, counts, amounts and words."""
    rng, n = np.random.default_rng(1), 20_000
    columns: list[np.ndarray] = []
    for _ in range(100):
        columns += [rng.integers(0, top, n) for top in (9, 900, 90_000)]
        columns += [rng.gamma(2, 900, n).round(2), rng.choice(["owned", "rented", "free"], n)]
    wide = pd.DataFrame({f"c{place}": column for place, column in enumerate(columns)})
    folder.mkdir()
    for name, table in (("wide", wide), ("narrow", wide.iloc[:, :3])):
        table.to_parquet(folder / f"{name}.parquet")
        table.to_csv(folder / f"{name}.csv", index=False)
        table.to_csv(folder / f"{name}.txt", index=False, sep=";", decimal=",")
        table.to_stata(folder / f"{name}.dta", write_index=False)

    connection = duckdb.connect()
    Plugin("popsmith", {}).configure_connection(connection)

    def query(sql: str) -> list[tuple[Any, ...]]:
        with connection.cursor() as cursor:
            return cursor.execute(sql).fetchall()

    def select(source: str) -> None:
        query(f"create or replace table used as select c0, c1, c2 from {source}")

    def read_file(path: Path) -> None:
        path.touch()  # or its converted copy would be reused
        select(table_sql(Catalog({"file": {"file": str(path)}}, query), "file"))

    readers: dict[str, Callable[[Path], object]] = {
        "parquet": lambda path: select(f"read_parquet({literal(path)})"),
        "csv": lambda path: select(f"read_csv({literal(path)})"),
        "txt": lambda path: select(f"read_csv({literal(path)}, sep=';', decimal_separator=',')"),
        "dta": pyreadstat.read_dta,
    }
    for suffix, reader in readers.items():
        alone = _cpu_seconds(read_file, folder / f"narrow.{suffix}")
        among = _cpu_seconds(read_file, folder / f"wide.{suffix}")
        unchecked = _cpu_seconds(reader, folder / f"wide.{suffix}")
        yield (
            f"3 of 500 columns, {suffix}",
            f"{among:.2f} s of CPU ({alone:.2f} s without the others), "
            f"{among / unchecked:.1f} times the unchecked reader",
        )


def _cpu_seconds(read: Callable[[Path], object], path: Path) -> float:
    seconds = []
    for _ in range(3):
        started = time.process_time()
        read(path)
        seconds.append(time.process_time() - started)
    return median(seconds)
