"""The calibration functions of Deville and Särndal (1992).

Each turns u, the sum of a class's multipliers, into its g-weight and that weight's derivative.
"""

from collections.abc import Callable

import numpy as np

from popsmith.core.arrays import Floats

Distance = Callable[[Floats], tuple[Floats, Floats]]
# Keeps a trial step that is far too long finite, so that the line search can shorten it.
LARGEST_EXPONENT = 200.0


def linear(u: Floats) -> tuple[Floats, Floats]:
    return 1 + u, np.ones_like(u)


def raking(u: Floats) -> tuple[Floats, Floats]:
    g = np.exp(np.minimum(u, LARGEST_EXPONENT))
    return g, g


def logit(low: float, high: float) -> Distance:
    """g-weights strictly between `low` and `high`, which lie on either side of 1."""
    steepness = (high - low) / ((1 - low) * (high - 1))
    offset = np.log((1 - low) / (high - 1))

    def distance(u: Floats) -> tuple[Floats, Floats]:
        share = (1 + np.tanh((steepness * u + offset) / 2)) / 2
        return low + (high - low) * share, (high - low) * steepness * share * (1 - share)

    return distance
