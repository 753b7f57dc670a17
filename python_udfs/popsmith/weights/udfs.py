"""`popsmith_reweight`: classes of survey units, zones and targets in; weights by zone out."""

from collections.abc import Callable
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from popsmith.core.parallel import Workers
from popsmith.core.udf import Columns, Schema, Udf, rows_type, sorted_by, table_udf

if TYPE_CHECKING:
    from popsmith.weights.job import Job
    from popsmith.weights.methods import Options

_NOTE = {"code": "VARCHAR", "zone": "VARCHAR", "amount": "DOUBLE", "message": "VARCHAR"}
_REPORT = {
    "zone": "VARCHAR",
    "converged": "BOOLEAN",
    "iterations": "BIGINT",
    **dict.fromkeys(("worst_zone", "worst_group", "worst_control"), "VARCHAR"),
    **dict.fromkeys(("target", "achieved", "relative_miss", "tolerance"), "DOUBLE"),
}
_DIVERSITY = {
    "households": "DOUBLE",
    **dict.fromkeys(("effective_size", "effective_size_real", "effective_size_survey"), "DOUBLE"),
    **dict.fromkeys(("most_copied_unit", "most_copies"), "BIGINT"),
    "expected_copies": "DOUBLE",
}
_LIST_TYPES = {
    "factors": "float64",
    "unit_ids": "int64",
    "counts": "int64",
    "unit_factors": "float64",
    "achieved_real": "float64",
    "standard_errors": "float64",
}
_JOB_INPUTS: list[Schema] = [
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
    {"control_id": "BIGINT", "node": "BIGINT"}
    | dict.fromkeys(("target", "tolerance", "standard_error"), "DOUBLE"),
]


def job_udf(name: str, function: Callable[..., Columns], returns: Schema) -> Udf:
    """Like `table_udf`. `function` takes the job, its options, the workers and any `more`."""

    def run(
        units: Columns,
        incidence: Columns,
        zones: Columns,
        cells: Columns,
        options: dict[str, Any],
        workers: Workers,
    ) -> Columns:
        import numpy as np

        from popsmith.weights.iterating import IterationOptions
        from popsmith.weights.job import Cells, Control, Incidence, Job, Units, Zones
        from popsmith.weights.methods import Options
        from popsmith.weights.problem import Bounds

        units = sorted_by(units, "stratum_id", "class_id", "draw", "unit_id")
        del units["draw"]
        zones = sorted_by(zones, "zone_id")
        zones |= {"nodes": np.stack(zones["nodes"]), "codes": list(map(list, zones["codes"]))}
        job = Job(
            Units(**units),
            Incidence(**incidence),
            Zones(**zones),
            Cells(**cells),
            controls=[Control(**control) for control in options.pop("controls")],
            bounds=Bounds(**{name: float(limit) for name, limit in options.pop("bounds").items()}),
            standardised=options.pop("error") == "standardised",
            scales_weights=options.pop("scales_weights"),
            strength=options.pop("strength"),
        )
        more = options.pop("more")
        options["iteration"] = IterationOptions(**options["iteration"])
        return function(job, Options(**options), workers, **more)

    return table_udf(name, run, _JOB_INPUTS, returns)


def _reweight(job: "Job", options: "Options", workers: Workers) -> Columns:
    from popsmith.core.arrow import list_column
    from popsmith.weights.solve import solve, unused_classes

    solved = solve(job, options, workers)
    unused = unused_classes(job, solved)
    return {
        **{
            name: [getattr(zone, name) for zone in solved]
            for name in ("zone_id", "scale", "first_class_id", "real_distance", "integer_distance")
        },
        **{
            name: [[asdict(row) for row in getattr(zone, name)] for zone in solved]
            for name in ("notes", "convergence")
        },
        **{name: [getattr(zone.diversity, name) for zone in solved] for name in _DIVERSITY},
        **{
            name: list_column([getattr(zone, name) for zone in solved], dtype)
            for name, dtype in _LIST_TYPES.items()
        },
        "unused_class_ids": list_column(
            [unused if zone is solved[0] else unused[:0] for zone in solved], "int64"
        ),
    }


UDFS = [
    job_udf(
        "popsmith_reweight",
        _reweight,
        returns={
            "zone_id": "BIGINT",
            "scale": "DOUBLE",
            "first_class_id": "BIGINT",
            "factors": "DOUBLE[]",
            "unit_ids": "BIGINT[]",
            "counts": "BIGINT[]",
            "unit_factors": "DOUBLE[]",
            "achieved_real": "DOUBLE[]",
            "standard_errors": "DOUBLE[]",
            "real_distance": "DOUBLE",
            "integer_distance": "DOUBLE",
            **_DIVERSITY,
            "unused_class_ids": "BIGINT[]",
            "notes": rows_type(_NOTE),
            "convergence": rows_type(_REPORT),
        },
    )
]
