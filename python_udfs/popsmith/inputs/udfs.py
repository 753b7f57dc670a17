"""`popsmith_match_labels`: pairs the distinct labels of two tables."""

from typing import Any

from popsmith.core.parallel import Workers
from popsmith.core.udf import Columns, table_udf
from popsmith.inputs.labels import Matching, match_labels


def _match(given: Columns, known: Columns, options: dict[str, Any], _: Workers) -> Columns:
    matches = match_labels(
        list(given["label"]), list(known["label"]), given["is_text"].all(), Matching(**options)
    )
    return {"given": list(matches), "known": list(matches.values())}


UDFS = [
    table_udf(
        "popsmith_match_labels",
        _match,
        inputs=[{"label": "VARCHAR", "is_text": "BOOLEAN"}, {"label": "VARCHAR"}],
        returns={"given": "VARCHAR", "known": "VARCHAR"},
    )
]
