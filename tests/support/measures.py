"""Measures that tests work out for themselves, with pandas."""

import numpy as np
import pandas as pd


def distance(first, second):
    """The total variation distance between two samples, each of values or of rows."""
    first, second = (
        pd.DataFrame(np.asarray(sample)).value_counts(normalize=True, dropna=False)
        for sample in (first, second)
    )
    return first.sub(second, fill_value=0).abs().sum() / 2
