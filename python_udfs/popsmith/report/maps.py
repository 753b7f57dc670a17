"""Error, cloning and chosen estimates, zone by zone."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain

from popsmith.core.errors import PopsmithError, listing
from popsmith.core.sql_text import identifier, is_numeric_type, literal
from popsmith.inputs.expressions import parse_expression
from popsmith.inputs.tables import Table as InputTable
from popsmith.report.content import Section, shown
from popsmith.report.drawing import chart, short
from popsmith.report.run import Run
from popsmith.report.verdict import MISS

PANELS, LONGEST_TITLE = 2, 48


@dataclass(frozen=True)
class Layer:
    title: str
    sql: str  # a zone and its value
    shown: Callable[[float], str] = shown
    colours: str = "Blues"


def percent(share: float) -> str:
    return f"{share:.1%}"


def maps(run: Run) -> Section | None:
    if not run.zone_map:
        return None
    level = run.zone_map.level
    groups = {
        "Total absolute error, as a share of the zone's targets.": _errors(run, level),
        "Cloning: Kish's effective size, and the most copied survey household.": _cloning(
            run, level
        ),
        "Means and shares.": _estimates(run, level),
    }
    if not any(chain(*groups.values())):
        raise PopsmithError(
            f"report.outlines.level is '{level}', but the run has no targets or estimates "
            "for such zones."
        )
    drawn = Section("Maps", "")
    unmapped = {
        zone for caption, own in groups.items() for zone in draw_layers(run, drawn, own, caption)
    }
    text = f"By {level}. Grey zones have no value."
    if unmapped:
        text += f" These zones have no outline, and are not drawn: {listing(sorted(unmapped))}."
    return Section("Maps", text, drawn.parts)


def draw_layers(run: Run, section: Section, layers: list[Layer], caption: str) -> list[str]:
    """Returns the zones that have no outline."""
    assert run.zone_map
    unmapped = []
    for start in range(0, len(layers), PANELS):
        own = layers[start : start + PANELS]
        with chart(section.parts, caption, PANELS, 3.6) as panels:
            panels[-1].set_axis_off()
            for axes, layer in zip(panels, own, strict=False):
                rows = run.query(
                    f"select zone::varchar, value::double from ({layer.sql}) as own (zone, value)"
                )
                values, missing = run.zone_map.matched(
                    {zone: value for zone, value in rows if zone is not None}
                )
                run.zone_map.draw(axes, values, layer.shown, layer.colours)
                axes.set_title(short(layer.title, LONGEST_TITLE))
                unmapped += missing
    return unmapped


def _errors(run: Run, level: str) -> list[Layer]:
    if not run.targets:
        return []
    cells = f"(from {run.targets} where lower(geography) = lower({literal(level)}))"
    return [
        Layer(
            f"Error, {population}",
            f"select zone, sum({MISS}) / greatest(sum(abs(target)), 1) from {cells} "
            f"where population = '{population}' group by zone",
            lambda share: f"{share:.2%}",
            "Oranges",
        )
        for (population,) in run.query(f"select distinct population from {cells} order by 1")
    ]


def _cloning(run: Run, level: str) -> list[Layer]:
    rows = next((own for own in run.populations if own.name == "reweighted"), None)
    if not rows or not (zone := rows.find(level)):
        return []
    copies = (
        f"(select {identifier(zone)} as _popsmith_zone, count(*) as _popsmith_copies "
        f"from {run.mart('reweighted_households')} group by _popsmith_zone, source_household_id)"
    )
    measures = {
        "Effective size": "round(sum(_popsmith_copies) ** 2 / sum(_popsmith_copies ** 2))",
        "Most copies of one household": "max(_popsmith_copies)",
    }
    return [
        Layer(title, f"select _popsmith_zone, {value} from {copies} group by 1", colours="Purples")
        for title, value in measures.items()
    ]


def _estimates(run: Run, level: str) -> list[Layer]:
    layers: list[Layer] = []
    for text in run.options.maps:
        found: dict[str, Layer] = {}
        fault = PopsmithError(
            f"report.maps has `{text}`, but no population has the zones '{level}'."
        )
        for rows in (*run.populations, *run.households):
            if rows.name in found or not rows.find(level):
                continue
            try:
                table = InputTable(f"the {rows.name} {rows.unit}", rows.sql, rows.types)
                value = parse_expression(text, [table], "report.maps", run.query)
            except PopsmithError as error:
                fault = error
                continue
            is_share = value.type == "BOOLEAN"
            if not is_share and not is_numeric_type(value.type or ""):
                raise PopsmithError(
                    f"report.maps has `{text}`, which is neither a number nor a condition."
                )
            mean = f"avg((({value.sql}) is true)::integer)" if is_share else f"avg({value.sql})"
            sql = f"select {identifier(str(rows.find(level)))}, {mean} from {rows.sql} group by 1"
            title = f"{text}, {rows.name} {rows.unit}"
            found[rows.name] = Layer(title, sql, percent if is_share else shown)
        if not found:
            raise fault
        layers += found.values()
    return layers
