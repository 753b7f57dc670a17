"""Refuses a model that would exhaust the machine. docs/scale.md states these limits."""

from popsmith.core.errors import PopsmithError

MOST_PROBABILITIES = 100_000_000
MOST_CURVATURES = 500_000_000


def check_outcomes(n_respondents: int, n_outcomes: int) -> None:
    if n_respondents * n_outcomes > MOST_PROBABILITIES:
        raise PopsmithError(
            f"There are {n_respondents:,} respondents and {n_outcomes:,} outcomes, and the limit "
            f"is {MOST_PROBABILITIES:,} for their product. Merge categories, or simulate a number "
            "as `continuous`."
        )


def check_coefficients(n_terms: int, n_outcomes: int) -> None:
    if n_terms**2 * n_outcomes > MOST_CURVATURES:
        raise PopsmithError(
            f"The model has {n_terms:,} terms for each of {n_outcomes:,} outcomes, and the limit "
            f"is {MOST_CURVATURES:,} for terms x terms x outcomes. Drop interactions, or name a "
            "predictor with many levels under `by`."
        )
