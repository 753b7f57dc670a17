"""Class probabilities from a tree, a random forest or gradient boosting."""

from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from popsmith.core.arrays import Floats, Ints
from popsmith.simulate.sample import Sample


@dataclass(frozen=True)
class Trees:
    trees: int = 100
    min_leaf: int = 20
    max_depth: int | None = None
    learning_rate: float = 0.1


def tree_features(sample: Sample) -> tuple[Floats, Floats]:
    """For the survey's rows and for the cells: a quantity's rank, and a column per category."""
    columns = [np.zeros((len(sample.weight) + sample.n_cells, 1))]
    forms = {index: form for term in sample.terms for index, form in term}
    for index, form in forms.items():
        variable = sample.variables[index]
        codes = np.concatenate([variable.survey, variable.cells])[:, None]
        is_ordered = variable.is_quantity if form == "auto" else form != "factor"
        columns.append(codes if is_ordered else codes == np.unique(variable.survey))
    features = np.hstack(columns, dtype=float)
    return features[: len(sample.weight)], features[len(sample.weight) :]


def tree_probabilities(
    method: str,
    sample: Sample,
    features: Floats,
    rows: Ints,
    wanted: Floats,
    options: Trees,
    seed: int,
) -> tuple[Ints, Floats]:
    """The outcomes among `rows`, and their probabilities for the features in `wanted`.

    Leaf sizes and the bootstrap count respondents, so grouped rows are spelt out again.
    """
    from sklearn.ensemble import HistGradientBoostingClassifier, RandomForestClassifier
    from sklearn.tree import DecisionTreeClassifier

    shared = {
        "min_samples_leaf": options.min_leaf,
        "max_depth": options.max_depth,
        "random_state": seed,
    }
    if method == "tree":
        model = DecisionTreeClassifier(**shared)
    elif method == "forest":
        # With few features per split and large leaves, a forest would flatten strong effects.
        model = RandomForestClassifier(options.trees, max_features=0.5, **shared)
    else:
        model = HistGradientBoostingClassifier(
            max_iter=options.trees,
            learning_rate=options.learning_rate,
            l2_regularization=1.0,
            early_stopping=False,
            **shared | {"max_depth": options.max_depth or 3},
        )
    each = np.repeat(rows, sample.rows[rows].astype(np.int64))
    weights = (sample.relative_weight / sample.rows)[each]
    # Boosting's threads wait for each other, which takes many times as long beside DuckDB's.
    with threadpool_limits(1):
        model.fit(features[each], sample.outcome[each], sample_weight=weights)
        return model.classes_, model.predict_proba(wanted)
