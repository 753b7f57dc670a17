"""Where each step finds the population's cells without a pass over the population."""

from popsmith.core.settings import Plan
from popsmith.core.sql_text import identifier
from popsmith.inputs.catalog import Catalog

ROWS_PER_CELL = 20


def reuse_cells(catalog: Catalog, route: Plan, surveys: dict[str, str], copies: str) -> list[Plan]:
    """The route's steps. `surveys` selects the survey's rows by level.

    The first step has the cells of the survey rows that are copied. A later one can take them from
    the fit before it; that lists every cell that could occur, so it pays only where those are far
    fewer than the rows.
    """
    kept = route["kept"]["household"] + route["kept"]["person"]
    for step in route["steps"]:
        if step["has_survey_cells"]:
            step["population"] = (
                f"(from {step['survey']} semi join {copies} using (_popsmith_household))"
            )
        if step["earlier_cells"]:
            cells = _possible_cells([variable["column"] for variable in step["variables"]], kept)
            [(are_few,)] = catalog.query(
                f"select {cells} * {ROWS_PER_CELL} <= (select sum(_popsmith_copies) from {copies}) "
                f"from ({surveys[step['level']]})"
            )
            if are_few:
                step["cells_from"] = step["earlier_cells"]
    return route["steps"]


def _possible_cells(columns: list[str], kept: list[str]) -> str:
    """SQL for their number: kept columns occur as in the survey, and drawn ones in any mix."""
    copied = ", ".join([*(identifier(name) for name in columns if name in kept), "1"])
    drawn = [f"count(distinct [{identifier(name)}])" for name in columns if name not in kept]
    return " * ".join([f"count(distinct row({copied}))::double", *drawn])
