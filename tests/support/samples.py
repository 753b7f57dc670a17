"""Builds what the simulate route's models take, from DataFrames."""

import numpy as np
import pandas as pd

from popsmith.simulate.fitting.probabilities import fit_classifier
from popsmith.simulate.fitting.sample import Sample, label_variable, number_variable
from popsmith.simulate.notes import Notes


def sample_of(survey, wanted, columns, by=(), terms=None):
    """The sample, and the cells of `wanted`. `survey` may have `outcome`, `value` and `weight`."""
    variables, cells = [], []
    for name in columns:
        both = pd.concat([survey[name], wanted[name]])
        if pd.api.types.is_numeric_dtype(both):
            values = both.to_numpy(float)
            variable = number_variable(name, values[: len(survey)], survey[name].nunique() > 12)
        else:
            codes, labels = pd.factorize(both, sort=True)
            values = np.where(codes < 0, np.nan, codes)
            variable = label_variable(name, values[: len(survey)], list(labels))
        variables.append(variable)
        cells.append(variable.code(values[len(survey) :]))

    def numbers(name, default):
        return np.asarray(survey.get(name, np.full(len(survey), default)))

    terms = [[(index, "auto")] for index in range(len(columns))] if terms is None else terms
    given = numbers("outcome", 0), numbers("value", 0.0), numbers("weight", 1.0)
    return Sample(variables, list(by), terms, *given), cells


def predicted(sample, cells, n_outcomes, method, notes=None):
    odds = fit_classifier(sample, n_outcomes, method, notes or Notes())(cells, len(cells[0]))
    return odds / odds.sum(axis=1, keepdims=True)
