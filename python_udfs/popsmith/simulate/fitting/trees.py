"""Class probabilities from a tree, a random forest or gradient boosting."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from popsmith.core.arrays import Floats, Ints
from popsmith.simulate.fitting.sample import Cells, Sample

LEAVES_FOR_OWN_MODEL = 50


@dataclass(frozen=True)
class Trees:
    trees: int = 100
    min_leaf: int = 20
    max_depth: int | None = None
    learning_rate: float = 0.1


class GroupedTrees:
    """A large group has a model of its own. The others share one, which can split on `by`."""

    def __init__(
        self, sample: Sample, n_outcomes: int, method: str, options: Trees, seed: int
    ) -> None:
        self._sample, self._n_outcomes = sample, n_outcomes
        forms = dict.fromkeys(sample.by, "factor")
        forms |= {index: form for term in sample.terms for index, form in term}
        self._levels = {
            index: None if _is_ordered(sample, index, form) else np.unique(sample.cells[index])
            for index, form in forms.items()
        }
        features = self._features(sample.cells, len(sample.weight))

        def fit(rows: Ints | slice) -> Any:
            weights = sample.relative_weight[rows]
            model = _model(method, options, seed)
            # Boosting's threads wait for each other, which is slow beside DuckDB's.
            with threadpool_limits(1, "openmp"):
                return model.fit(features[rows], sample.outcome[rows], sample_weight=weights)

        self._shared = fit(slice(None))
        self._own = {
            group: fit(rows)
            for group, rows in sample.groups.items()
            if LEAVES_FOR_OWN_MODEL * options.min_leaf <= len(rows) < len(sample.weight)
            and len(np.unique(sample.outcome[rows])) > 1
        }

    def predict(self, cells: Cells, n_cells: int) -> Floats:
        features = self._features(cells, n_cells)
        probabilities = np.zeros((n_cells, self._n_outcomes))
        for group, own in self._sample.grouped(cells, n_cells).items():
            is_known = np.full(len(own), group in self._own)
            for index, levels in self._levels.items() if group in self._own else ():
                if levels is not None:
                    seen = self._sample.cells[index][self._sample.groups[group]]
                    is_known &= np.isin(cells[index][own], seen)
            for model, chosen in ((self._own.get(group), is_known), (self._shared, ~is_known)):
                if model is not None and chosen.any():
                    with threadpool_limits(1, "openmp"):
                        predicted = model.predict_proba(features[own[chosen]])
                    probabilities[np.ix_(own[chosen], model.classes_)] = predicted
        return probabilities

    def _features(self, cells: Cells, n_cells: int) -> Floats:
        """A quantity's rank, and a column per category."""
        columns = [
            cells[index][:, None] if levels is None else cells[index][:, None] == levels
            for index, levels in self._levels.items()
        ]
        return np.hstack([np.zeros((n_cells, 1)), *columns], dtype=np.float32)


def _is_ordered(sample: Sample, index: int, form: str) -> bool:
    return sample.variables[index].is_quantity if form == "auto" else form != "factor"


def _model(method: str, options: Trees, seed: int) -> Any:
    from sklearn.ensemble import HistGradientBoostingClassifier, RandomForestClassifier
    from sklearn.tree import DecisionTreeClassifier

    shared = {
        "min_samples_leaf": options.min_leaf,
        "max_depth": options.max_depth,
        "random_state": seed,
    }
    if method == "tree":
        return DecisionTreeClassifier(**shared)
    if method == "forest":
        # With few features per split and large leaves, a forest would flatten strong effects.
        return RandomForestClassifier(options.trees, max_features=0.5, **shared)
    return HistGradientBoostingClassifier(
        max_iter=options.trees,
        learning_rate=options.learning_rate,
        l2_regularization=1.0,
        early_stopping=False,
        **shared | {"max_depth": options.max_depth or 3},
    )
