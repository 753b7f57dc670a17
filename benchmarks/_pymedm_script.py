"""Runs in pymedm's own environment: DATA_FOLDER RESULT.npy [TABLE_TO_LEAVE_OUT ...].

Saves the real weights as survey household x block group, both in the order of their files.
"""

import sys

import numpy as np
import pandas as pd
from pymedm import PMEDM

folder, result, *left_out = sys.argv[1:]


def read(name: str) -> pd.DataFrame:
    table = pd.read_csv(f"{folder}/{name}.csv.gz", index_col=0, converters={0: str})
    return table[[column for column in table if column.split("_")[0] not in left_out]]


survey = read("households").astype(float)
weights = survey.pop("weight").to_numpy()
tables = map(read, ("tracts", "block_groups", "tract_errors", "block_group_errors"))
model = PMEDM(2019, survey.index, weights, survey, *tables)
model.solve()
np.save(result, np.asarray(model.almat))
