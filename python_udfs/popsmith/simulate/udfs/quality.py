"""`popsmith_fidelity` and `popsmith_exposure`: a survey and a population in; measures out."""

from typing import Any

from popsmith.core.parallel import Workers
from popsmith.core.udf import Columns, Schema, table_udf

_ROWS = {
    "in_survey": "BOOLEAN",
    "household": "BIGINT",  # 0 for a row that stands alone
    "weight": "DOUBLE",
    "labels": "VARCHAR[]",
    "numbers": "DOUBLE[]",
}
_FIDELITY = {
    **dict.fromkeys(("variable", "other_variable"), "VARCHAR"),
    **dict.fromkeys(("total_variation", "hellinger", "kolmogorov_smirnov"), "DOUBLE"),
    "rows_compared": "BIGINT",
    "noise": "DOUBLE",
    "is_beyond_noise": "BOOLEAN",
    **dict.fromkeys(("survey_likeness", "population_likeness", "classifier_auc"), "DOUBLE"),
}
_EXPOSURE = {
    "key_set": "BIGINT",
    "most_exposed": "VARCHAR",
    **dict.fromkeys(("attribute_disclosure", "attribute_baseline"), "DOUBLE"),
}


def _fidelity(rows: Columns, options: dict[str, Any], _: Workers) -> Columns:
    from threadpoolctl import threadpool_limits

    from popsmith.simulate.quality.fidelity import classifier_score, distances
    from popsmith.simulate.quality.sides import stack

    if len(set(rows["in_survey"])) < 2:
        return _columns([], _FIDELITY)
    sides = stack(rows, options["categories"], options["quantities"])
    with threadpool_limits(1):
        whole = {
            "rows_compared": int(sum(~sides.in_survey)),
            "classifier_auc": classifier_score(sides),
        }
        return _columns([found | whole for found in distances(sides)], _FIDELITY)


def _exposure(rows: Columns, options: dict[str, Any], _: Workers) -> Columns:
    from popsmith.simulate.quality.attributes import most_exposed
    from popsmith.simulate.quality.sides import stack

    if not len(rows["weight"]):
        return _columns([], _EXPOSURE)
    sides = stack(rows, options["categories"], options["quantities"])
    found = [
        (index, *most_exposed(sides, keys)) for index, keys in enumerate(options["key_sets"], 1)
    ]
    return _columns([dict(zip(_EXPOSURE, row, strict=True)) for row in found], _EXPOSURE)


def _columns(rows: list[dict[str, Any]], schema: Schema) -> Columns:
    import pyarrow as pa

    def rounded(value: Any) -> Any:
        return round(value, 9) if isinstance(value, float) else value

    kinds = {
        "VARCHAR": pa.string(),
        "DOUBLE": pa.float64(),
        "BIGINT": pa.int64(),
        "BOOLEAN": pa.bool_(),
    }
    return {
        name: pa.array([rounded(row.get(name)) for row in rows], kinds[kind])
        for name, kind in schema.items()
    }


UDFS = [
    table_udf("popsmith_fidelity", _fidelity, inputs=[_ROWS], returns=_FIDELITY),
    table_udf("popsmith_exposure", _exposure, inputs=[_ROWS], returns=_EXPOSURE),
]
