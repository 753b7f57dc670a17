"""The plan for staging zones. Depth 0 is the whole population; depth 1 the coarsest level."""

from typing import Any

from popsmith.core.errors import PopsmithError, listing, suggestion
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.control_settings import Controls, ControlTable
from popsmith.inputs.tables import Table


def plan_geography(
    settings: Controls, catalog: Catalog, strata: str | None = None
) -> dict[str, Any]:
    """`levels` are the names in the output, `columns` the same in `table`.

    Without a crosswalk, a control table that gives each zone's stratum serves as one.
    """
    if settings.geography:
        table = catalog.table(settings.geography.table)
        columns = [table.column(level, "geography.levels") for level in settings.geography.levels]
        return {
            "table": table.as_plan(),
            "levels": columns,
            "columns": columns,
            "is_crosswalk": True,
        }

    zoned = [table for table in settings.controls if table.zone]
    if not zoned:
        return {"table": None, "levels": [], "columns": []}
    names = {str(table.zone).casefold(): str(table.zone) for table in reversed(zoned)}
    if len(names) > 1:
        raise PopsmithError(
            f"The controls are for several geography levels ({listing(sorted(names.values()))}). "
            "Add `geography` with a crosswalk that nests them, or, if they are one level under "
            "different names, give them the same `zone` and use `zone_column`."
        )
    is_a_level = strata is None or find_depth(list(names.values()), strata)
    with_strata = [
        control
        for control in ([] if is_a_level else zoned)
        if catalog.table(control.table).find(str(strata))
        and not find_depth(list(control.by), strata)
    ]
    first = (with_strata or zoned)[0]
    table = catalog.table(first.table)
    column = table.column(first.zone_column or str(first.zone), "the `zone` of its controls")
    level = first.zone if first.zone_column else column
    above = [table.find(str(strata))] if with_strata else []
    return {"table": table.as_plan(), "levels": [*above, level], "columns": [*above, column]}


def zone_column(settings: ControlTable, table: Table, path: str) -> str | None:
    return settings.zone and table.column(
        settings.zone_column or settings.zone, f"{path}.zone (set `zone_column` if it differs)"
    )


def require_strata_level(strata: str | None, levels: list[str], setting: str) -> None:
    if strata and not find_depth(levels, strata):
        raise PopsmithError(
            f"{setting} is '{strata}', which has no effect because nothing says which zones lie in "
            f"each stratum. Make '{strata}' one of `geography.levels`, or, without `geography`, a "
            "column of a control table by zone. Or remove it, to let every zone draw on the "
            "whole survey."
        )


def find_depth(levels: list[str], name: str | None) -> int | None:
    folded = [level.strip().casefold() for level in levels]
    wanted = (name or "").strip().casefold()
    return folded.index(wanted) + 1 if wanted in folded else None


def depth_of(levels: list[str], name: str | None, setting: str) -> int:
    if name is None:
        return 0
    if (depth := find_depth(levels, name)) is None:
        raise PopsmithError(
            f"{setting} is '{name}', which is not a geography level. {suggestion(name, levels)}"
        )
    return depth
