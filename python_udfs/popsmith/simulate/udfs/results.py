"""What the simulate functions return: one row, whose columns are lists of rows."""

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any

from popsmith.core.errors import PopsmithError, listing
from popsmith.core.udf import Columns

if TYPE_CHECKING:
    import pyarrow as pa

    from popsmith.simulate.sample import Notes

INTERVALS = {"owner": "BIGINT", "outcome": "BIGINT", "lower": "DOUBLE", "upper": "DOUBLE"}
NOTES = {"code": "VARCHAR", "amount": "DOUBLE", "message": "VARCHAR"}


def one_list(columns: Columns) -> "pa.Array":
    from popsmith.core.arrow import list_of_rows_column, to_rows

    return list_of_rows_column([to_rows(columns)])


def notes_column(notes: "Notes", step: dict[str, Any]) -> "pa.Array":
    import numpy as np

    messages = [
        f"For {listing(step['columns'])}, {finding}: {listing(places)}."
        for (_, finding), places in notes.found.items()
    ]
    return one_list(
        {
            "code": np.array([code for code, _ in notes.found], str),
            "amount": np.array([len(places) for places in notes.found.values()], float),
            "message": np.array(messages, str),
        }
    )


def naming_the_step(function: Callable[..., Columns]) -> Callable[..., Columns]:
    """Starts each error with the setting, the columns and the table that it is about."""

    @wraps(function)
    def named(*arguments: Any) -> Columns:
        try:
            return function(*arguments)
        except PopsmithError as error:
            step = arguments[-2]
            subject = f"{step['path']}, for {listing(step['columns'])} of {step['source']}"
            raise PopsmithError(f"{subject}: {error}") from None

    return named
