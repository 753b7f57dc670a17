"""Chooses the variables on which the survey and a population are compared."""

from popsmith.core.errors import PopsmithError, suggestion
from popsmith.core.sql_text import identifier
from popsmith.report.run import Rows, Run

MOST_CATEGORIES, LEAST_VALUES_OF_A_NUMBER = 8, 20
MOST_CHOSEN = 3


def check_named(run: Run) -> None:
    options = run.options
    known = [column for rows in run.populations for column in rows.types]
    for name in (
        options.age,
        options.sex,
        *options.continuous,
        *(n for pair in options.mosaics for n in pair),
    ):
        if name and known and not any(rows.find(name) for rows in run.populations):
            raise PopsmithError(
                f"`report` names '{name}', which no population has. {suggestion(name, known)}"
            )


def compared_populations(run: Run) -> list[Rows]:
    """Those made from the survey."""
    return [rows for rows in run.populations if run.survey and rows.name != "assembled"]


def mosaic_pairs(run: Run) -> list[tuple[str, str]]:
    """By default, the variable with the most categories against the next ones."""
    if run.options.mosaics:
        return run.options.mosaics
    counts = {name: n for name, n in _distinct_values(run).items() if 2 <= n <= MOST_CATEGORIES}
    ranked = sorted(counts, key=lambda name: -counts[name])
    return [(ranked[0], other) for other in ranked[1:MOST_CHOSEN]]


def continuous_columns(run: Run) -> list[str]:
    """By default, the numbers with the most distinct values."""
    if run.options.continuous or not run.survey:
        return run.options.continuous
    counts = {name: n for name, n in _distinct_values(run).items() if run.survey.is_number(name)}
    ranked = sorted(counts, key=lambda name: -counts[name])
    return [name for name in ranked if counts[name] >= LEAST_VALUES_OF_A_NUMBER][:MOST_CHOSEN]


def _distinct_values(run: Run) -> dict[str, int]:
    """Of the survey columns that a population shares, except ids and weights."""
    if not run.survey:
        return {}
    names = [
        name
        for name in run.survey.types
        if name.casefold() not in run.design
        and not name.endswith("_reported")
        and any(rows.find(name) for rows in compared_populations(run))
    ]
    if not names:
        return {}
    counts = ", ".join(f"count(distinct {identifier(name)})" for name in names)
    n_rows, *distinct = run.query(f"select count(*), {counts} from {run.survey.sql}")[0]
    # A whole number that never repeats is an id.
    return {
        name: n
        for name, n in zip(names, distinct, strict=True)
        if n < n_rows or "INT" not in run.survey.types[name]
    }
