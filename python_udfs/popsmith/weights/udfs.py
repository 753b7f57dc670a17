"""`popsmith_reweight`: classes of survey units, zones and targets in; weights by zone out."""

from dataclasses import asdict
from typing import Any

from popsmith.core.parallel import Workers
from popsmith.core.udf import Columns, rows_type, sorted_by, table_udf

_NOTE = {"code": "VARCHAR", "zone": "VARCHAR", "amount": "DOUBLE", "message": "VARCHAR"}
_REPORT = {
    "zone": "VARCHAR",
    "converged": "BOOLEAN",
    "iterations": "BIGINT",
    **dict.fromkeys(("worst_zone", "worst_group", "worst_control"), "VARCHAR"),
    **dict.fromkeys(("target", "achieved", "relative_miss", "tolerance"), "DOUBLE"),
}
_LIST_TYPES = {
    "factors": "float64",
    "unit_ids": "int64",
    "counts": "int64",
    "unit_factors": "float64",
    "achieved_real": "float64",
}


def _reweight(
    units: Columns,
    incidence: Columns,
    zones: Columns,
    cells: Columns,
    options: dict[str, Any],
    workers: Workers,
) -> Columns:
    import numpy as np

    from popsmith.core.arrow import list_column
    from popsmith.weights.iterating import IterationOptions
    from popsmith.weights.job import Cells, Control, Incidence, Job, Units, Zones
    from popsmith.weights.problem import Bounds
    from popsmith.weights.solve import Options, solve

    units = sorted_by(units, "stratum_id", "class_id", "draw", "unit_id")
    del units["draw"]
    zones = sorted_by(zones, "zone_id")
    zones |= {"nodes": np.stack(zones["nodes"]), "codes": [list(path) for path in zones["codes"]]}
    job = Job(
        Units(**units),
        Incidence(**incidence),
        Zones(**zones),
        Cells(**cells),
        controls=[Control(**control) for control in options.pop("controls")],
        bounds=Bounds(**{name: float(limit) for name, limit in options.pop("bounds").items()}),
        standardised=options.pop("error") == "standardised",
        scales_weights=options.pop("scales_weights"),
    )
    options["iteration"] = IterationOptions(**options["iteration"])
    solved = solve(job, Options(**options), workers)
    return {
        **{
            name: [getattr(zone, name) for zone in solved]
            for name in ("zone_id", "scale", "first_class_id", "real_distance", "integer_distance")
        },
        **{
            name: [[asdict(row) for row in getattr(zone, name)] for zone in solved]
            for name in ("notes", "convergence")
        },
        **{
            name: list_column([getattr(zone, name) for zone in solved], dtype)
            for name, dtype in _LIST_TYPES.items()
        },
    }


UDFS = [
    table_udf(
        "popsmith_reweight",
        _reweight,
        inputs=[
            {
                "unit_id": "BIGINT",
                "stratum_id": "BIGINT",
                "class_id": "BIGINT",
                "weight": "DOUBLE",
                "persons": "DOUBLE",
                "draw": "DOUBLE",
            },
            {"class_id": "BIGINT", "control_id": "BIGINT", "value": "DOUBLE"},
            {
                "zone_id": "BIGINT",
                "stratum_id": "BIGINT",
                "is_selected": "BOOLEAN",
                "nodes": "BIGINT[]",
                "codes": "VARCHAR[]",
            },
            {"control_id": "BIGINT", "node": "BIGINT", "target": "DOUBLE", "tolerance": "DOUBLE"},
        ],
        returns={
            "zone_id": "BIGINT",
            "scale": "DOUBLE",
            "first_class_id": "BIGINT",
            "factors": "DOUBLE[]",
            "unit_ids": "BIGINT[]",
            "counts": "BIGINT[]",
            "unit_factors": "DOUBLE[]",
            "achieved_real": "DOUBLE[]",
            "real_distance": "DOUBLE",
            "integer_distance": "DOUBLE",
            "notes": rows_type(_NOTE),
            "convergence": rows_type(_REPORT),
        },
    )
]
