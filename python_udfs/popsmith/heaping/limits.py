"""How far each row may move without contradicting its other columns or its household."""

from dataclasses import dataclass

import numpy as np
import sqlglot
from sqlglot import exp

from popsmith.core.arrays import Floats
from popsmith.core.errors import PopsmithError
from popsmith.core.sql_text import Query, identifier, literal
from popsmith.heaping.settings import Correction
from popsmith.inputs.expressions import parse_condition
from popsmith.inputs.tables import Table

MOST_LABELS = 40
MOST_LABELS_WATCHED = 150
MOST_VALUES = 2000
# An edge is real if this many rows with the label would be expected on the values beyond it.
EXPECTED_BEYOND = 8
VALUES_BESIDE_AN_EDGE = 3
REACH_OF_UNKNOWN_HEAPS = 10


@dataclass(frozen=True)
class Edge:
    """The rows with a label stop short at `low` or `high`, where other rows go on."""

    label: str | None
    low: float | None
    high: float | None


def label_columns(table: Table, column: str, skipped: list[str], query: Query) -> dict[str, bool]:
    """The other columns, and whether each has few enough values to be labels."""
    others = [name for name in table.types or [] if name not in (column, *skipped)]
    if not others:
        return {}
    counts = ", ".join(f"count(distinct {identifier(name)})" for name in others)
    (found,) = query(f"select {counts} from {table.sql}")
    return {name: n <= MOST_LABELS_WATCHED for name, n in zip(others, found, strict=True)}


def label_sql(name: str, is_labels: bool) -> str:
    """Of an amount, only whether it applies."""
    return f"{identifier(name)}::varchar" if is_labels else f"({identifier(name)} is null)::varchar"


def find_edges(
    table: Table, column: str, labels: dict[str, bool], query: Query
) -> dict[str, list[Edge]]:
    """By column: bands, and labels such as `married` that nobody below some age has."""
    value = f"{identifier(column)}::double"
    if not labels:
        return {}
    # Amounts are gathered into runs of neighbouring values.
    rows = query(f"""
        with runs as (
            select value, ntile({MOST_VALUES}) over (order by value) as run
            from (select distinct {value} as value from {table.sql} where isfinite({value}))
        )
        select place, label, run, count(*), min(value), max(value)
        from (
            select
                {value} as value,
                unnest(range({len(labels)})) as place,
                unnest([{", ".join(label_sql(*pair) for pair in labels.items())}]) as label
            from {table.sql}
        )
        inner join runs using (value)
        group by all
        order by all
    """)
    found: list[dict[str | None, list[list[float]]]] = [{} for _ in labels]
    for place, label, *cell in rows:
        found[place].setdefault(label, []).append(cell)
    edges = {
        name: _edges({label: np.array(cells) for label, cells in own.items()})
        for name, own in zip(labels, found, strict=True)
        if 1 < len(own) <= MOST_LABELS
    }
    return {name: own for name, own in edges.items() if own}


def _edges(labels: dict[str | None, Floats]) -> list[Edge]:
    """Each label has a row for each of its runs: the run, its rows, and their least and most."""
    everyone = np.concatenate(list(labels.values()))
    totals = np.bincount(everyone[:, 0].astype(int), everyone[:, 1])
    edges, near = [], VALUES_BESIDE_AN_EDGE
    for label, cells in labels.items():
        own = np.bincount(cells[:, 0].astype(int), cells[:, 1], len(totals))
        first, last = int(cells[0, 0]), int(cells[-1, 0])
        sides = (
            (slice(first, min(first + near, last + 1)), slice(max(first - near, 0), first)),
            (slice(max(last + 1 - near, first), last + 1), slice(last + 1, last + 1 + near)),
        )
        # Where everybody inside has the label, even a few outside who lack it show an edge.
        is_low, is_high = (
            (share := own[inside].sum() / totals[inside].sum()) * totals[beyond].sum()
            >= EXPECTED_BEYOND
            or (share == 1 and totals[beyond].any())
            for inside, beyond in sides
        )
        if is_low or is_high:
            low, high = float(cells[0, 2]), float(cells[-1, 3])
            edges.append(Edge(label, low if is_low else None, high if is_high else None))
    return edges


def edge_limits(label: str, edges: list[Edge], column: str) -> tuple[str, str]:
    """SQL for the room below and above; NULL is no limit."""

    def by_label(bounds: list[float | None]) -> str:
        whens = (
            f"when {label} is not distinct from "
            f"{'null' if edge.label is None else literal(edge.label)} "
            f"then {'null' if bound is None else repr(bound)}::double"
            for edge, bound in zip(edges, bounds, strict=True)
        )
        return f"(case {' '.join(whens)} end)"

    value = identifier(column)
    return (
        f"{value} - {by_label([edge.low for edge in edges])}",
        f"{by_label([edge.high for edge in edges])} - {value}",
    )


def declared_limits(
    settings: Correction, table: Table, column: str, household: list[str], query: Query, root: str
) -> list[tuple[str, str]]:
    """SQL for the room below and above that each of `bands`, `respect` and `gaps` leaves."""
    value, limits = identifier(column), []

    def condition(text: str, setting: str) -> str:
        return f"({parse_condition(text, [table], f'{root}.{setting}', query).sql})"

    for name in settings.bands or []:
        band = f"over (partition by {identifier(table.column(name, f'{root}.bands'))})"
        limits.append((f"{value} - min({value}) {band}", f"max({value}) {band} - {value}"))

    widest = settings.steps(max(settings.spacings, default=0)) // 2
    before, after = settings.window_steps(widest or REACH_OF_UNKNOWN_HEAPS)
    for name, text in settings.respect.items():
        rule = condition(text, f"respect.{name}")
        if value not in rule:
            raise PopsmithError(
                f"{root}.respect.{name} is `{text}`, which does not use '{column}'."
            )
        step = settings.resolution
        limits.append((_room(rule, column, before, -step), _room(rule, column, after, step)))

    if settings.gaps and not household:
        raise PopsmithError(f"{root}.gaps needs `household`, the columns that identify one.")
    home = f"over (partition by {', '.join(map(identifier, household))})"
    for number, gap in enumerate(settings.gaps):
        older, younger = (
            condition(getattr(gap, side), f"gaps[{number}].{side}") for side in ("older", "younger")
        )
        # Both may move at once, so each takes half of what the gap has to spare.
        above = f"{value}::double - max(if({younger}, {value}, null)) {home}"
        below = f"min(if({older}, {value}, null)) {home} - {value}::double"
        limits.append(
            (
                f"if({older}, ({above} - {gap.at_least}) / 2, null)",
                f"if({younger}, ({below} - {gap.at_least}) / 2, null)",
            )
        )
    return limits


def _room(rule: str, column: str, reach: int, step: float) -> str:
    """How far the value can go before a rule fails. A row that fails it already stays."""
    moved = f"cast_to_type({identifier(column)} + _popsmith_k * {step!r}, {identifier(column)})"

    def shift(node: exp.Expr) -> exp.Expr:
        is_value = isinstance(node, exp.Column) and node.name.casefold() == column.casefold()
        return sqlglot.parse_one(f"try({moved})", dialect="duckdb") if is_value else node

    tried = sqlglot.parse_one(rule, dialect="duckdb").transform(shift).sql("duckdb")
    failing = f"[_popsmith_k for _popsmith_k in range({reach + 1}) if {tried} is false]"
    return f"(coalesce(list_min({failing}), {reach + 1}) - 1) * {abs(step)!r}"
