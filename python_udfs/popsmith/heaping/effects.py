"""Random effects whose variances are learnt while they are fitted, and designs for them."""

from dataclasses import dataclass

import numpy as np

from popsmith.core.arrays import Floats, Ints

BELIEF = 0.5  # how many observations an effect's usual size is worth
TAIL_FREEDOM = 3.0  # of the t distribution of effects with outliers


@dataclass(frozen=True)
class Effect:
    """Coefficients with one variance, for the columns of `design`. They add to a model's `part`."""

    part: str
    design: Floats
    usual_sd: float
    first_sd: float | None = None  # to start from, if not the usual
    is_learnt: bool = True
    has_outliers: bool = False


class Effects:
    """The state of a fit: the coefficients and variances of named effects."""

    def __init__(self, effects: dict[str, Effect]) -> None:
        self._names, own = list(effects), effects.values()
        self._effect = np.repeat(np.arange(len(own)), [e.design.shape[1] for e in own])
        self._parts = np.array([e.part for e in own])[self._effect]
        self._designs = {
            part: np.hstack([e.design for e in own if e.part == part])
            for part in dict.fromkeys(e.part for e in own)
        }
        self._columns = {part: np.flatnonzero(self._parts == part) for part in self._designs}
        self._usual = np.array([e.usual_sd**2 for e in own])[self._effect]
        self._variance = np.array([(e.first_sd or e.usual_sd) ** 2 for e in own])[self._effect]
        self._is_learnt = np.array([e.is_learnt for e in own])[self._effect]
        self._has_outliers = np.array([e.has_outliers for e in own])[self._effect]
        self._stretch = np.ones(len(self._effect))  # of an outlier's variance
        self._values, self._change = np.zeros((2, len(self._effect)))

    def value(self, part: str) -> Floats:
        return self._designs[part] @ self._values[self._columns[part]]

    def sd(self, name: str) -> float:
        return float(np.sqrt(self._variance[self._effect == self._names.index(name)][0]))

    def covariance(self, part: str) -> Floats:
        """Of the part's value, before the data."""
        design, prior = self._designs[part], self._variance * self._stretch
        return np.asarray((design * prior[self._columns[part]]) @ design.T)

    def start(self, part: str, observed: Floats, noise: Floats) -> None:
        own, covariance = self._columns[part], self.covariance(part) + np.diag(noise)
        pull = self._designs[part].T @ np.linalg.solve(covariance, observed)
        self._values[own] = self._variance[own] * pull

    def forget_variances(self, part: str) -> None:
        self._variance = np.where(self._parts == part, self._usual, self._variance)

    def proposal(
        self, slopes: dict[str, Floats], residuals: Floats, noise: Floats, learns: bool
    ) -> dict[str, Floats]:
        """How each part should change, given the slopes of the observations along it."""
        design = np.empty((len(residuals), len(self._effect)))
        for part, own in self._designs.items():
            design[:, self._columns[part]] = slopes[part] @ own
        prior = self._variance * self._stretch
        weighted = np.linalg.inv((design * prior) @ design.T + np.diag(noise)) @ design
        best = prior * (weighted.T @ (residuals + design @ self._values))
        self._change = best - self._values
        if learns:
            self._learn(best**2, prior * np.einsum("ij,ij->j", design, weighted))
        return {
            part: own @ self._change[self._columns[part]] for part, own in self._designs.items()
        }

    def advance(self, share: float) -> None:
        """Takes that share of the last proposal."""
        self._values += share * self._change

    def _learn(self, squares: Floats, freedom: Floats) -> None:
        """MacKay's update. `freedom` is how far the data determine each coefficient, 0 to 1."""
        total, count = (
            np.bincount(self._effect, own)[self._effect]
            for own in (squares / self._stretch, freedom)
        )
        learnt = (total + BELIEF * self._usual) / (count + BELIEF)
        self._variance = np.where(self._is_learnt, learnt, self._usual)
        stretch = (TAIL_FREEDOM + squares / self._variance) / (TAIL_FREEDOM + freedom)
        self._stretch = np.where(self._has_outliers, stretch, 1)


def indicators(*labels: Ints) -> Floats:
    """A column for each combination of the labels."""
    _, index = np.unique(np.column_stack(labels), axis=0, return_inverse=True)
    return np.asarray(np.eye(index.max() + 1)[index])


def steps(size: int, every: int) -> Floats:
    """A random walk about 0, straight between its knots."""
    ramps = np.clip((np.arange(size)[:, None] - np.arange(0, size - 1, every)) / every, 0, 1)
    return np.asarray((ramps - ramps.mean(axis=0)) * np.sqrt(every))


def bends(size: int, every: int) -> Floats:
    """A curve whose slope is a random walk, less its straight line."""
    along = np.arange(size)[:, None]
    kinks = np.abs(along - np.arange(every, size - 1, every)) / 2 * np.sqrt(every)
    line = np.linalg.qr(np.column_stack((np.ones(size), along)))[0]
    return np.asarray(kinks - line @ (line.T @ kinks))


def within(classes: Floats, design: Floats) -> Floats:
    """`design` anew for each column of `classes`."""
    return (classes[:, :, None] * design[:, None, :]).reshape(len(design), -1)
