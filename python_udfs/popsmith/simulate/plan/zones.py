"""The plan for placing households in zones."""

from popsmith.core.names import HOUSEHOLD, PERSON
from popsmith.core.settings import Plan
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.total_rows import refuse_total_rows
from popsmith.simulate.plan.pipeline import Column, Pipeline
from popsmith.simulate.step_settings import Zones


def plan_zones(
    settings: Zones, pipeline: Pipeline, catalog: Catalog, strata: list[str], path: str
) -> Plan:
    table = catalog.table(settings.table, settings.check_totals)
    named = settings.region or next((name for name in strata if table.find(name)), None)
    region = named and pipeline.find(named, HOUSEHOLD, f"{path}.region")
    zone = Column(table.column(settings.zone, f"{path}.zone"), HOUSEHOLD, "zone", None)
    counts = {
        level: table.column(name, f"{path}.{level}_count")
        for level, name in ((HOUSEHOLD, settings.household_count), (PERSON, settings.person_count))
        if name
    }
    refuse_total_rows(catalog.query, table, zone.name, list(counts.values()), are_shares=True)
    pipeline.add_column(zone, path)
    return {
        "columns": [zone.name],
        "table": table.as_plan(),
        "region": region and region.name,
        "region_column": region and table.column(region.name, f"{path}.region"),
        "counts": counts,
    }
