"""Decides who on a heap moves where, from how other variables differ between its neighbours."""

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestClassifier

from popsmith.core.arrays import Bools, Floats, Ints
from popsmith.heaping.histogram import Outflow

TREES = 30
LEAST_ROWS_PER_LEAF = 5
BALANCING_ROUNDS = 50


def features(labels: np.ndarray) -> Floats:
    """Text by row and variable, as numbers where it all is, and else as one column per category."""
    columns = []
    for _, column in pd.DataFrame(labels).items():
        numbers = pd.to_numeric(column, errors="coerce")
        if numbers.count() == column.count():
            columns.append(numbers.to_numpy(float)[:, None])
        else:
            columns.append(pd.get_dummies(column, dummy_na=True).to_numpy(float))
    return np.hstack(columns)


def destination_chances(
    outflow: Outflow,
    table: Floats,
    positions: Ints,
    weights: Floats,
    is_mover: Bools,
    allowed: Bools,
) -> Floats:
    """mover x (each destination, then staying). `allowed` is mover x destination.

    A forest gives the chance of reporting each value in the window. Of those who report the heap,
    the share that really has a value follows how common that value is among people like them.
    """
    near = np.isin(positions, [outflow.heap, *outflow.destinations]) & (weights > 0)
    _, first, cell = np.unique(
        np.column_stack((np.nan_to_num(table[near], nan=np.inf), positions[near])),
        axis=0,
        return_index=True,
        return_inverse=True,
    )
    forest = RandomForestClassifier(
        TREES,
        # Rows are grouped, so a bootstrap would drop whole groups.
        bootstrap=False,
        max_features=0.7,
        min_weight_fraction_leaf=min(0.5, LEAST_ROWS_PER_LEAF / weights[near].sum()),
        random_state=0,
    ).fit(table[near][first], positions[near][first], np.bincount(cell, weights[near]))
    reported = dict(zip(forest.classes_, forest.predict_proba(table[is_mover]).T, strict=True))

    at_heap, mover_weights = np.maximum(reported[outflow.heap], 1e-9), weights[is_mover]
    columns = []
    for destination, amount in zip(outflow.destinations, outflow.amounts, strict=True):
        if destination in reported and destination != outflow.heap:
            scale = amount / weights[near & (positions == destination)].sum()
            columns.append(scale * reported[destination] / at_heap)
        else:
            columns.append(np.full(len(at_heap), amount / mover_weights.sum()))
    chances = np.column_stack((*columns, np.maximum(1 - np.sum(columns, axis=0), 1e-9)))
    chances[:, :-1] *= allowed

    wanted = np.append(outflow.amounts, max(mover_weights.sum() - outflow.amounts.sum(), 0))
    for _ in range(BALANCING_ROUNDS):
        chances /= chances.sum(axis=1, keepdims=True)
        chances *= (wanted + 1e-9) / (np.sum(mover_weights[:, None] * chances, axis=0) + 1e-9)
    return chances / chances.sum(axis=1, keepdims=True)
