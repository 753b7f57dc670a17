"""Age pyramids, and heaping before and after its correction."""

import numpy as np
from matplotlib.ticker import FuncFormatter

from popsmith.core.arrays import Floats
from popsmith.core.sql_text import identifier, literal
from popsmith.report.content import Section, Table
from popsmith.report.drawing import ALERT, COLOURS, INK, chart, short
from popsmith.report.run import WEIGHT, Rows, Run

OLDEST = 110


def pyramids(run: Run) -> Section | None:
    drawable = [(rows, sides) for rows in run.populations if (sides := _sides(run, rows))]
    if not drawable:
        return None
    section = Section("Age and sex", "Shares of all persons, in five-year groups.")
    surveyed = _sides(run, run.survey) if run.survey else None
    caption = "Bars are the population" + (
        "; the outline is the weighted survey." if surveyed else "."
    )
    with chart(section.parts, caption, len(drawable), 4.0) as panels:
        for axes, (rows, sides) in zip(panels, drawable, strict=True):
            for sign, (sex, shares) in zip((-1, 1), sides.items(), strict=True):
                lows = 5 * np.arange(len(shares))
                axes.barh(
                    lows + 2.5, sign * shares, 4.5, color=COLOURS[rows.name], alpha=0.75 - sign / 6
                )
                axes.text(
                    0.5 + sign * 0.45,
                    0.95,
                    short(sex),
                    transform=axes.transAxes,
                    ha="left" if sign < 0 else "right",
                )
                if surveyed and sex in surveyed and rows.name != "assembled":
                    edges = 5 * np.arange(len(surveyed[sex]) + 1)
                    axes.stairs(
                        sign * surveyed[sex],
                        edges,
                        orientation="horizontal",
                        color=INK,
                        linewidth=0.9,
                    )
            reach = max(np.abs(axes.get_xlim()))
            axes.set(xlim=(-reach, reach), ylabel="Age")
            axes.xaxis.set_major_formatter(
                FuncFormatter(lambda share, _: f"{100 * abs(share):.3g}%")
            )
            axes.set_title(rows.name.capitalize())
    return section


def _sides(run: Run, rows: Rows) -> dict[str, Floats] | None:
    """Shares by five-year group, for the two commonest values of sex."""
    age = rows.find(run.options.age, run.setting("heaping", "column"), "age")
    sex = rows.find(run.options.sex, "sex", "gender")
    if not (age and sex and rows.is_number(age)):
        return None
    label = f"{identifier(sex)}::varchar"
    commonest = run.query(
        f"select {label} from {rows.sql} where {label} is not null "
        "group by 1 order by count(*) desc, 1 limit 2"
    )
    if len(commonest) < 2:
        return None
    years = {
        name: _by_age(run, rows, age, f"{label} = {literal(name)}") for (name,) in sorted(commonest)
    }
    total = sum(counts.sum() for counts in years.values())
    return (
        {name: np.bincount(np.arange(len(n)) // 5, n) / total for name, n in years.items()}
        if total
        else None
    )


def _by_age(run: Run, rows: Rows, column: str, condition: str = "true") -> Floats:
    age = identifier(column)
    found = run.query(
        f"select floor({age})::bigint, sum({WEIGHT}) from {rows.sql} "
        f"where {age} between 0 and {OLDEST} and {condition} group by 1"
    )
    return np.bincount([row[0] for row in found] or [0], [row[1] for row in found] or [0]).astype(
        float
    )


def heaping(run: Run) -> Section | None:
    if not (indices := run.mart("heaping_indices")):
        return None
    section = Section(
        "Age heaping",
        "Without rounding to 0 and 5, Whipple's index is 100 and the others are 0. Sampling noise "
        "alone lifts them a little in a small survey.",
    )
    column = run.setting("heaping", "column")
    versions = [("As reported", f"{column}_reported"), ("Corrected", column)]
    if not run.setting("heaping", "correct"):
        versions = [("As reported", column)]
    if run.survey and all(run.survey.find(name) for _, name in versions):
        with chart(
            section.parts,
            "The weighted survey by single year. Multiples of five are marked.",
            len(versions),
            2.8,
        ) as panels:
            for axes, (title, name) in zip(panels, versions, strict=True):
                counts = _by_age(run, run.survey, name)
                ages = np.arange(len(counts))
                axes.bar(ages, counts, 0.85, color=np.where(ages % 5, COLOURS["survey"], ALERT))
                axes.set(xlabel="Age", ylabel=run.survey.unit.capitalize())
                axes.set_title(title)
                if axes is not panels[0]:
                    axes.sharey(panels[0])
    rows = run.query(
        f"select replace(source, '_', ', '), whipple, myers, bachi, spoorenberg from {indices} "
        "order by source not like 'survey%', source"
    )
    section.parts.append(
        Table("Indices", ["Source", "Whipple", "Myers", "Bachi", "Spoorenberg"], rows)
    )
    return section
