"""Weighted distribution functions and box plots of numbers: the survey against each population."""

from typing import Any

from matplotlib.ticker import PercentFormatter

from popsmith.core.sql_text import identifier
from popsmith.report.content import Section
from popsmith.report.drawing import COLOURS, INK, THOUSANDS, chart, short
from popsmith.report.run import WEIGHT, Rows, Run
from popsmith.report.variables import compared_populations, continuous_columns

PROBABILITIES = [step / 200 for step in range(1, 200)]


def distributions(run: Run) -> Section | None:
    section = Section(
        "Numbers: survey against population",
        "The curves leave out the lowest and highest 0.5%. A box spans the quartiles, and its "
        "whiskers the central 90%.",
    )
    for column in continuous_columns(run):
        sides = [
            rows for rows in (run.survey, *compared_populations(run)) if rows and rows.find(column)
        ]
        quantiles = {rows.name: found for rows in sides if (found := _quantiles(run, rows, column))}
        if len(quantiles) < 2:
            continue
        with chart(section.parts, f"{column}, where it is not empty.", 2, 2.7) as (curves, boxes):
            for name, values in quantiles.items():
                style: dict[str, Any] = (
                    {"linestyle": "--", "zorder": 3} if name == "survey" else {"linewidth": 2}
                )
                curves.step(
                    list(values.values()),
                    list(values),
                    where="post",
                    color=COLOURS[name],
                    label=name,
                    **style,
                )
            curves.set(xlabel=short(column), ylabel="Share at or below")
            curves.yaxis.set_major_formatter(PercentFormatter(1))
            curves.legend(loc="lower right")

            summaries = [
                {
                    "label": name,
                    "whislo": v[0.05],
                    "q1": v[0.25],
                    "med": v[0.5],
                    "q3": v[0.75],
                    "whishi": v[0.95],
                }
                for name, v in quantiles.items()
            ]
            drawn = boxes.bxp(
                summaries,
                orientation="horizontal",
                showfliers=False,
                patch_artist=True,
                widths=0.55,
                medianprops={"color": INK},
            )
            for box, name in zip(drawn["boxes"], quantiles, strict=True):
                box.set(facecolor=(COLOURS[name], 0.5))
            boxes.invert_yaxis()
            boxes.set_xlabel(short(column))
            for axes in (curves, boxes):
                axes.xaxis.set_major_formatter(THOUSANDS)
                axes.locator_params(axis="x", nbins=6)
    return section if section.parts else None


def _quantiles(run: Run, rows: Rows, column: str) -> dict[float, float]:
    value = f"try_cast({identifier(column)} as double)"
    found = run.query(
        f"""
        with observed as (
            select {value} as x, sum({WEIGHT}) as w from {rows.sql}
            where isfinite({value}) group by 1
        )
        from {run.functions}.weighted_quantiles(
            'observed', 'x', probs := {PROBABILITIES}, weight := 'w'
        )
        """
    )
    return {prob: value for prob, value in found if value is not None}
