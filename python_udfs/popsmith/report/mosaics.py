"""Mosaic plots of two variables: the survey beside a population, and their difference."""

from collections.abc import Callable
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.patches import Patch

from popsmith.core.sql_text import identifier
from popsmith.inputs.labels import sort_key
from popsmith.report.content import Section
from popsmith.report.drawing import chart, short
from popsmith.report.run import WEIGHT, Rows, Run
from popsmith.report.variables import compared_populations, mosaic_pairs

MOST_CATEGORIES = 12
GAP = 0.012
_EMPTY, _OTHER = "(empty)", "(other)"


def mosaics(run: Run) -> Section | None:
    section = Section(
        "Categories: survey against population",
        "A tile's area is its share of the whole. Differences are expected where the controls "
        "correct the survey.",
    )
    for across, down in mosaic_pairs(run):
        for rows in compared_populations(run):
            if run.survey and all(
                side.find(name) for side in (rows, run.survey) for name in (across, down)
            ):
                shares = _shares(run, [run.survey, rows], across, down)
                _draw(section, rows.name, shares, f"{down} by {across}")
    return section if section.parts else None


def _shares(run: Run, sides: list[Rows], across: str, down: str) -> list[pd.DataFrame]:
    """down x across for each side, on the same categories."""
    labels = ", ".join(
        f"coalesce({identifier(name)}::varchar, '{_EMPTY}')" for name in (down, across)
    )
    cells = pd.concat(
        pd.DataFrame(
            run.query(f"select {labels}, sum({WEIGHT}) from {side.sql} group by 1, 2"),
            columns=["down", "across", "n"],
        ).assign(side=index)
        for index, side in enumerate(sides)
    )
    order = {}
    for column in ("down", "across"):
        largest = cells.groupby(column)["n"].sum().nlargest(MOST_CATEGORIES).index
        cells[column] = cells[column].where(cells[column].isin(largest), _OTHER)
        order[column] = sorted(set(cells[column]), key=sort_key)
    tables = [
        cells[cells["side"] == index]
        .pivot_table("n", "down", "across", "sum", fill_value=0)
        .reindex(index=order["down"], columns=order["across"], fill_value=0)
        for index in range(len(sides))
    ]
    return [table / max(table.to_numpy().sum(), 1e-300) for table in tables]


def _draw(section: Section, population: str, shares: list[pd.DataFrame], title: str) -> None:
    survey, made = shares
    difference = 100 * (made - survey).to_numpy()
    scale = Normalize(-(reach := max(np.abs(difference).max(), 1.0)), reach)
    diverging, palette = (
        mpl.colormaps["RdBu"],
        mpl.colormaps["Set2" if len(survey) <= 8 else "tab20"],
    )
    caption = f"{title}, in the survey and in the {population} population."
    with chart(section.parts, caption, 3, 3.4) as (left, middle, right):
        _tiles(left, survey, "Survey", lambda row, _: palette(row))
        _tiles(middle, made, population.capitalize(), lambda row, _: palette(row))
        _tiles(
            right, made, "Difference", lambda row, column: diverging(scale(difference[row, column]))
        )
        patches = [Patch(color=palette(row)) for row in range(len(survey))]
        left.legend(
            patches,
            list(map(short, survey.index)),
            loc="center right",
            bbox_to_anchor=(0, 0.5),
            handlelength=1,
        )
        right.figure.colorbar(
            ScalarMappable(scale, diverging), ax=right, label="Percentage points", shrink=0.8
        )


def _tiles(axes: Axes, shares: pd.DataFrame, title: str, colour: Callable[[int, int], Any]) -> None:
    widths = shares.sum().to_numpy()
    lefts = np.cumsum(widths + GAP) - widths - GAP
    for column in np.flatnonzero(widths).tolist():
        heights = shares.iloc[:, column].to_numpy() / widths[column]
        axes.bar(
            lefts[column],
            heights,
            widths[column],
            1 - np.cumsum(heights),
            align="edge",
            color=[colour(row, column) for row in range(len(heights))],
            edgecolor="#9aa5b1",
            linewidth=0.4,
        )
    axes.set_xticks(
        lefts + widths / 2,
        list(map(short, shares.columns)),
        rotation=60,
        ha="right",
        rotation_mode="anchor",
    )
    axes.set(yticks=[], xlim=(-GAP, lefts[-1] + widths[-1] + GAP), ylim=(0, 1))
    axes.spines[:].set_visible(False)
    axes.set_title(title)
