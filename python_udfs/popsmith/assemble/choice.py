"""Draws that the other modules share."""

import numpy as np

from popsmith.core.arrays import Floats, Ints
from popsmith.core.compiling import subroutine


@subroutine
def weighted_choice(weights: Floats, rng: np.random.Generator) -> int:
    """An index in proportion to its weight, or -1 if all are 0."""
    remaining, chosen = rng.random() * weights.sum(), -1
    for index in range(len(weights)):
        if weights[index] > 0:
            chosen = index
            remaining -= weights[index]
            if remaining < 0:
                break
    return chosen


def capped_quotas(people: Ints, shares: Floats, total: int, rng: np.random.Generator) -> Ints:
    """Splits `total` in proportion to people times share, giving no cell more than its people."""
    # Cells with share 0 are used only once the others are full.
    weights, is_full = people * np.maximum(shares, 1e-12), np.zeros(len(people), bool)
    real = people.astype(float)
    while not is_full.all():
        scale = (total - people[is_full].sum()) / weights[~is_full].sum()
        real = np.where(is_full, people, weights * scale)
        if not (real > people).any():
            break
        is_full |= real > people
    ends = np.floor(np.minimum(real, people).cumsum() + rng.uniform(1e-6, 1 - 1e-6))
    return np.diff(ends, prepend=0).astype(np.int64)
