"""Cuts a continuous variable into the classes that its first, categorical, draw chooses from."""

from dataclasses import dataclass, replace

import numpy as np

from popsmith.core.arrays import Floats
from popsmith.core.errors import PopsmithError, listing
from popsmith.simulate.pareto import fit_pareto
from popsmith.simulate.sample import Notes, weighted_quantiles
from popsmith.simulate.step_settings import Continuous

DECILES = tuple(np.arange(1, 10) / 10)
WITH_FINER_TAILS = (0.01, *np.arange(1, 20) / 20, 0.975, 0.99)
# Fewer distinct values than these get one break at their median, and no Pareto tail.
LEAST_FOR_QUANTILES, LEAST_FOR_TAIL = 20, 10
HEAP_SHARE = 0.05


@dataclass(frozen=True)
class ValueClass:
    """Draws lie between `low` and `high`; its survey values between `least` and `greatest`."""

    kind: str  # uniform, pareto or regression; a single value is uniform with low = high
    low: float
    high: float
    least: float
    greatest: float
    scale: float = 0.0  # of the Pareto distribution above `low`, like the next two
    shape: float = 0.0
    mass: float = 0.0  # below `high`

    @property
    def typical(self) -> float:
        """Stands for the class in later steps. It is 0 only for the class of zeros."""
        return (self.least + self.greatest) / 2 or self.greatest or self.high or self.low

    @property
    def label(self) -> str:
        return (
            f"{self.low:.10g}" if self.low == self.high else f"{self.low:.10g} to {self.high:.10g}"
        )


def value_classes(
    values: Floats, weights: Floats, options: Continuous, notes: Notes
) -> list[ValueClass]:
    """`values` are sorted and distinct. A value belongs to the first class that spans it."""
    _check(values, options)
    is_zero = (values == 0) & (options.zeros and options.method != "poisson")
    if options.method == "multinom":
        is_regressed = np.zeros(len(values), bool)
    elif options.method == "lm" and options.log and options.const is None:
        is_regressed = values > 0
    else:
        is_regressed = ~is_zero

    is_cut = ~is_zero & ~is_regressed
    classes = _cut(values[is_cut], weights[is_cut], options, notes) if is_cut.any() else []
    if is_zero.any():
        classes.append(ValueClass("uniform", 0.0, 0.0, 0.0, 0.0))
    classes.sort(key=lambda own: own.least)
    if is_regressed.any():
        least, greatest = values[is_regressed][[0, -1]]
        classes.append(ValueClass("regression", least, greatest, least, greatest))
    return classes


def with_whole_ends(own: ValueClass) -> ValueClass:
    """For whole values: the first and the last whole number that belong to the class."""
    low = np.ceil(own.low) if own.least <= own.low else np.floor(own.low) + 1
    high = -1.0 if own.high == 0 and own.greatest < 0 else np.floor(own.high)
    return replace(own, low=low, high=max(low, high))


def _check(values: Floats, options: Continuous) -> None:
    wrong, needed = ~np.isfinite(values), "finite numbers. Replace them with a number or NULL"
    if options.method == "poisson" and not wrong.any():
        wrong, needed = (values < 0) | (values % 1 != 0), "counts. Use another `method`"
    elif options.const is not None and options.log and not wrong.any():
        wrong = (values + options.const <= 0) & ~((values == 0) & options.zeros)
        needed = "positive after adding `const`. Raise it, or leave it out"
    if wrong.any():
        raise PopsmithError(
            f"The survey has the values {listing(values[wrong])}, which are not {needed}."
        )


def _cut(values: Floats, weights: Floats, options: Continuous, notes: Notes) -> list[ValueClass]:
    has_tail = options.method == "multinom" and options.gpd
    breaks = _breaks(values, weights, options, has_tail)
    for value in values[(values < breaks[0]) | (values > breaks[-1])]:
        finding = "some survey values lie outside the breaks, and count toward the nearest class"
        notes.add("outside_breaks", finding, f"{value:g}")

    class_of = np.clip(np.searchsorted(breaks, values) - 1, 0, len(breaks) - 2)
    classes = []
    for index in np.unique(class_of):
        least, greatest = values[class_of == index][[0, -1]]
        low, high = breaks[index], breaks[index + 1]
        if not options.breaks:
            # The break at 0 only separates the signs: it is no reason to draw values near 0.
            low = least if low == 0 and options.lower != 0 and least <= high else low
            high = greatest if high == 0 and greatest >= low else high
            if least == greatest and low <= least <= high:
                low = high = least
        classes.append(ValueClass("uniform", low, high, least, greatest))
    if has_tail:
        classes = _with_tail(classes, values, weights, options, notes)
    return [_bounded(own) for own in classes]


def _breaks(values: Floats, weights: Floats, options: Continuous, has_tail: bool) -> Floats:
    if options.breaks:
        inner, lower, upper = list(options.breaks), options.breaks[0], options.breaks[-1]
        upper = upper if options.method == "multinom" else max(upper, values[-1])
    else:
        lower = values[0] if options.lower is None else options.lower
        upper = (np.inf if has_tail else values[-1]) if options.upper is None else options.upper
        if lower > upper:
            raise PopsmithError(f"No survey value is between {lower:g} and {upper:g}. Widen them.")
        inner = []
        for side in (values < 0, values > 0) if options.zeros else (np.isfinite(values),):
            if side.any():
                inner += _quantile_breaks(values[side], weights[side], options)
    inner += [0.0] * options.zeros + ([] if options.threshold is None else [options.threshold])
    return np.array([lower, *sorted({b for b in inner if lower < b < upper}), upper])


def _quantile_breaks(values: Floats, weights: Floats, options: Continuous) -> list[float]:
    usual = DECILES if options.equidistant else WITH_FINER_TAILS
    probs = options.probs or (usual if len(values) >= LEAST_FOR_QUANTILES else (0.5,))
    breaks = weighted_quantiles(values, weights, probs)
    # A heap, such as a minimum wage, gets a class to itself instead of being smeared downwards.
    heaps = values[(weights > HEAP_SHARE * weights.sum()) & (values != 0)]
    return [*breaks, *heaps, *np.nextafter(heaps, -np.inf), *np.nextafter(heaps[:1], np.inf)]


def _with_tail(
    classes: list[ValueClass], values: Floats, weights: Floats, options: Continuous, notes: Notes
) -> list[ValueClass]:
    if classes[-1].low == classes[-1].high and options.threshold is None:
        return classes
    threshold = options.threshold
    if threshold is None:
        # The top class alone, unless it takes its neighbours to have enough values.
        enough = (c.low for c in classes[::-1] if np.sum(values > c.low) >= LEAST_FOR_TAIL)
        threshold = next(enough, classes[-1].low)
    above = values > threshold
    if above.sum() < LEAST_FOR_TAIL or not np.isfinite(threshold):
        finding = (
            "too few survey values lie above the threshold for a Pareto tail, so it is uniform"
        )
        notes.add("no_pareto_tail", finding, f"{threshold:g}")
        return classes
    tail = fit_pareto(values[above] - threshold, weights[above], options.estimator)
    if tail.shape >= 1 and np.isinf(classes[-1].high):
        finding = "the Pareto tail has no mean; set `upper`, or use another `estimator`"
        notes.add("heavy_tail", finding, f"shape {tail.shape:.2f}")

    def in_tail(own: ValueClass) -> ValueClass:
        scale, shape = part = tail.beyond(own.low - threshold)
        if own.low < threshold or own.low == own.high or scale <= 0:
            return own
        mass = part.mass_below(own.high - own.low)
        return replace(own, kind="pareto", scale=scale, shape=shape, mass=mass)

    return [in_tail(own) for own in classes]


def _bounded(own: ValueClass) -> ValueClass:
    """A uniform class cannot be open, so it ends where the survey does."""
    low = own.low if np.isfinite(own.low) else min(own.least, own.high)
    is_open = own.kind == "uniform" and np.isinf(own.high)
    return replace(own, low=low, high=max(own.greatest, low) if is_open else own.high)
