"""Finds where an outcome is certain, such as an empty work status at every age under 16."""

from dataclasses import replace

import numpy as np

from popsmith.core.arrays import Bools
from popsmith.simulate.sample import EMPTY, Sample, Variable

# Respondents who all give one answer make a rule if luck would do that less often than this.
CHANCE = 1e-4


def certain_levels(variable: Variable, is_outcome: Bools, sample: Sample) -> Bools:
    """By level: whether all its respondents have the outcome, and too many to be luck.

    Neighbouring values of a quantity count together, and cover the unseen values between them.
    """
    with_it = np.bincount(variable.survey, sample.rows * is_outcome, variable.n_levels)
    without = np.bincount(variable.survey, sample.rows * ~is_outcome, variable.n_levels)
    share = with_it.sum() / sample.rows.sum()
    is_pure = without == 0
    if variable.is_quantity:
        runs = np.cumsum(~is_pure) + 1
        runs[EMPTY] = 0
        with_it = np.bincount(runs, with_it * is_pure)[runs]
    return is_pure & (share**with_it < CHANCE)


def not_applicable(sample: Sample, empty_outcome: int) -> tuple[Bools, Bools]:
    """The survey rows, and the cells, where some predictor says that the outcome is empty."""
    rows, cells = np.zeros(len(sample.weight), bool), np.zeros(sample.n_cells, bool)
    is_empty = sample.outcome == empty_outcome
    if is_empty.any() and not is_empty.all():
        for variable in (sample.variables[index] for index in (*sample.by, *sample.predictors)):
            levels = certain_levels(variable, is_empty, sample)
            rows |= levels[variable.survey]
            cells |= levels[variable.cells]
    return rows, cells


def hot_deck(sample: Sample, rng: np.random.Generator) -> Sample:
    """Fills each empty predictor from a respondent of the same group, drawn by weight."""
    sample = sample.ungrouped()
    groups, _ = sample.combinations(sample.by)
    variables = list(sample.variables)
    for index in sample.predictors:
        codes = variables[index].survey.copy()
        is_known = codes != EMPTY
        for group in np.unique(groups[~is_known]) if is_known.any() else []:
            near = is_known & (groups == group)
            donors = np.flatnonzero(near if near.any() else is_known)
            takers = np.flatnonzero(~is_known & (groups == group))
            odds = sample.weight[donors] / sample.weight[donors].sum()
            codes[takers] = codes[rng.choice(donors, len(takers), p=odds)]
        variables[index] = replace(variables[index], survey=codes)
    return replace(sample, variables=variables)
