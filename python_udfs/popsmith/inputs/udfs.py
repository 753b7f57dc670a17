"""The functions that pair two tables' labels, and look for totals among a table's rows."""

from typing import Any

from popsmith.core.parallel import Workers
from popsmith.core.udf import Columns, table_udf
from popsmith.inputs.labels import Matching, folded, match_labels


def _match(given: Columns, known: Columns, options: dict[str, Any], _: Workers) -> Columns:
    matches = match_labels(
        list(given["label"]), list(known["label"]), given["is_text"].all(), Matching(**options)
    )
    return {"given": list(matches), "known": list(matches.values())}


def _refuse_totals(cells: Columns, header: Columns, options: dict[str, Any], _: Workers) -> Columns:
    from popsmith.inputs.total_rows import refuse_repeated_cells, refuse_total_cells

    if len(cells["n"]):
        names = list(header["names"][0])
        kept = [i for i, name in enumerate(names) if folded(name) != folded(options["count"])]
        rows = [tuple(row[kept]) for row in cells["labels"]]
        if "repeats" in options["faults"]:
            refuse_repeated_cells(options["table"], rows)
        if "totals" in options["faults"]:
            refuse_total_cells(options["table"], [names[i] for i in kept], rows, list(cells["n"]))
    return {"total": []}


UDFS = [
    table_udf(
        "popsmith_refuse_totals",
        _refuse_totals,
        inputs=[{"labels": "VARCHAR[]", "n": "DOUBLE"}, {"names": "VARCHAR[]"}],
        returns={"total": "VARCHAR"},
    ),
    table_udf(
        "popsmith_match_labels",
        _match,
        inputs=[{"label": "VARCHAR", "is_text": "BOOLEAN"}, {"label": "VARCHAR"}],
        returns={"given": "VARCHAR", "known": "VARCHAR"},
    ),
]
