"""What the simulate functions return: one row, whose columns are lists of rows."""

from typing import TYPE_CHECKING, Any

from popsmith.core.udf import Columns

if TYPE_CHECKING:
    import pyarrow as pa

    from popsmith.simulate.notes import Notes

INTERVALS = {"owner": "BIGINT", "outcome": "BIGINT", "lower": "DOUBLE", "upper": "DOUBLE"}
NOTES = {"code": "VARCHAR", "amount": "DOUBLE", "message": "VARCHAR"}


def one_list(columns: Columns) -> "pa.Array":
    from popsmith.core.arrow import list_of_rows_column, to_rows

    return list_of_rows_column([to_rows(columns)])


def notes_column(notes: "Notes", step: dict[str, Any]) -> "pa.Array":
    import numpy as np

    rows = notes.rows(step["columns"])
    kinds = {"code": str, "amount": float, "message": str}
    return one_list(
        {name: np.array([row[name] for row in rows], kind) for name, kind in kinds.items()}
    )
