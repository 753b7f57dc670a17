"""`popsmith_household_copies` and `popsmith_allocate_zones`: the steps on whole households."""

from typing import TYPE_CHECKING, Any

from popsmith.core.errors import PopsmithError, listing
from popsmith.core.parallel import Workers
from popsmith.core.udf import Columns, rows_type, sorted_by, table_udf
from popsmith.simulate.udfs.results import INTERVALS, NOTES, notes_column, one_list

if TYPE_CHECKING:
    from popsmith.core.arrays import Ints
    from popsmith.simulate.notes import Notes


def _copies(households: Columns, options: dict[str, Any], _: Workers) -> Columns:
    from popsmith.core.draws import generator
    from popsmith.simulate.structure import household_copies

    households = sorted_by(households, "stratum", "size", "position")
    sizes, weights = households["size"], households["weight"] * options["size_factor"]
    if weights.sum() < 0.5:
        raise PopsmithError(
            f"The weights in {options['source']} add up to {weights.sum():g} households, so the "
            "population would be empty. Check them, and `size_factor`."
        )
    if (persons := (weights * sizes.clip(1)).sum()) > options["max_persons"]:
        raise PopsmithError(
            f"The weights in {options['source']} make {persons:,.0f} persons, more than "
            f"`max_persons` ({options['max_persons']:,}). Check them for implied decimals, or "
            "raise `max_persons`."
        )
    rng = generator(options["seed"], "simulate/structure")
    method = "direct" if options["method"] == "population" else options["method"]
    copies = household_copies(households["stratum"], sizes, weights, method, rng)
    return {"household": households["household"], "copies": copies}


def _allocate(cells: Columns, zones: Columns, step: dict[str, Any], _: Workers) -> Columns:
    import numpy as np

    from popsmith.simulate.intervals import intervals
    from popsmith.simulate.notes import Notes

    cells, zones, notes = sorted_by(cells, "cell"), sorted_by(zones, "outcome"), Notes()
    entries = [np.empty((3, 0), np.int64)]
    for region in sorted(set(cells["region"])):
        stock = {name: values[cells["region"] == region] for name, values in cells.items()}
        own = {name: values[zones["region"] == region] for name, values in zones.items()}
        counts = _allocate_region(stock, own, region, step, notes)
        rows, columns = np.nonzero(counts)
        entries.append(
            np.array([stock["cell"][rows], own["outcome"][columns], counts[rows, columns]])
        )
    is_empty = np.array([region is None for region in zones["region"]], bool)
    for label in zones["label"][is_empty & (zones["households"] + zones["persons"] > 0)]:
        finding = f"some zones of {step['table']['name']} stay empty, as their region has nobody"
        notes.add("zones_without_households", finding, label)
    owners, outcomes, households = np.hstack(entries)
    order = np.lexsort((outcomes, owners))
    drawn = intervals(owners[order], outcomes[order], households[order].astype(float))
    return {"intervals": one_list(drawn._asdict()), "notes": notes_column(notes, step)}


def _allocate_region(
    stock: Columns, zones: Columns, region: str, step: dict[str, Any], notes: "Notes"
) -> "Ints":
    from popsmith.simulate.zones import allocate, apportion

    sizes, table = stock["size"], step["table"]["name"]
    totals = {
        "household": int(stock["households"].sum()),
        "person": int(sizes @ stock["households"]),
    }
    targets = {}
    for level, column in step["counts"].items():
        listed = zones[f"{level}s"].sum()
        if listed == 0:
            raise PopsmithError(
                f"Column '{column}' of {table} counts nobody in region {listing([region])}, which "
                f"has {totals[level]:,} {level}s in the population. Add its zones and their counts."
            )
        if abs(listed - totals[level]) > 0.5:
            finding = f"the counts of {table} differ from the population's, and are used as shares"
            place = f"{listed:.10g} {level}s for {totals[level]} in {region}"
            notes.add("zone_counts_scaled", finding, place)
        targets[level] = apportion(totals[level], zones[f"{level}s"])
    counts = allocate(sizes, stock["households"], targets.get("household"), targets.get("person"))
    if "person" in targets:
        for label in zones["label"][sizes @ counts != targets["person"]]:
            finding = "whole households miss the share of persons in some zones"
            notes.add("zone_persons_missed", finding, label)
    return counts


UDFS = [
    table_udf(
        "popsmith_household_copies",
        _copies,
        inputs=[
            dict.fromkeys(("household", "stratum", "size", "position"), "BIGINT")
            | {"weight": "DOUBLE"}
        ],
        returns={"household": "BIGINT", "copies": "BIGINT"},
    ),
    table_udf(
        "popsmith_allocate_zones",
        _allocate,
        inputs=[
            {"cell": "BIGINT", "region": "VARCHAR", "size": "BIGINT", "households": "BIGINT"},
            {
                "outcome": "BIGINT",
                "region": "VARCHAR",
                "label": "VARCHAR",
                "households": "DOUBLE",
                "persons": "DOUBLE",
            },
        ],
        returns={"intervals": rows_type(INTERVALS), "notes": rows_type(NOTES)},
    ),
]
