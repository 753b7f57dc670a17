"""`popsmith_fit_step`: grouped survey rows and cells in; each cell's intervals of (0, 1) out."""

from typing import TYPE_CHECKING, Any

from popsmith.core.parallel import Workers
from popsmith.core.sql_text import is_numeric_type
from popsmith.core.udf import Columns, rows_type, sorted_by, table_udf
from popsmith.simulate.udfs.results import (
    INTERVALS,
    NOTES,
    naming_the_step,
    notes_column,
    one_list,
)

if TYPE_CHECKING:
    from popsmith.simulate.amounts import Amounts
    from popsmith.simulate.sample import Notes, Sample

_CLASS_NUMBERS = ("low", "high", "least", "greatest", "typical", "scale", "shape", "mass")


@naming_the_step
def _fit(
    survey: Columns, cells: Columns, outcomes: Columns, step: dict[str, Any], _: Workers
) -> Columns:
    import numpy as np
    from threadpoolctl import threadpool_limits

    from popsmith.simulate.donors import donor_weights
    from popsmith.simulate.intervals import matrix_intervals
    from popsmith.simulate.sample import Notes

    survey, cells = sorted_by(survey, "row_id"), sorted_by(cells, "cell")
    outcomes, notes, amounts = sorted_by(outcomes, "outcome"), Notes(), None
    if not len(cells["cell"]):
        weights = np.zeros((0, 1))
    elif step["kind"] == "components":
        rule = step["options"]["replace_empty"]
        weights = donor_weights(_sample(survey, cells, step), len(outcomes["outcome"]), rule, notes)
    else:
        # Threads would add up in another order, and the matrices are too small to gain from them.
        with threadpool_limits(1):
            weights, amounts = _model(survey, cells, outcomes, step, notes)

    no_errors = matrix_intervals(np.zeros((0, 1)))
    by_cell = {
        name: getattr(amounts, name) if amounts else np.zeros(len(cells["cell"]))
        for name in ("location", "spread", "error_set")
    }
    return {
        "intervals": one_list(matrix_intervals(weights)._asdict()),
        "amounts": one_list({"cell": cells["cell"], **by_cell}),
        "errors": one_list((amounts.errors if amounts else no_errors)._asdict()),
        "notes": notes_column(notes, step),
    }


def _sample(survey: Columns, cells: Columns, step: dict[str, Any]) -> "Sample":
    import numpy as np

    from popsmith.core.errors import PopsmithError
    from popsmith.inputs.labels import Matching
    from popsmith.simulate.sample import Sample, encode

    if not len(survey["row_id"]):
        raise PopsmithError("No survey row with a positive weight can serve. Check the survey.")
    survey_labels, cell_labels = np.stack(survey["labels"]), np.stack(cells["labels"])
    types = zip(survey["types"][0], cells["types"][0], strict=True)
    variables = [
        encode(
            key["name"],
            survey_labels[:, index],
            cell_labels[:, index],
            is_numeric=all(map(is_numeric_type, both)),
            is_category=key["is_category"],
            matching=key["matching"] and Matching(**key["matching"]),
        )
        for index, (key, both) in enumerate(zip(step["variables"], types, strict=True))
    ]
    rows = {name: survey[name] for name in ("outcome", "value", "weight", "rows")}
    return Sample(variables, step["by"], step["terms"], n_cells=len(cell_labels), **rows)


def _model(
    survey: Columns, cells: Columns, outcomes: Columns, step: dict[str, Any], notes: "Notes"
) -> tuple[Any, "Amounts | None"]:
    import numpy as np

    from popsmith.core.draws import generator
    from popsmith.simulate.amounts import linear_amounts, poisson_amounts
    from popsmith.simulate.limits import check_cells
    from popsmith.simulate.outcomes import NONE, Constraints, outcome_probabilities
    from popsmith.simulate.probabilities import Method
    from popsmith.simulate.regression import Ridge
    from popsmith.simulate.trees import Trees

    check_cells(len(cells["cell"]), len(outcomes["outcome"]))
    options, sample = step["options"], _sample(survey, cells, step)
    rng = generator(step["seed"], "simulate/fit", step["columns"])
    ridge = Ridge(options["penalty"], options["max_iterations"])
    method = Method("multinom", ridge)
    if step["kind"] == "categorical":
        trees = Trees(**{name: options[name] for name in Trees.__annotations__})
        method = Method(options["method"], ridge, trees, int(rng.integers(2**31)))

    forbidden = np.zeros((sample.n_cells, len(outcomes["outcome"])), bool)
    for cell, ruled_out in enumerate(cells["forbidden"] if step["rules"] else []):
        forbidden[cell, ruled_out] = True
    empty, regressed = (
        int(next(iter(np.flatnonzero(outcomes["kind"] == kind)), NONE))
        for kind in ("empty", "regression")
    )
    constraints = Constraints(
        forbidden, empty, cells["inherited"], cells["is_head"], options["eps"]
    )
    probabilities, fitted = outcome_probabilities(
        sample,
        survey["is_modelled"],
        constraints,
        method,
        notes,
        rng if options.get("impute") else None,
    )
    if regressed == NONE:
        return probabilities, None
    second_stage = poisson_amounts if options["method"] == "poisson" else linear_amounts
    return probabilities, second_stage(
        fitted.where(fitted.outcome == regressed),
        probabilities[:, regressed] > 0,
        _continuous(options),
        notes,
    )


def _continuous(options: dict[str, Any]) -> Any:
    from popsmith.simulate.step_settings import Continuous

    breaks = options["breaks"] and [float(text) for text in options["breaks"]]
    return Continuous.model_construct(**options | {"breaks": breaks})


@naming_the_step
def _classes(survey: Columns, step: dict[str, Any], _: Workers) -> Columns:
    import numpy as np

    from popsmith.simulate.sample import Notes
    from popsmith.simulate.value_classes import value_classes, with_whole_ends

    survey, notes = sorted_by(survey, "value"), Notes()
    classes = value_classes(survey["value"], survey["weight"], _continuous(step["options"]), notes)
    if is_whole := bool(np.all(survey["value"] % 1 == 0)):
        classes = [with_whole_ends(own) for own in classes]
    columns = {
        **{name: np.array([getattr(c, name) for c in classes], str) for name in ("kind", "label")},
        **{name: np.array([getattr(c, name) for c in classes], float) for name in _CLASS_NUMBERS},
    }
    return {
        "classes": one_list({"outcome": np.arange(len(classes)), **columns}),
        "is_whole": [is_whole],
        "notes": notes_column(notes, step),
    }


_KEYS = {"labels": "VARCHAR[]", "types": "VARCHAR[]"}
UDFS = [
    table_udf(
        "popsmith_fit_step",
        _fit,
        inputs=[
            {
                "row_id": "BIGINT",
                **_KEYS,
                "outcome": "BIGINT",
                "value": "DOUBLE",
                "weight": "DOUBLE",
                "rows": "DOUBLE",
                "is_modelled": "BOOLEAN",
            },
            {
                "cell": "BIGINT",
                **_KEYS,
                "forbidden": "BIGINT[]",
                "inherited": "BIGINT",
                "is_head": "BOOLEAN",
            },
            {"outcome": "BIGINT", "kind": "VARCHAR"},
        ],
        returns={
            "intervals": rows_type(INTERVALS),
            "amounts": rows_type(
                {"cell": "BIGINT", "location": "DOUBLE", "spread": "DOUBLE", "error_set": "BIGINT"}
            ),
            "errors": rows_type(INTERVALS | {"outcome": "DOUBLE"}),
            "notes": rows_type(NOTES),
        },
    ),
    table_udf(
        "popsmith_value_classes",
        _classes,
        inputs=[{"value": "DOUBLE", "weight": "DOUBLE"}],
        returns={
            "classes": rows_type(
                {"outcome": "BIGINT", "kind": "VARCHAR", "label": "VARCHAR"}
                | dict.fromkeys(_CLASS_NUMBERS, "DOUBLE")
            ),
            "is_whole": "BOOLEAN",
            "notes": rows_type(NOTES),
        },
    ),
]
