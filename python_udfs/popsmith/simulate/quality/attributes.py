"""How often the population lets an intruder guess a respondent's other answers from their keys."""

import numpy as np

from popsmith.core.arrays import Floats, Ints
from popsmith.simulate.fitting.sample import combined
from popsmith.simulate.quality.sides import Sides


def most_exposed(sides: Sides, keys: list[str]) -> tuple[str | None, float | None, float | None]:
    """The column whose chance of a right guess is furthest above its baseline, with both.

    The intruder takes the answer of a random row with the respondent's keys, or of any row if there
    is none. For the baseline, the rows are the other respondents: what those show is no secret.
    """
    exact = [
        np.unique(sides.numbers.get(name, sides.classes[name]), return_inverse=True)[1]
        for name in keys
    ]
    cell = np.unique(combined(exact, len(sides.weight)), return_inverse=True)[1]
    found = []
    for name, answer in sides.classes.items():
        if name not in keys and len(np.unique(sides.in_survey)) == 2:
            chance = _right_guesses(sides, cell, answer, sides.weight * ~sides.in_survey)
            baseline = _right_guesses(sides, cell, answer, sides.weight * sides.in_survey)
            found.append((round(chance - baseline, 9), name, chance, baseline))
    return max(found)[1:] if found else (None, None, None)


def _right_guesses(sides: Sides, cell: Ints, answer: Ints, weight: Floats) -> float:
    both = np.unique(combined([cell, answer], len(cell)), return_inverse=True)[1]

    def others(groups: Ints) -> Floats:
        return (np.bincount(groups, weight)[groups] - weight)[sides.in_survey]

    alike, everyone = others(cell), others(np.zeros_like(cell)).clip(1e-300)
    chance = np.divide(others(both), alike, out=others(answer) / everyone, where=alike > 1e-14)
    return float(chance.mean())
