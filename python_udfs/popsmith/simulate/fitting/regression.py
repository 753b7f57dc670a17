"""Weighted multinomial, linear and Poisson regression, with a ridge penalty toward a prior.

A stratum's prior is the whole survey's fit, and holds a coefficient the more firmly the fewer of
its respondents that rests on. A small stratum is therefore not memorised.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg
from scipy.special import log_softmax, softmax

from popsmith.core.arrays import Floats
from popsmith.simulate.fitting.design import Design

# The intercept is as good as free, so that fitted totals equal the survey's.
INTERCEPT_PENALTY = 1e-6
# With fewer of a stratum's respondents than this, a coefficient's penalty grows by their cube.
ENOUGH_RESPONDENTS = 30
STEPS_PER_PRECONDITIONER = 3


@dataclass(frozen=True)
class Ridge:
    penalty: float
    max_iterations: int = 100
    # Newton's method takes a last step when that promises less than this gain in log likelihood.
    tolerance: float = 1e-8

    def by_column(self, design: Design, prior: Floats | None) -> Floats:
        if prior is not None:
            respondents = np.bincount(design.columns.ravel(), np.abs(design.values).ravel())
            return self.penalty * (ENOUGH_RESPONDENTS / respondents.clip(1)).clip(1) ** 3
        return np.append(
            min(INTERCEPT_PENALTY, self.penalty), np.full(design.width - 1, self.penalty)
        )


@dataclass(frozen=True)
class Fit:
    coefficients: Floats
    converged: bool = True


def fit_multinomial(design: Design, counts: Floats, prior: Floats | None, ridge: Ridge) -> Fit:
    """`counts` is row x class; the coefficients are column x class."""
    matrix, totals = design.matrix, counts.sum(axis=1, keepdims=True)
    transposed, penalty = matrix.T, ridge.by_column(design, prior)[:, None]
    centre = np.zeros((design.width, counts.shape[1])) if prior is None else prior
    shape, size, start = centre.shape, centre.size, centre.copy()
    if prior is None:
        start[0] = np.log(counts.sum(axis=0) + 1e-9)
        start[0] -= start[0].mean()
    blocks: Any = None
    steps = count()

    def loss(beta: Floats) -> float:
        likelihood = np.sum(counts * log_softmax(matrix @ beta, axis=1))
        return float(0.5 * np.sum(penalty * (beta - centre) ** 2) - likelihood)

    def newton_step(beta: Floats) -> tuple[Floats, Floats]:
        nonlocal blocks
        shares = softmax(matrix @ beta, axis=1)
        expected = totals * shares
        gradient = transposed @ (expected - counts) + penalty * (beta - centre)
        # The whole Hessian is too large to factorise; each class's own block preconditions it.
        if next(steps) % STEPS_PER_PRECONDITIONER == 0:
            blocks = np.linalg.inv(design.grams(expected) + np.diag(penalty[:, 0]))

        def curvature(flat: Floats) -> Floats:
            change = matrix @ flat.reshape(shape)
            change -= np.einsum("rk,rk->r", shares, change)[:, None]
            return (transposed @ (expected * change) + penalty * flat.reshape(shape)).ravel()

        def precondition(flat: Floats) -> Floats:
            by_class = blocks @ flat.reshape(shape).T[:, :, None]
            # A change common to all classes moves no share, and would only slow the solve.
            return (by_class - by_class.mean(axis=0)).T.ravel()

        step, _ = cg(
            LinearOperator((size, size), curvature, dtype=float),
            -gradient.ravel(),
            rtol=0.03,
            maxiter=100,
            M=LinearOperator((size, size), precondition, dtype=float),
        )
        return gradient, step.reshape(shape)

    return _minimise(loss, newton_step, start, ridge)


def fit_linear(
    design: Design, values: Floats, weights: Floats, prior: Floats | None, ridge: Ridge
) -> Fit:
    centre = np.zeros(design.width) if prior is None else prior
    gram = design.grams(weights[:, None])[0] + np.diag(ridge.by_column(design, prior))
    moments = design.matrix.T @ (weights * (values - design.matrix @ centre))
    return Fit(centre + np.linalg.solve(gram, moments))


def fit_poisson(
    design: Design, values: Floats, weights: Floats, prior: Floats | None, ridge: Ridge
) -> Fit:
    matrix, penalty = design.matrix, ridge.by_column(design, prior)
    centre = np.zeros(design.width) if prior is None else prior

    def loss(beta: Floats) -> float:
        log_mean = np.minimum(matrix @ beta, 500)
        likelihood = np.sum(weights * (values * log_mean - np.exp(log_mean)))
        return float(0.5 * np.sum(penalty * (beta - centre) ** 2) - likelihood)

    def newton_step(beta: Floats) -> tuple[Floats, Floats]:
        mean = np.exp(matrix @ beta)
        gradient = matrix.T @ (weights * (mean - values)) + penalty * (beta - centre)
        hessian = design.grams((weights * mean)[:, None])[0] + np.diag(penalty)
        return gradient, -np.linalg.solve(hessian, gradient)

    return _minimise(loss, newton_step, centre, ridge)


def _minimise(
    loss: Callable[[Floats], float],
    newton_step: Callable[[Floats], tuple[Floats, Floats]],
    start: Floats,
    ridge: Ridge,
) -> Fit:
    beta, current = start, loss(start)
    for _ in range(ridge.max_iterations):
        gradient, step = newton_step(beta)
        promised = -float(np.sum(gradient * step))
        if promised < ridge.tolerance + 1e-13 * abs(current):
            return Fit(beta + step)
        length = 1.0
        while (reached := loss(beta + length * step)) > current - 1e-4 * length * promised:
            length /= 2
            if length < 1e-12:
                return Fit(beta, converged=False)
        beta, current = beta + length * step, reached
    return Fit(beta, converged=False)
