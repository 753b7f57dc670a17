"""Who meets whom: the age-by-age matrix of each layer of contacts."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from popsmith.core.sql_text import identifier
from popsmith.report.content import Section
from popsmith.report.drawing import chart
from popsmith.report.run import Run

WIDTH, TOP = 5, 75
_BANDS = TOP // WIDTH + 1
_SHADES = 24
_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])


def matrices(run: Run) -> Section | None:
    contacts = run.mart("assembled_contacts")
    people = next((rows for rows in run.populations if rows.name == "assembled"), None)
    if not (contacts and people and (age := people.find(run.setting("assemble", "age"), "age"))):
        return None
    years = f"try_cast({identifier(age)} as bigint)"
    banded = (
        f"(select person_id, least(greatest({years}, 0), {TOP}) // {WIDTH} as band "
        f"from {people.sql} where {years} is not null)"
    )
    persons = np.zeros(_BANDS)
    for band, count in run.query(f"select band, count(*) from {banded} group by band"):
        persons[band] = count
    layers: dict[str, np.ndarray] = {}
    for layer, one, other, count in run.query(
        f"""
        select layer, one.band, other.band, count(*)
        from {contacts} as pairs
        join {banded} as one on pairs.person_id = one.person_id
        join {banded} as other on pairs.contact_id = other.person_id
        group by all order by all
        """
    ):
        layers.setdefault(layer, np.zeros((_BANDS, _BANDS)))[one, other] = count
    if not layers:
        return None

    section = Section(
        "Contacts by age", "The mean number of contacts that a person of one age has with each age."
    )
    caption = f"Groups of {WIDTH} years, the last from {TOP} up. Shades are linear from 0."
    ticks = range(0, TOP + WIDTH + 1, 20)
    with chart(section.parts, caption, len(layers), 2.9) as panels:
        for axes, (layer, pairs) in zip(panels, layers.items(), strict=True):
            means = (pairs + pairs.T) / np.maximum(persons, 1)
            _shade(axes, means / means.max())
            axes.set(xlim=(0, TOP + WIDTH), ylim=(0, TOP + WIDTH), xticks=ticks, yticks=ticks)
            axes.set(xlabel=f"Own age (darkest: {means.max():.2g})", aspect="equal")
            axes.set_title(layer.capitalize())
        panels[0].set_ylabel("Contact's age")
    return section


def _shade(axes: Axes, shares: np.ndarray) -> None:
    """One path for each shade, since one for each cell would double the report's size."""
    shades = np.ceil(shares * _SHADES).astype(int)
    for shade in np.unique(shades[shades > 0]):
        corners = np.argwhere(shades == shade)[:, None, ::-1] + _SQUARE
        path = Path.make_compound_path_from_polys(corners * float(WIDTH))
        colour = colormaps["Greens"](shade / _SHADES)
        axes.add_patch(PathPatch(path, facecolor=colour, linewidth=0))
