"""The zones' outlines, and one map drawn on them."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import Normalize
from matplotlib.path import Path as Line
from matplotlib.ticker import FuncFormatter

from popsmith.core.errors import PopsmithError, listing, suggestion
from popsmith.core.sql_text import identifier
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.labels import Matching, match_labels
from popsmith.report.drawing import INK, short
from popsmith.report.settings import Outlines

MOST_LABELLED, MOST_AS_SHAPES = 30, 300
# Outlines are simplified to this share of the map's width.
DETAIL = 1 / 1500
NO_VALUE = "#d9dee4"


@dataclass(frozen=True)
class ZoneMap:
    level: str
    source: str
    shapes: dict[str, Any]

    def matched(self, values: dict[str, float | None]) -> tuple[dict[str, float | None], list[str]]:
        """The values by outline, and the zones that have none."""
        matching = Matching(f"the zones of level '{self.level}'", self.source, "none")
        meant = match_labels(list(values), list(self.shapes), True, matching)
        if values and not meant:
            raise PopsmithError(
                f"No zone of level '{self.level}', such as {listing(sorted(values))}, has an "
                f"outline in {self.source}, which has {listing(self.shapes)}. "
                "Check `report.outlines.zone`."
            )
        return {meant[zone]: values[zone] for zone in meant}, sorted(values.keys() - meant.keys())

    def draw(
        self,
        axes: Axes,
        values: dict[str, float | None],
        shown: Callable[[float], str],
        colours: str,
    ) -> None:
        """`values` are by outline. With the colours RdBu, 0 is in the middle."""
        numbers = np.array([values.get(zone) for zone in self.shapes], float)
        known = numbers[np.isfinite(numbers)] if np.isfinite(numbers).any() else np.zeros(1)
        low, high = known.min(), known.max()
        if colours == "RdBu":
            high = max(-low, high) or 1.0
            low = -high
        west, south, east, north = shapely.total_bounds(list(self.shapes.values()))
        shapes = shapely.simplify(
            list(self.shapes.values()), DETAIL * max(east - west, north - south)
        )
        is_many = len(shapes) > MOST_AS_SHAPES
        scale = Normalize(low, high if high > low else low + max(abs(low), 0.01))
        drawn = PathCollection(
            [_line(shape) for shape in shapes],
            array=np.ma.masked_invalid(numbers),
            cmap=colours,
            norm=scale,
            edgecolor="#9aa5b1",
            linewidth=0 if is_many else 0.4,
            rasterized=is_many,
            gid="zones",
        )
        drawn.set_cmap(drawn.get_cmap().with_extremes(bad=NO_VALUE))
        axes.add_collection(drawn)
        is_degrees = max(-west, east) <= 180 and max(-south, north) <= 90
        aspect = 1 / np.cos(np.radians((south + north) / 2)) if is_degrees else 1
        axes.set(xlim=(west, east), ylim=(south, north), aspect=aspect)
        axes.set_axis_off()
        axes.figure.colorbar(
            drawn, ax=axes, shrink=0.6, format=FuncFormatter(lambda value, _: shown(value))
        )
        for zone, shape, number in zip(self.shapes, shapes, numbers, strict=True):
            if len(shapes) <= MOST_LABELLED and np.isfinite(number):
                is_dark = np.mean(drawn.to_rgba(np.array([number]))[0, :3]) < 0.62
                point, text = shape.representative_point(), f"{short(zone)}\n{shown(number)}"
                axes.text(
                    point.x,
                    point.y,
                    text,
                    ha="center",
                    va="center",
                    size=7,
                    color="white" if is_dark else INK,
                )


def read_outlines(settings: Outlines, catalog: Catalog, project: str | None) -> ZoneMap:
    source, zone = str(settings.file or settings.table), settings.zone or settings.level
    if settings.file:
        # Like a data file, it is sought where dbt runs, and then in the project.
        paths = (Path(settings.file), Path(project or "") / settings.file)
        rows = _features(next((path for path in paths if path.is_file()), paths[0]), zone)
    else:
        table = catalog.table(source)
        names = (table.column(name, "report.outlines") for name in (zone, str(settings.column)))
        texts = catalog.query(
            f"select {', '.join(f'{identifier(name)}::varchar' for name in names)} from {table.sql}"
        )
        rows = [
            (code, shapely.from_wkt(text, on_invalid="ignore") or shapely.Point())
            for code, text in texts
            if text
        ]
    # A zone without geometry is listed like any other that has no outline.
    rows = [(code, shape) for code, shape in rows if shape is not None]
    is_area = [code is not None and shape.area > 0 for code, shape in rows]
    if not rows or not all(is_area):
        wrong = (code for (code, _), is_good in zip(rows, is_area, strict=True) if not is_good)
        raise PopsmithError(
            f"In {source}, these zones have no code, or no polygon: {listing(wrong) or 'all'}."
        )
    parts: dict[str, list[Any]] = {}
    for code, shape in sorted(rows, key=lambda row: (str(row[0]), row[1].bounds)):
        parts.setdefault(str(code), []).extend(
            part for part in shapely.get_parts(shape) if part.geom_type == "Polygon"
        )
    return ZoneMap(
        settings.level, source, {code: shapely.MultiPolygon(own) for code, own in parts.items()}
    )


def _features(path: Path, zone: str) -> list[tuple[Any, Any]]:
    try:
        features = json.loads(path.read_text("utf-8-sig"))["features"]
        named = [{"id": own.get("id")} | (own.get("properties") or {}) for own in features]
        shapes = [own["geometry"] and shapely.geometry.shape(own["geometry"]) for own in features]
    except (
        OSError,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        shapely.errors.ShapelyError,
    ) as error:
        raise PopsmithError(
            f"report.outlines.file: {path} is no readable GeoJSON feature collection ({error})."
        ) from None
    known = {name.casefold(): name for own in named for name in own}
    if zone.casefold() not in known:
        raise PopsmithError(
            f"The features of {path} have no property '{zone}'. Name the one with the zones' "
            f"codes as `report.outlines.zone`. {suggestion(zone, known.values())}"
        )
    return [
        (own.get(known[zone.casefold()]), shape) for own, shape in zip(named, shapes, strict=True)
    ]


def _line(shape: Any) -> Line:
    """Holes wind the other way, which is how they stay empty."""
    polygons = map(shapely.geometry.polygon.orient, shapely.get_parts(shape))
    rings = (ring for polygon in polygons for ring in shapely.get_rings(polygon))
    return Line.make_compound_path(
        *(Line(shapely.get_coordinates(ring), closed=True) for ring in rings)
    )
