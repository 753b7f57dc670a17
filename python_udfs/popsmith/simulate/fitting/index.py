"""Sharpens the classes of an amount that its predictors nearly fix, as gross pay does net pay.

A logit would need huge coefficients to add up several predictors to a narrow range. So a linear
regression adds them up first, and its prediction is one more predictor.
"""

from dataclasses import dataclass, replace

import numpy as np

from popsmith.core.arrays import Bools, Floats
from popsmith.simulate.fitting.design import Layout
from popsmith.simulate.fitting.regression import Ridge, fit_linear
from popsmith.simulate.fitting.sample import Cells, Sample, Term, Variable, number_variable

# The share of the variance of the amount's ranks that the prediction has to explain.
LEAST_EXPLAINED = 0.75
RESPONDENTS_PER_COEFFICIENT, RESPONDENTS_PER_CLASS, MOST_CLASSES = 5, 40, 60
TRIM = 0.002


@dataclass(frozen=True)
class Index:
    layout: Layout
    coefficients: Floats
    variable: Variable

    def added_to(self, sample: Sample) -> Sample:
        term: Term = [(len(sample.variables), "factor")]
        return replace(
            sample, variables=[*sample.variables, self.variable], terms=[*sample.terms, term]
        )

    def within_reach(self, sample: Sample, is_amount: Bools, n_outcomes: int) -> Bools:
        """level x outcome: the classes from the least to the greatest amount near each prediction.

        The penalty leaves every class a small chance, which would scatter wild values.
        """
        levels, outcome, values = (
            own[is_amount] for own in (self.variable.survey, sample.outcome, sample.value)
        )
        typical = np.bincount(outcome, values, n_outcomes) / np.bincount(
            outcome, minlength=n_outcomes
        ).clip(1)
        allowed = np.ones((self.variable.n_levels, n_outcomes), bool)
        for level in np.unique(levels):
            near = typical[outcome[np.abs(levels - level) <= 1]]
            allowed[level] = (typical >= near.min()) & (typical <= near.max())
        return allowed | ~np.isin(np.arange(n_outcomes), outcome)

    def extended(self, cells: Cells, n_cells: int) -> Cells:
        predicted = self.layout.design(cells, n_cells).matrix @ self.coefficients
        return [*cells, self.variable.code(predicted)]


def fit_index(sample: Sample, is_amount: Bools) -> Index | None:
    """Fitted to the answers that are amounts, or to their logarithms if that is better."""
    values = sample.value[is_amount]
    if len(np.unique(values)) < 2 or not sample.terms:
        return None
    layout = Layout(sample)
    design, ranks = layout.survey[np.flatnonzero(is_amount)], _ranks(values)
    if len(values) < RESPONDENTS_PER_COEFFICIENT * design.width:
        return None
    fits = []
    for response in (values, np.log(values)) if values.min() > 0 else (values,):
        response = response.clip(*np.quantile(response, [TRIM, 1 - TRIM]))
        beta = fit_linear(
            design, response - response.mean(), np.ones(len(values)), None, Ridge(0.01)
        )
        missed = np.mean((_ranks(design.matrix @ beta.coefficients) - ranks) ** 2) / np.var(ranks)
        fits.append((missed, beta.coefficients))
    missed, coefficients = min(fits, key=lambda fit: fit[0])
    if 1 - missed < LEAST_EXPLAINED:
        return None
    predicted = layout.survey.matrix @ coefficients
    classes = int(np.clip(len(values) // RESPONDENTS_PER_CLASS, 2, MOST_CLASSES))
    variable = number_variable("the predicted amount", predicted[is_amount], True, classes)
    return Index(layout, coefficients, replace(variable, survey=variable.code(predicted)))


def _ranks(values: Floats) -> Floats:
    ordered = np.sort(values)
    return (np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right")) / 2
