"""Targets against what was achieved, and the weights that achieve it."""

import numpy as np
from matplotlib.axes import Axes

from popsmith.report.content import Section, Table
from popsmith.report.drawing import ALERT, COLOURS, MUTED, THOUSANDS, chart
from popsmith.report.run import Run
from popsmith.report.verdict import IS_MISSED, MISS

WORST_SHOWN, BARS = 8, 24
# Points are merged on a grid with this many steps per factor of e, and at most so many are drawn.
GRID, MOST_POINTS = 12, 1200


def fit(run: Run) -> Section | None:
    if not (cells := run.targets):
        return None
    section = Section(
        "Fit to the targets",
        "A cell is one control in one zone. Cells on the diagonal are met exactly.",
    )
    populations = [
        row[0] for row in run.query(f"select distinct population from {cells} order by 1")
    ]
    with chart(
        section.parts,
        "Achieved against target, on logarithmic scales.",
        max(len(populations), 2),
        3.9,
    ) as panels:
        for axes, population in zip(panels, populations, strict=False):
            _scatter(axes, run, f"(from {cells} where population = '{population}')", population)
        if len(populations) == 1:
            _error_sizes(panels[1], run, cells, populations[0])

    totals = f"count(*), count(*) filter ({IS_MISSED}), sum({MISS}) as tae, max({MISS})"
    measures = ["Cells", "Missed", "Total error", "Largest error"]
    by_group = (
        f"select population, geography, control_group, {totals} from {cells} "
        "group by all order by 1, 2, 3 limit 60"
    )
    section.parts.append(
        Table(
            "By group of controls", ["Population", "Level", "Group", *measures], run.query(by_group)
        )
    )
    for caption, columns, headers in (
        ("The worst zones", "geography, zone", ["Level", "Zone"]),
        ("The worst controls", "control_group, control", ["Group", "Control"]),
    ):
        worst = run.query(
            f"select population, {columns}, {totals} from {cells} group by all "
            f"having bool_or({IS_MISSED}) order by tae desc, 1, 2, 3 limit {WORST_SHOWN}"
        )
        if worst:
            section.parts.append(Table(caption, ["Population", *headers, *measures], worst))
    return section


def _scatter(axes: Axes, run: Run, cells: str, population: str) -> None:
    points = run.query(
        f"""
        select min(target), arg_min(got, (target, got)), is_missed
        from (
            select *, coalesce(achieved, achieved_real) as got, {IS_MISSED} as is_missed
            from {cells}
        )
        group by round({GRID} * asinh(target)), round({GRID} * asinh(got)), is_missed
        order by abs(asinh(min(target)) - asinh(min(got))) desc, 1, 2
        limit {MOST_POINTS}
        """
    )
    target, achieved, is_missed = np.array(points, float).T
    least = min(target.min(), achieved.min())
    limits = (
        min(least, least / 2) - 0.3,
        1.6 * max(target.max(), achieved.max(), 1),
    )
    axes.plot(limits, limits, color=MUTED, linewidth=0.6, zorder=0)
    for missed, colour, label in ((0, COLOURS[population], "met"), (1, ALERT, "missed")):
        if (own := is_missed == missed).any():
            axes.plot(
                target[own],
                achieved[own],
                "x" if missed else ".",
                color=colour,
                markersize=5,
                label=label,
            )
    axes.set(
        xscale="symlog",
        yscale="symlog",
        xlim=limits,
        ylim=limits,
        xlabel="Target",
        ylabel="Achieved",
    )
    axes.set_title(population.capitalize())
    axes.xaxis.set_major_formatter(THOUSANDS)
    axes.yaxis.set_major_formatter(THOUSANDS)
    axes.legend(loc="lower right")


def _error_sizes(axes: Axes, run: Run, cells: str, population: str) -> None:
    labels = ["0", "1", "2\N{EN DASH}9", "10\N{EN DASH}99", "100 or more"]
    size = " + ".join(f"({MISS} >= {least})::int" for least in (1 - 1e-6, 2, 10, 100))
    counts = dict(run.query(f"select {size}, count(*) from {cells} group by 1"))
    bars = axes.bar(
        labels, [counts.get(i, 0) for i in range(5)], color=[COLOURS[population], *[ALERT] * 4]
    )
    axes.bar_label(bars, fmt="{:,.0f}")
    axes.set(xlabel="Absolute error", ylabel="Cells")
    axes.set_title("Size of the errors")
    axes.yaxis.set_major_formatter(THOUSANDS)


def weights(run: Run) -> Section | None:
    if not (table := run.mart("reweighted_weights")):
        return None
    households = f"""(
        select *, total / (survey_weight * sum(total) over () / sum(survey_weight) over ()) as ratio
        from (
            select
                any_value(survey_weight) as survey_weight,
                sum(coalesce(integer_weight, real_weight)) as total
            from {table} group by source_household_id
        )
    )"""
    used, effective, largest = run.query(
        f"select count(*) filter (total > 0), sum(total) ** 2 / sum(total ** 2), max(total) "
        f"from {households}"
    )[0]
    if not used:
        return None
    section = Section(
        "Weights",
        f"The population draws on {used:,} survey households, which weigh as much as "
        f"{effective:,.0f} equal ones would (Kish's effective size). "
        f"The heaviest stands for {largest:,.0f}.",
    )
    panels = (
        ("total", "Weight, summed over zones", "Final weights"),
        ("ratio", "Final weight / survey weight, at the same total", "Change from the survey"),
    )
    with chart(
        section.parts, "Survey households by weight. The last bar holds all beyond it.", 2
    ) as all_axes:
        for axes, (column, label, title) in zip(all_axes, panels, strict=True):
            top = run.query(
                f"select greatest(quantile_disc({column}, 0.995), 1e-9) from {households}"
            )[0][0]
            width = float(np.ceil(top / BARS) if column == "total" and top >= 5 else top / BARS)
            bins = run.query(
                f"select least(floor({column} / {width!r} + 1e-9), {BARS}), count(*) "
                f"from {households} group by 1 order by 1"
            )
            lows, counts = np.array(bins, float).T
            axes.bar(lows * width, counts, 0.9 * width, align="edge", color=COLOURS["reweighted"])
            axes.set(xlabel=label, ylabel="Survey households")
            axes.set_title(title)
        all_axes[1].axvline(1, color=MUTED, linewidth=0.8, linestyle="--")
    return section
