"""The generalised Pareto distribution, fitted to weighted excesses over a threshold."""

from typing import NamedTuple

import numpy as np

from popsmith.core.arrays import Floats

# The formulas divide by the shape; one this small is an exponential tail for any purpose.
LEAST_SHAPE = 1e-6


class Pareto(NamedTuple):
    scale: float
    shape: float

    def beyond(self, excess: float) -> "Pareto":
        """The distribution of what lies above a higher threshold."""
        return Pareto(self.scale + self.shape * excess, self.shape)

    def mass_below(self, excess: float) -> float:
        return float(1 - max(1 + self.shape * excess / self.scale, 0.0) ** (-1 / self.shape))


def fit_pareto(excesses: Floats, weights: Floats, estimator: str) -> Pareto:
    """`excesses` are sorted, positive and not all equal."""
    shares = weights / weights.sum()
    mean = float(np.sum(shares * excesses))
    if estimator == "pwm":
        surviving = 1 - np.cumsum(shares) + shares / 2
        moment = float(np.sum(shares * excesses * surviving))
        shape = 2 - mean / (mean - 2 * moment)
    else:
        shape = 0.5 * (1 - mean**2 / float(np.sum(shares * (excesses - mean) ** 2)))
    fitted = Pareto(mean * (1 - shape), shape)
    if estimator == "mle":
        fitted = _most_likely(excesses / mean, shares)
        fitted = Pareto(fitted.scale * mean, fitted.shape)
    return fitted if abs(fitted.shape) > LEAST_SHAPE else Pareto(fitted.scale, LEAST_SHAPE)


def _most_likely(excesses: Floats, shares: Floats) -> Pareto:
    from scipy.optimize import minimize
    from scipy.stats import genpareto

    def loss(point: Floats) -> float:
        density = genpareto.logpdf(excesses, point[1], scale=np.exp(point[0]))
        return float(min(-np.sum(shares * density), 1e100))

    # Below a shape of -1 the likelihood has no maximum.
    best = minimize(
        loss,
        [0.0, 0.1],
        method="Nelder-Mead",
        bounds=[(None, None), (-1, None)],
        options={"xatol": 1e-7, "fatol": 1e-12},
    )
    return Pareto(float(np.exp(best.x[0])), float(best.x[1]))
