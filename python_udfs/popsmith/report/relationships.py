"""Partners' age gaps, and how many contacts people have."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from popsmith.report.content import Section
from popsmith.report.drawing import COLOURS, INK, THOUSANDS, chart
from popsmith.report.run import IS_AGE_GAP, Run

HIGHEST_DEGREE = 40


def age_gaps(run: Run) -> Section | None:
    if not (cells := run.mart("fit_cells")):
        return None
    rows = run.query(
        f"select try_cast(control as double) as gap, sum(target), sum(achieved) from {cells} "
        f"where {IS_AGE_GAP} and gap is not null group by gap order by gap"
    )
    if not rows:
        return None
    gaps, wanted, achieved = np.array(rows, float).T
    shown = np.maximum(wanted, achieved) >= 0.5
    section = Section(
        "Age gaps", "Where the two differ, the ages of those to be paired allow no closer fit."
    )
    with chart(section.parts, "Couples by age gap, over all zones.", height=2.8) as (axes,):
        axes.bar(gaps[shown], achieved[shown], 0.85, color=COLOURS["assembled"], label="achieved")
        axes.plot(gaps[shown], wanted[shown], color=INK, linewidth=1, label="wanted")
        axes.set(xlabel="Years, left partner less right", ylabel="Couples")
        axes.yaxis.set_major_formatter(THOUSANDS)
        axes.legend()
    return section


def degrees(run: Run) -> Section | None:
    if not (contacts := run.mart("assembled_contacts")):
        return None
    rows = run.query(
        f"""
        select layer, least(degree, {HIGHEST_DEGREE}), count(*), sum(degree)
        from (
            select layer, count(*) as degree
            from (select layer, unnest([person_id, contact_id]) as person from {contacts})
            group by layer, person
        )
        group by all order by all
        """
    )
    layers = list(dict.fromkeys(row[0] for row in rows))
    if not layers:
        return None
    section = Section(
        "Contacts", "People with at least one contact in a layer, by their number of contacts."
    )
    with chart(
        section.parts, f"Degrees above {HIGHEST_DEGREE} count as that.", len(layers), 2.6
    ) as panels:
        for axes, layer in zip(panels, layers, strict=True):
            degree, persons, ends = np.array([row[1:] for row in rows if row[0] == layer], float).T
            axes.bar(degree, persons, 0.85, color=COLOURS["assembled"])
            axes.set(
                xlabel=f"Contacts (mean {ends.sum() / persons.sum():.1f})",
                xlim=(0, degree.max() + 1),
            )
            axes.set_title(layer.capitalize())
            axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
            axes.yaxis.set_major_formatter(THOUSANDS)
        panels[0].set_ylabel("Persons")
    return section
