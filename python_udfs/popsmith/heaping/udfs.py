"""One group's cells in; out, each cell's corrected value, or the shares that it is split in."""

from typing import TYPE_CHECKING, Any

from popsmith.core.errors import PopsmithError
from popsmith.core.parallel import Workers
from popsmith.core.udf import Columns, sorted_by, table_udf

if TYPE_CHECKING:
    from popsmith.heaping.correct import Cells

_CELLS = {
    "cell_id": "BIGINT",
    "step": "BIGINT",
    "is_movable": "BOOLEAN",
    "n_rows": "BIGINT",
    "weight": "DOUBLE",
    "squared_weight": "DOUBLE",
    "covariates": "VARCHAR[]",
    "down": "BIGINT",
    "up": "BIGINT",
}


def _as_cells(columns: Columns, has_covariates: bool) -> "Cells":
    import numpy as np

    from popsmith.heaping.correct import Cells

    return Cells(
        step=columns["step"],
        is_movable=columns["is_movable"],
        weight=columns["weight"],
        squared_weight=columns["squared_weight"],
        covariates=np.stack(columns["covariates"]) if has_covariates else None,
        limits=np.column_stack((columns["down"], columns["up"])),
    )


def _correct(columns: Columns, group: Columns, options: dict[str, Any], _: Workers) -> Columns:
    import numpy as np

    from popsmith.core.draws import generator
    from popsmith.heaping.correct import correct, is_table_of_counts
    from popsmith.heaping.settings import Correction

    columns, settings = sorted_by(columns, "cell_id"), Correction(**options["correction"])
    cells, cell_ids = _as_cells(columns, bool(settings.covariates)), columns["cell_id"]
    if options["weights"] and is_table_of_counts(cells, columns["n_rows"], settings.resolution):
        raise PopsmithError(
            f"The heaps are in {options['weights']} and not in the number of rows, as in a table "
            "of counts. Moving whole rows would empty values: use `correct_heaped_counts`, which "
            "splits them."
        )
    rng = generator(options["seed"], f"heaping/{options['imputation']}", group["name"][0])
    corrected = correct(cells, settings, rng)
    on_heap = ~np.isnan(corrected.ratios)
    return {
        "cell_id": cell_ids[on_heap],
        "new_step": corrected.steps[on_heap],
        "ratio": corrected.ratios[on_heap],
    }


def _split(columns: Columns, _group: Columns, options: dict[str, Any], _: Workers) -> Columns:
    """Each destination gets the stretch from `low` to `high` of its cell's counts."""
    import numpy as np

    from popsmith.heaping.correct import split
    from popsmith.heaping.settings import Correction

    columns = sorted_by(columns, "cell_id")
    parts = [(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0), np.empty(0))]
    for cell, steps, shares in split(
        _as_cells(columns, False), Correction(**options["correction"])
    ):
        # What stays comes first, and SQL rounds it up.
        steps = np.append(columns["step"][cell], steps)
        edges = np.concatenate(([0], np.maximum(1 - np.cumsum(shares[::-1])[::-1], 0), [1]))
        parts.append((np.full(len(steps), columns["cell_id"][cell]), steps, edges[:-1], edges[1:]))
    joined = map(np.concatenate, zip(*parts, strict=True))
    return dict(zip(("cell_id", "new_step", "low", "high"), joined, strict=True))


UDFS = [
    table_udf(
        "popsmith_correct_heaps",
        _correct,
        inputs=[_CELLS, {"name": "VARCHAR"}],
        returns={"cell_id": "BIGINT", "new_step": "BIGINT", "ratio": "DOUBLE"},
    ),
    table_udf(
        "popsmith_split_heaps",
        _split,
        inputs=[_CELLS, {"name": "VARCHAR"}],
        returns={"cell_id": "BIGINT", "new_step": "BIGINT", "low": "DOUBLE", "high": "DOUBLE"},
    ),
]
