"""Weighted multinomial, linear and Poisson regression, with a ridge penalty toward a prior.

A stratum's prior is the whole survey's fit. A level that the stratum lacks therefore keeps the
whole survey's coefficient, and perfect separation leaves coefficients finite.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg
from scipy.special import log_softmax, softmax

from popsmith.core.arrays import Floats
from popsmith.simulate.design import Design

# The intercept is as good as free, so that fitted totals equal the survey's.
INTERCEPT_PENALTY = 1e-6
# Newton's method stops when a step promises less than this gain in log likelihood.
TOLERANCE = 1e-8


@dataclass(frozen=True)
class Ridge:
    penalty: float
    max_iterations: int = 100

    def by_column(self, design: Design) -> Floats:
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
    transposed, penalty = matrix.T, ridge.by_column(design)[:, None]
    centre = np.zeros((design.width, counts.shape[1])) if prior is None else prior
    shape, size = centre.shape, centre.size

    def loss(beta: Floats) -> float:
        likelihood = np.sum(counts * log_softmax(matrix @ beta, axis=1))
        return float(0.5 * np.sum(penalty * (beta - centre) ** 2) - likelihood)

    def newton_step(beta: Floats) -> tuple[Floats, Floats]:
        shares = softmax(matrix @ beta, axis=1)
        expected = totals * shares
        gradient = transposed @ (expected - counts) + penalty * (beta - centre)
        # The whole Hessian is too large to factorise; each class's own block preconditions it.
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

    return _minimise(loss, newton_step, centre, ridge)


def fit_linear(
    design: Design, values: Floats, weights: Floats, prior: Floats | None, ridge: Ridge
) -> Fit:
    centre = np.zeros(design.width) if prior is None else prior
    gram = design.grams(weights[:, None])[0] + np.diag(ridge.by_column(design))
    moments = design.matrix.T @ (weights * (values - design.matrix @ centre))
    return Fit(centre + np.linalg.solve(gram, moments))


def fit_poisson(
    design: Design, values: Floats, weights: Floats, prior: Floats | None, ridge: Ridge
) -> Fit:
    matrix, penalty = design.matrix, ridge.by_column(design)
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
        if promised < TOLERANCE + 1e-13 * abs(current):
            return Fit(beta + step)
        length = 1.0
        while (reached := loss(beta + length * step)) > current - 1e-4 * length * promised:
            length /= 2
            if length < 1e-12:
                return Fit(beta, converged=False)
        beta, current = beta + length * step, reached
    return Fit(beta, converged=False)
