"""`popsmith_correct_heaps`: one group's cells in; each cell's corrected value out."""

from typing import Any

from popsmith.core.parallel import Workers
from popsmith.core.udf import Columns, sorted_by, table_udf


def _correct(cells: Columns, group: Columns, options: dict[str, Any], _: Workers) -> Columns:
    import numpy as np

    from popsmith.core.draws import generator
    from popsmith.heaping.correct import Cells, correct
    from popsmith.heaping.settings import Correction

    cells = sorted_by(cells, "cell_id")
    cell_ids, covariates = cells.pop("cell_id"), cells.pop("covariates")
    settings = Correction(**options["correction"])
    rng = generator(options["seed"], f"heaping/{options['imputation']}", group["name"][0])
    table = np.stack(covariates) if settings.covariates else None
    corrected = correct(Cells(**cells, covariates=table), settings, rng)
    on_heap = ~np.isnan(corrected.ratios)
    return {
        "cell_id": cell_ids[on_heap],
        "new_step": corrected.steps[on_heap],
        "ratio": corrected.ratios[on_heap],
    }


UDFS = [
    table_udf(
        "popsmith_correct_heaps",
        _correct,
        inputs=[
            {
                "cell_id": "BIGINT",
                "step": "BIGINT",
                "is_movable": "BOOLEAN",
                "weight": "DOUBLE",
                "squared_weight": "DOUBLE",
                "covariates": "VARCHAR[]",
            },
            {"name": "VARCHAR"},
        ],
        returns={"cell_id": "BIGINT", "new_step": "BIGINT", "ratio": "DOUBLE"},
    )
]
