"""`popsmith_integerise`: real weights of one group of rows in; whole weights out."""

from typing import Any

from popsmith.core.parallel import Workers
from popsmith.core.udf import Columns, sorted_by, table_udf


def _integerise(rows: Columns, group: Columns, options: dict[str, Any], _: Workers) -> Columns:
    import numpy as np

    from popsmith.weights.rounding.class_counts import Rounding
    from popsmith.weights.rounding.table import integerise_rows

    rows = sorted_by(rows, "draw", "row_id")
    rounding = Rounding(options["method"] == "unbiased", options["seed"], group["name"][0])
    counts = integerise_rows(rows["weight"], np.stack(rows["categories"]), rounding)
    return {"row_id": rows["row_id"], "integer_weight": counts}


UDFS = [
    table_udf(
        "popsmith_integerise",
        _integerise,
        inputs=[
            {"row_id": "BIGINT", "weight": "DOUBLE", "draw": "DOUBLE", "categories": "BIGINT[]"},
            {"name": "VARCHAR"},
        ],
        returns={"row_id": "BIGINT", "integer_weight": "BIGINT"},
    )
]
