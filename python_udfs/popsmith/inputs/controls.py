"""The plan for staging controls: every table, group and control, numbered for the solvers."""

from dataclasses import asdict

from popsmith.core.errors import PopsmithError, suggestion
from popsmith.core.settings import Plan
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.control_errors import plan_errors
from popsmith.inputs.control_settings import EVERY_CONTROL, Controls
from popsmith.inputs.geography import depth_of, plan_geography, zone_column
from popsmith.inputs.labels import folded
from popsmith.inputs.layouts import Control, Group, LayoutReader
from popsmith.inputs.published import shape_table
from popsmith.inputs.survey import SurveyTables
from popsmith.inputs.total_rows import refuse_total_rows

WHOLE_POPULATION = "all"
MOST_CONTROLS = 5000


def plan_controls(
    settings: Controls,
    survey: SurveyTables,
    catalog: Catalog,
    path: str,
    weighs_errors: bool = False,
) -> Plan:
    for table in settings.controls:
        catalog.expect_totals(table.table, table.by, table.check_totals)
    geography = plan_geography(settings, catalog, survey.settings.strata)
    levels = geography["levels"]
    tables: list[Plan] = []
    groups: list[Plan] = []
    shapes = []
    for index, stated in enumerate(settings.controls):
        own_path = f"{path}.controls[{index}]"
        survey.tables(stated.level)
        shapes.append(shape := shape_table(stated, survey, catalog, own_path, weighs_errors))
        table, reader = shape.settings, LayoutReader(shape, own_path, survey, catalog)
        depth = depth_of(levels, table.zone, f"{reader.path}.zone")
        zone = zone_column(table, reader.table, own_path)
        shared = {
            "table_id": index,
            "table": table.table,
            "depth": depth,
            "geography": levels[depth - 1] if depth else WHOLE_POPULATION,
            "level": table.level,
        }
        tolerance_column = table.tolerance_column and reader.table.column(
            table.tolerance_column, f"{reader.path}.tolerance_column"
        )
        columns = {"zone_column": zone, "tolerance_column": tolerance_column}
        options = {"rescale": table.rescale, "frees_nulls": table.null_targets == "free"}
        tables.append(
            {**shared, "sql": reader.table.sql, "audit": shape.audit, **columns, **options}
        )
        own = _planned_groups(reader)
        counts = [c["column"] for group in own for c in group["controls"] if not c["sum"]]
        refuse_total_rows(catalog.query, reader.table, zone, counts)
        groups += [shared | group for group in own]

    if not any(table["depth"] == len(levels) for table in tables):
        raise PopsmithError(
            f"No control table has `zone: {levels[-1]}`, the finest level of `geography`, so "
            "nothing says how large those zones are. Add one, or remove the level."
        )
    _choose_hard_totals(groups)
    groups.sort(
        key=lambda g: (-g["depth"], not g["is_hard"], g["is_hard"] and g["level"] == "person")
    )
    controls = _number(groups)
    for index, (shape, planned) in enumerate(zip(shapes, tables, strict=True)):
        own, own_path = [g for g in groups if g["table_id"] == index], f"{path}.controls[{index}]"
        planned["errors"] = plan_errors(
            shape.settings, shape.errors, planned, own, catalog, own_path
        )
        _check_options(planned, groups, own_path)
    return {
        "geography": geography,
        "tables": tables,
        "groups": groups,
        "controls": controls,
        "is_population": survey.is_population,
        "variables": _variables_by_level(groups),
    }


def _check_options(table: Plan, groups: list[Plan], path: str) -> None:
    hard = [g for g in groups if g["is_hard"] and g["level"] == table["level"]]
    if table["rescale"] and not any(group["depth"] >= table["depth"] for group in hard):
        raise PopsmithError(
            f"{path}.rescale needs a `total` of {table['level']}s for the zones of "
            f"{table['table']}, or for finer ones, in this table or another."
        )
    if all(group["is_hard"] for group in groups if group["table_id"] == table["table_id"]) and (
        table["rescale"] or table["frees_nulls"]
    ):
        raise PopsmithError(
            f"{path}: `rescale` and `null_targets` have no effect on a hard total. Remove them."
        )


def _variables_by_level(groups: list[Plan]) -> dict[str, list[Plan]]:
    """The survey columns that the controls of each level read."""
    found: dict[str, dict[str, Plan]] = {}
    for group in groups:
        own = found.setdefault(group["level"], {})
        summed = {control["sum"] for control in group["controls"]}
        for variable in group["variables"]:
            known = own.setdefault(variable["column"], variable | {"is_summed": False})
            known["is_summed"] |= variable["column"] in summed
    return {level: list(own.values()) for level, own in found.items()}


def _planned_groups(reader: LayoutReader) -> list[Plan]:
    settings, groups = reader.settings, reader.groups()
    names = [g.name for g in groups] + [c.name for g in groups for c in g.controls]
    for option in ("importance", "scale", "tolerance"):
        for name in getattr(settings, option).keys() - {EVERY_CONTROL}:
            if folded(name) not in map(folded, names):
                raise PopsmithError(
                    f"{reader.path}.{option} names '{name}', which is no group or control of "
                    f"{settings.table}. {suggestion(name, names)}"
                )

    def planned(group: Group) -> Plan:
        controls = [
            asdict(control)
            | {
                "importance": _factor(settings.importance, group, control),
                "scale": _factor(settings.scale, group, control),
                "tolerance": _factor(settings.tolerance, group, control)
                or settings.tolerance.get(EVERY_CONTROL),
            }
            for control in group.controls
        ]
        is_count = (
            group.is_total
            and settings.count
            and folded(settings.count) == folded(settings.total or "")
        )
        return asdict(group) | {
            "controls": controls,
            "partial": settings.partial,
            "unlisted": settings.unlisted,
            # A long table's total is either its counts added up, or repeated on each of its rows.
            "total_rule": "sum" if is_count else "repeated" if settings.count else "single",
        }

    return [planned(group) for group in groups]


def _factor(factors: dict[str, float], group: Group, control: Control) -> float | None:
    """The most specific setting wins. One for the whole table leaves its total alone."""
    by_name = {folded(name): factor for name, factor in factors.items()}
    names = [control.name, group.name] + ([] if group.is_total else [EVERY_CONTROL])
    return next((by_name[folded(name)] for name in names if folded(name) in by_name), None)


def _choose_hard_totals(groups: list[Plan]) -> None:
    """The finest total of households, and of persons, is hard. It implies the coarser ones."""
    for group in groups:
        group["is_hard"] = False
    for level in ("household", "person"):
        if totals := [group for group in groups if group["is_total"] and group["level"] == level]:
            hardest = max(totals, key=lambda group: group["depth"])
            hardest["is_hard"] = True
            hardest["controls"][0]["importance"] = None


def _number(groups: list[Plan]) -> list[Plan]:
    """Give ids to the groups and their controls, and list the controls as the solvers take them."""
    controls: list[Plan] = []
    taken = set()
    for group_id, group in enumerate(groups):
        if (group["depth"], group["name"]) in taken:
            group["name"] += f" ({group['level']}s, table {group['table_id'] + 1})"
        taken.add((group["depth"], group["name"]))
        group["group_id"] = group_id
        for control in group["controls"]:
            control["control_id"] = len(controls)
            controls.append(
                {name: group[name] for name in ("group_id", "depth", "level", "is_hard")}
                | {
                    "is_sum": control["sum"] is not None,
                    "importance": control["importance"],
                    "source": f"column '{control['column']}' of {group['table']}",
                }
            )
    if len(controls) > MOST_CONTROLS:
        largest = max(groups, key=lambda group: len(group["controls"]))
        raise PopsmithError(
            f"There are {len(controls):,} controls per zone, and the limit is {MOST_CONTROLS:,}. "
            f"Group '{largest['name']}' of {largest['table']} has {len(largest['controls']):,}. "
            "If one of its `by` columns is a geography, name it under `zone` instead."
        )
    return controls
