"""Builds what the simulate route's models take, from DataFrames."""

import numpy as np
import pandas as pd

from popsmith.simulate.sample import Sample, encode


def sample_of(survey, cells, columns, by=(), terms=None):
    """`survey` may have `outcome`, `value` and `weight`. By default each column is a term."""

    def labels(column):
        return np.array([None if pd.isna(value) else str(value) for value in column], object)

    def numbers(name, default):
        return np.asarray(survey.get(name, np.full(len(survey), default)))

    variables = [
        encode(
            name,
            labels(survey[name]),
            labels(cells[name]),
            pd.api.types.is_numeric_dtype(survey[name]),
        )
        for name in columns
    ]
    return Sample(
        variables,
        list(by),
        [[(index, "auto")] for index in range(len(columns))] if terms is None else terms,
        numbers("outcome", 0),
        numbers("value", 0.0),
        numbers("weight", 1.0),
        np.ones(len(survey)),
        len(cells),
    )
