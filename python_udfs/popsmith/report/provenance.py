"""What was done to the input, and which inputs and versions made the run."""

from popsmith.core.errors import listing
from popsmith.report.content import Section, Table
from popsmith.report.run import Run

MOST_RULES = 60


def inputs(run: Run) -> Section | None:
    if not (audit := run.mart("input_audit")):
        return None
    rows = run.query(
        "select table_name, step, column_name, rows_read, total_read, rows_used, total_used, "
        f"reasons, rows_unexplained, total_unexplained from {audit}"
    )
    lost = sorted({row[0] for row in rows if row[-1] or row[-2]})
    introduction = (
        f"Some of {listing(lost)} is neither used nor left out for a reason."
        if lost
        else "Every row of every input is used, or left out for the reason given."
    )
    headers = [
        "Table",
        "Step",
        "Columns",
        "Rows",
        "Total",
        "Rows used",
        "Total used",
        "Rows left out",
    ]
    if lost:
        headers += ["Rows unexplained", "Total unexplained"]
    return Section(
        "Inputs", introduction, [Table("", headers, [row[: len(headers)] for row in rows])]
    )


def preparation(run: Run) -> Section | None:
    if not (audit := run.mart("preparation_audit")):
        return None
    rows = run.query(
        f"select step, rule, column_name, rows_changed from {audit} where rows_changed > 0 "
        f"order by rows_changed desc, 1, 2, 3 limit {MOST_RULES}"
    )
    table = Table("", ["Step", "Rule", "Column", "Rows changed"], rows)
    introduction = "The rules that changed the most rows of the raw sample."
    return (
        Section("Preparation", introduction, [table])
        if rows
        else Section("Preparation", "No rule changed a row.")
    )


def tables(run: Run) -> Section:
    record = run.record
    rows = [
        (kind, part["name"], part["row_count"], part["fingerprint"][:12])
        for kind in ("input", "output")
        for part in record[f"{kind}s"] or []
    ]
    return Section(
        "Provenance",
        f"Seed {record['seed']}; popsmith {record['package_version']}, DuckDB "
        f"{record['duckdb_version']}, dbt {record['dbt_version']}.",
        [Table("", ["Kind", "Table", "Rows", "Fingerprint"], rows)],
    )
