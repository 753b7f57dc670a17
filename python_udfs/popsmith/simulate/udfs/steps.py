"""`popsmith_simulate`: the survey and the households to copy in; every copy's draws out."""

import json
from typing import Any

from popsmith.core.errors import PopsmithError
from popsmith.core.udf import Columns, Context, sorted_by, table_udf

_ROWS = {"household": "BIGINT", "row": "BIGINT", "is_person": "BOOLEAN", "weight": "DOUBLE"}
_LABELS = {"labels": "VARCHAR[]", "types": "VARCHAR[]"}


def _simulate(
    survey: Columns, profiles: Columns, members: Columns, plan: dict[str, Any], context: Context
) -> Columns:
    """A row for each stretch and level, and a last one with the summary."""
    import numpy as np
    import pyarrow as pa
    from threadpoolctl import threadpool_limits

    from popsmith.core.arrow import list_column, split_column
    from popsmith.simulate.drawing.population import Simulation
    from popsmith.simulate.drawing.tables import read_tables

    if not len(survey["row"]):
        raise PopsmithError(
            f"No survey row with a positive weight can serve. Check {plan['source']}."
        )
    survey, members = (sorted_by(table, "household", "row") for table in (survey, members))
    tables = read_tables(survey, sorted_by(profiles, "row"), members, plan)

    def draw(stretch: int) -> list[dict[str, Any]]:
        return [
            {
                "level": level,
                **{name: own[name].astype(np.int32) for name in ("row", "copy")},
                "codes": [codes.astype(np.int32) for codes in own["codes"]],
                "amounts": own["amounts"],
            }
            for level, own in simulation.draw(stretch).items()
        ]

    # Threads would add up in another order, and the matrices are too small to gain from them.
    with threadpool_limits(1):
        simulation = Simulation(plan, *tables, context.evaluate)
        stretches = np.array_split(range(simulation.n_stretches), plan["parts"])[plan["part"]]
        drawn = context.workers.map(draw, stretches.tolist(), "drawing households")
    nothing = np.zeros(1, np.int32)
    last = {"level": "", "row": nothing, "copy": nothing, "codes": [], "amounts": []}
    pieces = [*(piece for own in drawn for piece in own), last]

    def lists(name: str, kind: str) -> "pa.Array":
        inner = list_column([values for piece in pieces for values in piece[name]], kind)
        return split_column(inner, [piece[name] for piece in pieces])

    summary = json.dumps(simulation.summary())
    return {
        "piece": np.arange(len(pieces)),
        "level": [piece["level"] for piece in pieces],
        **{
            name: list_column([piece[name] for piece in pieces], "int32")
            for name in ("row", "copy")
        },
        "codes": lists("codes", "int32"),
        "amounts": lists("amounts", "float64"),
        "summary": [""] * (len(pieces) - 1) + [summary],
    }


UDFS = [
    table_udf(
        "popsmith_simulate",
        _simulate,
        inputs=[_ROWS | _LABELS, {"row": "BIGINT"} | _LABELS, _ROWS | {"profile": "BIGINT"}],
        returns={
            "piece": "BIGINT",
            "level": "VARCHAR",
            "row": "INTEGER[]",
            "copy": "INTEGER[]",
            "codes": "INTEGER[][]",
            "amounts": "DOUBLE[][]",
            "summary": "VARCHAR",
        },
        takes_context=True,
    )
]
