"""Cuts a continuous variable into the classes that its first, categorical, draw chooses from."""

from dataclasses import dataclass, replace

import numpy as np

from popsmith.core.arrays import Floats, Ints, sums_by
from popsmith.core.errors import PopsmithError, listing
from popsmith.simulate.fitting.pareto import fit_pareto
from popsmith.simulate.fitting.sample import weighted_quantiles
from popsmith.simulate.notes import Notes
from popsmith.simulate.step_settings import Continuous

DECILES = tuple(np.arange(1, 10) / 10)
WITH_FINER_TAILS = (0.01, *np.arange(1, 20) / 20, 0.975, 0.99)
# Fewer distinct values than these get one break at their median, and no Pareto tail.
LEAST_FOR_QUANTILES, LEAST_FOR_TAIL = 20, 10
HEAP_SHARE = 0.05
# The greatest value is a top code if so many respondents have it, and more than the next two.
LEAST_FOR_TOP_CODE = 3


@dataclass(frozen=True)
class ValueClass:
    """It runs from `low` to `high`; its survey values from `least` to `greatest`."""

    kind: str  # range, pareto or regression; a single value is a range with low = high
    low: float
    high: float
    least: float
    greatest: float
    scale: float = 0.0  # of the Pareto distribution above `low`, like the next two
    shape: float = 0.0
    mass: float = 0.0  # below `high`

    @property
    def label(self) -> str:
        return (
            f"{self.low:.10g}" if self.low == self.high else f"{self.low:.10g} to {self.high:.10g}"
        )


def value_classes(
    answers: Floats, weights: Floats, options: Continuous, notes: Notes
) -> list[ValueClass]:
    """Of the respondents' answers, none of which is NULL. Single values come first."""
    values, inverse, counts = np.unique(answers, return_inverse=True, return_counts=True)
    weights = sums_by(inverse, weights)
    if absent := sorted(set(options.codes) - set(values)):
        raise PopsmithError(
            f"`codes` lists {listing(f'{code:.10g}' for code in absent)}, which nobody in the "
            "survey has."
        )
    is_single = np.isin(values, options.codes)
    _check(values[~is_single], options)
    if options.method != "poisson":
        is_single |= (values == 0) & options.zeros
        if not options.breaks and has_top_code(counts[~is_single]):
            is_single[np.flatnonzero(~is_single)[-1]] = True
    if options.method == "multinom":
        is_regressed = np.zeros(len(values), bool)
    elif options.method == "lm" and options.log and options.const is None:
        is_regressed = (values > 0) & ~is_single
    else:
        is_regressed = ~is_single

    classes = [ValueClass("range", value, value, value, value) for value in values[is_single]]
    if (is_cut := ~is_single & ~is_regressed).any():
        classes += _cut(values[is_cut], weights[is_cut], options, notes)
    if is_regressed.any():
        least, greatest = values[is_regressed][[0, -1]]
        classes.append(ValueClass("regression", least, greatest, least, greatest))
    return classes


def has_top_code(counts: Ints) -> bool:
    """`counts` are the respondents of each distinct value, in order."""
    return len(counts) >= LEAST_FOR_QUANTILES and bool(
        counts[-1] >= LEAST_FOR_TOP_CODE and counts[-1] > counts[-3:-1].sum()
    )


def class_of(answers: Floats, classes: list[ValueClass]) -> Ints:
    """The first class that spans each answer. NULL comes after the last."""
    found = np.full(len(answers), len(classes))
    for index, own in reversed(list(enumerate(classes))):
        found[(answers >= own.least) & (answers <= own.greatest)] = index
    return found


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
    has_tail = options.has_tail
    breaks = _breaks(values, weights, options, has_tail)
    for value in values[(values < breaks[0]) | (values > breaks[-1])]:
        finding = "some survey values lie outside the breaks, and count toward the nearest class"
        notes.add("outside_breaks", finding, f"{value:g}")

    places = np.clip(np.searchsorted(breaks, values) - 1, 0, len(breaks) - 2)
    classes = []
    for index in np.unique(places):
        least, greatest = values[places == index][[0, -1]]
        low, high = breaks[index], breaks[index + 1]
        if not options.breaks:
            # The break at 0 only separates the signs: it is no reason to draw values near 0.
            low = least if low == 0 and options.lower != 0 and least <= high else low
            high = greatest if high == 0 and greatest >= low else high
            if least == greatest and low <= least <= high:
                low = high = least
        classes.append(ValueClass("range", low, high, least, greatest))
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
            "too few survey values lie above the threshold for a Pareto tail, so there is none"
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
    """A plain range cannot be open, so it ends where the survey does."""
    low = own.low if np.isfinite(own.low) else min(own.least, own.high)
    is_open = own.kind == "range" and np.isinf(own.high)
    return replace(own, low=low, high=max(own.greatest, low) if is_open else own.high)
