"""The SQL side of the household solver: columns in, columns out."""

from typing import TYPE_CHECKING, Any

from popsmith.core.udf import Columns, Schema, sorted_by

if TYPE_CHECKING:
    from numpy.random import Generator

_TIES = ("head", "partner", "parent", "second_parent")
_CELL = ("age", "sex", "role", "partnered")
_CLASS = ("table_number", "size_low", "size_high", "type", "age_low", "age_high")
INPUTS: list[Schema] = [
    dict.fromkeys((*_CELL, "people", "first_row"), "BIGINT"),
    dict.fromkeys(_CLASS, "BIGINT") | {"wanted": "DOUBLE", "is_share": "BOOLEAN"},
]
RETURNS = dict.fromkeys(("row_id", *_TIES), "BIGINT") | {"role": "TINYINT", "type": "TINYINT"}


def households(
    cells: Columns, tables: Columns, options: dict[str, Any], rng: "Generator"
) -> Columns:
    """A cell's people are the rows from its `first_row` on, in random order. No tie is -1."""
    import numpy as np

    from popsmith.assemble.gaps import gap_shares
    from popsmith.assemble.households import kinship
    from popsmith.assemble.households.solve import form_households
    from popsmith.assemble.households.targets import Targets
    from popsmith.assemble.transport import places_in_runs

    cells, tables = sorted_by(cells, *_CELL), sorted_by(tables, *_CLASS)
    people, counts = kinship.People(*(cells[name] for name in _CELL)), cells["people"]
    partner_gap, mother_gap = options["partner_gap"], options["mother_gap"]
    rules = kinship.Kinship(
        options["adult_age"],
        options["min_parent_age"],
        options["max_parent_age"],
        options["max_mother_age"],
        options["same_sex"],
        gap_shares(mother_gap) if mother_gap else kinship.MOTHER_GAPS,
    )
    gaps = gap_shares(partner_gap) if partner_gap else None
    targets = Targets(*(tables[name] for name in INPUTS[1]))
    housed = form_households(people, counts, targets, rules, options["max_size"], gaps, rng)
    order = np.argsort(housed.cell, kind="stable")
    row_id = np.full(len(order) + 1, -1)
    row_id[order] = cells["first_row"][housed.cell[order]] + places_in_runs(housed.cell[order])
    return {
        "row_id": row_id[:-1],
        "role": housed.role.astype(np.int8),
        "type": housed.type.astype(np.int8),
    } | {tie: row_id[getattr(housed, tie)] for tie in _TIES}
