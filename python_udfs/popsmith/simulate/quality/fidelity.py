"""Distances between the survey and a population, each beside the distance that chance gives."""

from collections.abc import Iterator
from itertools import combinations_with_replacement

import numpy as np
from scipy import sparse

from popsmith.core.arrays import Bools, Floats, Ints, sums_by
from popsmith.simulate.quality.sides import Sides

# A distance is well beyond noise at this many times the noise, and so much more.
TIMES_NOISE, MARGIN = 2, 0.02
CLASSES_BETWEEN_MEMBERS = 5
MOST_CELLS_COUNTED = 100_000
LEAST_FOR_CLASSIFIER, MOST_FOR_CLASSIFIER = 100, 4000
Measures = dict[str, str | float | bool | None]


def distances(sides: Sides) -> Iterator[Measures]:
    """For each column, each pair, and each column between the members of a household."""
    is_shared = {name: sides.is_shared(name) for name in sides.classes}
    variance = {True: _variance(sides, sides.household), False: _variance(sides, None)}
    for first, second in combinations_with_replacement(sides.classes, 2):
        cells = sides.classes[first] * (sides.classes[second].max() + 1) + sides.classes[second]
        if cells.max() > MOST_CELLS_COUNTED:
            cells = np.unique(cells, return_inverse=True)[1]
        shares = sums_by(2 * cells + sides.in_survey, sides.weight, 2 * cells.max() + 2)
        found = _compared(
            shares[::2], shares[1::2], variance[is_shared[first] and is_shared[second]]
        )
        if first == second and first in sides.numbers:
            found["kolmogorov_smirnov"] = _largest_gap(sides, sides.numbers[first])
        yield found | {"variable": first, "other_variable": None if first == second else second}

    has_company = sides.sizes > 1
    if len(np.unique(sides.in_survey[has_company])) == 2:
        for name in (name for name in sides.classes if not is_shared[name]):
            both: Measures = {"variable": name, "other_variable": f"{name} of another member"}
            yield _between_members(sides, name, has_company) | both


def _variance(sides: Sides, units: Ints | None, rows: Bools | slice = slice(None)) -> float:
    """1 / n of each side, added up, where n is Kish's effective number of rows or of `units`."""
    weight, in_survey = sides.weight[rows], sides.in_survey[rows]
    weight = weight / np.bincount(in_survey, weight)[in_survey * 1]
    return float(np.sum((weight if units is None else np.bincount(units[rows], weight)) ** 2))


def _compared(population: Floats, survey: Floats, variance: float) -> Measures:
    distance, shares = np.abs(population - survey).sum() / 2, (population + survey) / 2
    # Half the mean absolute differences of two independent samples, in the normal approximation.
    noise = min(np.sqrt(shares * (1 - shares).clip(0) * variance / (2 * np.pi)).sum(), 1)
    return {
        "total_variation": distance,
        "hellinger": np.sqrt(np.sum((np.sqrt(population) - np.sqrt(survey)) ** 2) / 2),
        "noise": noise,
        "is_beyond_noise": bool(distance > TIMES_NOISE * noise + MARGIN),
    }


def _largest_gap(sides: Sides, values: Floats) -> float | None:
    is_known = ~np.isnan(values)
    distinct, rank = np.unique(values[is_known], return_inverse=True)
    weights = np.bincount(
        2 * rank + sides.in_survey[is_known], sides.weight[is_known], 2 * len(distinct)
    )
    below = np.cumsum(weights.reshape(-1, 2), axis=0)
    if not len(below) or not below[-1].all():
        return None
    return float(np.abs(np.diff(below / below[-1])).max())


def _between_members(sides: Sides, name: str, has_company: Bools) -> Measures:
    """Each person is paired with every other member, and counts once in all."""
    tables, likeness, codes = [], [], sides.classes[name]
    if name in sides.numbers:
        # In deciles, the noise of so many cells would hide a lost correlation.
        shares = np.bincount(codes, sides.weight * sides.in_survey)
        codes = ((np.cumsum(shares) - shares / 2) * CLASSES_BETWEEN_MEMBERS).astype(np.int64)[codes]
    for in_survey in (False, True):
        rows = has_company & (sides.in_survey == in_survey)
        household, weight = sides.household[rows], sides.weight[rows] / (sides.sizes[rows] - 1)
        shape, places = (sides.household[-1] + 1, codes.max() + 1), (household, codes[rows])
        weighted, plain = (
            sparse.csr_array((own, places), shape) for own in (weight, np.ones(len(weight)))
        )
        pairs = weighted.T @ plain - sparse.diags_array(weighted.sum(axis=0))
        tables.append(pairs / pairs.sum())
        if name in sides.numbers:
            likeness.append(_correlation(sides.numbers[name][rows], household, weight))
        else:
            likeness.append(float(tables[-1].diagonal().sum()))
    cells = (abs(tables[0]) + abs(tables[1])).nonzero()
    population, survey = (np.asarray(sparse.csr_array(table)[cells]).clip(0) for table in tables)
    # A pair is counted both ways, so there are half as many free cells.
    variance = _variance(sides, sides.household, has_company) / 2
    return _compared(population, survey, variance) | dict(
        zip(("population_likeness", "survey_likeness"), likeness, strict=True)
    )


def _correlation(values: Floats, household: Ints, weight: Floats) -> float | None:
    """Between two members who both have a value."""
    is_known = np.isfinite(values)
    values, household, weight = values[is_known], household[is_known], weight[is_known]
    pairs = weight * (np.bincount(household)[household] - 1)
    if not pairs.any():
        return None
    values = values - pairs @ values / pairs.sum()
    others, spread = np.bincount(household, values)[household] - values, pairs @ values**2
    return float(weight @ (values * others) / spread) if spread > 0 else None


def classifier_score(sides: Sides) -> float | None:
    """The area under the ROC curve of boosted trees that tell the sides apart; 0.5 is chance."""
    n_rows = min(*np.bincount(sides.in_survey), MOST_FOR_CLASSIFIER)
    if n_rows < LEAST_FOR_CLASSIFIER or not sides.classes:
        return None
    from sklearn.ensemble import HistGradientBoostingClassifier
    from threadpoolctl import threadpool_limits

    rng, chosen = np.random.default_rng(0), []
    for side in (~sides.in_survey, sides.in_survey):
        chosen.append(np.sort(rng.choice(np.flatnonzero(side), n_rows, replace=False)))
    rows = np.concatenate(chosen)
    features = np.column_stack(
        [sides.numbers.get(n, own)[rows] for n, own in sides.classes.items()]
    )
    features = np.nan_to_num(features.clip(-1e300, 1e300), nan=-1e301)
    in_survey, weight = sides.in_survey[rows], sides.weight[rows]
    weight = weight * n_rows / np.bincount(in_survey, weight)[in_survey * 1]
    # Members are alike, so a household is never on both sides of the split.
    is_first = rng.random(sides.household[-1] + 1)[sides.household[rows]] < 0.5
    if len(np.unique(2 * is_first + in_survey)) < 4:
        return None
    scores = np.empty(len(rows))
    for half in (is_first, ~is_first):
        model = HistGradientBoostingClassifier(
            max_iter=25, learning_rate=0.25, max_leaf_nodes=16, early_stopping=False
        )
        # The limit reaches only libraries that are loaded, so it comes after the import.
        with threadpool_limits(1, "openmp"):
            model.fit(features[half], in_survey[half], sample_weight=weight[half])
            scores[~half] = model.decision_function(features[~half])
    rank = np.unique(scores, return_inverse=True)[1]
    population, survey = (
        np.bincount(rank, weight * side) / n_rows for side in (~in_survey, in_survey)
    )
    return float(survey @ (np.cumsum(population) - population / 2))
