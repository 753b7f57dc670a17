"""From one group's counts to what should leave each heap."""

from dataclasses import replace

import numpy as np

from popsmith.core.arrays import Bools, Floats, Ints, sums_by
from popsmith.core.errors import PopsmithError
from popsmith.heaping.detection import find_levels
from popsmith.heaping.histogram import Histogram, Level, Outflow
from popsmith.heaping.neighbour_rule import neighbour_outflows
from popsmith.heaping.settings import AUTO, LISTED_HEAP_WINDOW, Correction
from popsmith.heaping.smooth import smooth_outflows
from popsmith.heaping.spikes import last_step, ordinary_values, peaks, special_steps

MOST_GRID_POSITIONS = 5_000_000


def find_outflows(
    steps: Ints, totals: Floats, options: Correction, rng: np.random.Generator | None = None
) -> list[Outflow]:
    """`steps` are distinct and ascending. Heaps and destinations come back as steps too."""
    observed = steps[steps * options.resolution >= options.min_value]
    steps, totals = ordinary_values(steps, totals, options)
    if not totals.any():
        return []
    first = int(steps[0])
    if steps[-1] - first >= MOST_GRID_POSITIONS:
        raise PopsmithError(
            f"The values run from {observed[0] * options.resolution:g} to "
            f"{steps[-1] * options.resolution:g}, which is over {MOST_GRID_POSITIONS:,} steps. "
            "Raise `resolution`, set `max_value`, or list codes under `special`."
        )

    start = options.steps(options.start)
    levels = [Level(options.steps(spacing), start) for spacing in options.spacings]
    found = []
    if options.method == "smooth" and not isinstance(options.heaps, list):
        counts = sums_by(steps - first, totals)[:-1]  # the last may be a top code
        found = find_levels(first, counts, options.resolution, start)
    if options.heaps == AUTO:
        levels = found
    before, after = options.window_steps(levels[-1].spacing // 2 if levels else LISTED_HEAP_WINDOW)
    listed = options.heaps if isinstance(options.heaps, list) else []
    regular = [level.between(first, int(steps[-1]) + after) for level in levels]
    heaps = np.unique(np.concatenate([np.array([*map(options.steps, listed)], np.int64), *regular]))
    last = last_step(steps, totals, heaps, max(after, 1), options)
    heaps = heaps[(heaps >= first) & (heaps <= last)]
    if not len(heaps) or not totals[steps <= last].any():
        return []

    counts = sums_by(steps[steps <= last] - first, totals[steps <= last], last - first + 1)
    spikes = np.array([0, *special_steps(options)], np.int64)
    spikes = np.setdiff1d(spikes[(spikes >= first) & (spikes <= last)], steps) - first
    for spike in spikes:
        counts[spike] = _stand_in(counts, spike, levels[-1].spacing if levels else 1)
    histogram = Histogram(first, options.resolution, counts, heaps - first, before, after)
    if options.method == "smooth":
        outflows = smooth_outflows(histogram, levels, found, rng)
    else:
        two_widths = options.heaps == "10year" and options.before is None and options.after is None
        outflows = neighbour_outflows(histogram, options.method, options.sd, two_widths)
    is_peak = peaks(counts, max(before, after, 1))
    outflows = [_avoiding(is_peak, outflow) for outflow in outflows]
    return [
        replace(
            outflow,
            heap=first + outflow.heap,
            destinations=first + outflow.destinations,
            amounts=outflow.amounts * ~np.isin(outflow.destinations, spikes),
        )
        for outflow in outflows
        if outflow.heap not in spikes
    ]


def _avoiding(is_peak: Bools, outflow: Outflow) -> Outflow:
    """A peak, such as a heap that was not asked for, gains nobody. The others share its part."""
    is_barred = is_peak[outflow.destinations] & (outflow.destinations != outflow.heap)
    amounts = outflow.amounts * ~is_barred
    scale = outflow.amounts.sum() / amounts.sum() if amounts.any() else 0
    return replace(outflow, amounts=amounts * scale)


def _stand_in(counts: Floats, position: int, spacing: int) -> float:
    """What a special code's place would hold if it were an ordinary value."""
    alike = [p for p in (position - spacing, position + spacing) if 0 <= p < len(counts)]
    return float(counts[alike].mean()) if alike else 0.0
