"""The rounding of any table's weights, and the refits that judge the route's."""

from typing import TYPE_CHECKING, Any

from popsmith.core.parallel import Workers
from popsmith.core.udf import Columns, sorted_by, table_udf
from popsmith.weights.udfs import job_udf

if TYPE_CHECKING:
    from popsmith.weights.job import Job
    from popsmith.weights.methods import Options


def _integerise(rows: Columns, group: Columns, options: dict[str, Any], _: Workers) -> Columns:
    import numpy as np

    from popsmith.weights.rounding.class_counts import Rounding
    from popsmith.weights.rounding.table import integerise_rows

    rows = sorted_by(rows, "draw", "row_id")
    rounding = Rounding(options["method"] == "unbiased", options["seed"], group["name"][0])
    counts = integerise_rows(rows["weight"], np.stack(rows["categories"]), rounding)
    return {"row_id": rows["row_id"], "integer_weight": counts}


def _validate(job: "Job", options: "Options", workers: Workers, groups: list[list[int]]) -> Columns:
    from popsmith.reweight.validation import validate

    return validate(job, options, groups, workers)._asdict()


def _replicate(job: "Job", options: "Options", workers: Workers, replicates: int) -> Columns:
    """One row per class."""
    import numpy as np

    from popsmith.core.arrow import list_column, list_of_lists_column
    from popsmith.reweight.replicates import replicate

    strata = replicate(job, options, replicates, workers)

    def by_class(name: str) -> list[np.ndarray]:
        return [part for s in strata for part in np.split(getattr(s, name), s.class_starts[1:-1])]

    return {
        "class_id": np.concatenate([s.class_ids for s in strata]),
        "unit_ids": list_column(by_class("unit_ids"), "int64"),
        "weights": list_of_lists_column(by_class("weights"), "float32"),
        "zone_ids": list_column([s.zone_ids for s in strata for _ in s.class_ids], "int64"),
        "effects": list_column([s.effects for s in strata for _ in s.class_ids], "float64"),
        "factors": list_of_lists_column([own for s in strata for own in s.factors], "float32"),
    }


UDFS = [
    table_udf(
        "popsmith_integerise",
        _integerise,
        inputs=[
            {"row_id": "BIGINT", "weight": "DOUBLE", "draw": "DOUBLE", "categories": "BIGINT[]"},
            {"name": "VARCHAR"},
        ],
        returns={"row_id": "BIGINT", "integer_weight": "BIGINT"},
    ),
    job_udf(
        "popsmith_validate",
        _validate,
        {"zone_id": "BIGINT", "control_id": "BIGINT", "left_out": "DOUBLE", "scaled": "DOUBLE"},
    ),
    job_udf(
        "popsmith_replicate",
        _replicate,
        {
            "class_id": "BIGINT",
            "unit_ids": "BIGINT[]",
            "weights": "FLOAT[][]",
            "zone_ids": "BIGINT[]",
            "effects": "DOUBLE[]",
            "factors": "FLOAT[][]",
        },
    ),
]
