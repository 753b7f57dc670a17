"""The Swiss rules on a sample of the real one's size, and on ten times that."""

from pathlib import Path

import duckdb

from benchmarks.harness import Lines, Project
from demo.pus import TOPS, make_pus

ROWS = 350_000


def run(scratch: Path) -> Lines:
    pus = make_pus(households_per_district=25_000)
    settings = {"table": "pus.parquet", "key": "record", "rules": "swiss"}
    project = Project(scratch, {"popsmith": {"prepare": settings}})
    seconds = []
    for rows in (ROWS, 10 * ROWS):
        with duckdb.connect() as connection:
            connection.register("published", pus.sample)
            n = len(pus.sample)
            connection.sql(
                f"select published.* replace (record + range * {2 * n} as record) "
                f"from range({rows // n + 1}), published order by range limit {rows}"
            ).to_parquet(str(scratch / "pus.parquet"))
        build = project.run("--threads", "1", "--select", "+prepare_rows", "preparation_audit")
        seconds.append(build.by_model["prepare_rows"])
        yield f"{rows:,} rows", f"{seconds[-1]:.1f} s, {build.process.peak_gb:.2f} GB"
    yield "ten times the rows take", f"{seconds[1] / seconds[0]:.1f} times as long"

    n = len(pus.truth)
    means = ", ".join(f"avg({name})" for name in TOPS)
    prepared = project.value(
        f"select [{means}] from main_popsmith_work.prepare_rows where record <= {n}"
    )
    truth = pus.truth[list(TOPS)].mean()
    before, after = pus.sample[:n][list(TOPS)].mean() - truth, prepared - truth
    for name in TOPS:
        yield f"bias of the mean of {name}", f"{before[name]:+.4f} -> {after[name]:+.4f}"
    yield "sum of absolute biases", f"{before.abs().sum():.3f} -> {after.abs().sum():.3f}"
