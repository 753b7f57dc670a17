"""The matrix of co-residents by five-year age, to 75 and over."""

import numpy as np


def shares(homes, ages):
    _, home = np.unique(homes, return_inverse=True)
    members = np.zeros((home.max() + 1, 16))
    np.add.at(members, (home, (np.asarray(ages) // 5).clip(0, 15)), 1)
    pairs = members.T @ members - np.diag(members.sum(axis=0))
    return pairs / pairs.sum()


def distance(one, other):
    """The total variation distance. Each is a pair of everyone's homes and ages."""
    return abs(shares(*one) - shares(*other)).sum() / 2
