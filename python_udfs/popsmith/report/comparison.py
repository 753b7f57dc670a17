"""How a run differs from another, by zone and by variable."""

from popsmith.core.sql_text import identifier, literal
from popsmith.report.content import Section, Table
from popsmith.report.maps import Layer, draw_layers
from popsmith.report.run import Rows, Run

MOST_CATEGORIES, MOST_SHOWN = 20, 15


def comparison(run: Run) -> Section | None:
    if not (other := run.other):
        return None
    before, after = (own.name for own in (other, run))
    section = Section(
        f"Compared with {before}", f"Changes are from {before} to {after}. The largest come first."
    )
    theirs = {(rows.name, rows.unit): rows for rows in (*other.populations, *other.households)}
    for rows in (*run.populations, *run.households):
        if earlier := theirs.get((rows.name, rows.unit)):
            _compare(run, section, earlier, rows, [before.capitalize(), after.capitalize()])
    return (
        section
        if section.parts
        else Section(section.title, "The two runs have no population in common.")
    )


def _compare(run: Run, section: Section, earlier: Rows, rows: Rows, names: list[str]) -> None:
    levels = [name for level in run.levels if (name := rows.find(level)) and earlier.find(level)]
    columns = [
        c
        for c in rows.types
        if earlier.find(c)
        and c not in levels
        and not c.lower().endswith("_id")
        and c.casefold() not in run.design
    ]
    zone = f"{identifier(levels[0])}::varchar" if levels else "'all'"
    listed = "".join(f"{identifier(column)}, " for column in columns)
    sides = (
        f"select {listed}{zone} as _popsmith_zone, {index} as _popsmith_side from {own.sql}"
        for index, own in enumerate((earlier, rows))
    )
    both, subject = f"({' union all '.join(sides)})", f"{rows.name.capitalize()} {rows.unit}"

    sizes = f"(select _popsmith_zone as zone, {_by_side('count(*)')} from {both} group by 1)"
    by_zone = run.query(
        f"select *, now - was from {sizes} order by abs(now - was) desc, zone limit {MOST_SHOWN}"
    )
    section.parts.append(
        Table(f"{subject} by zone", [levels[0] if levels else "Zone", *names, "Change"], by_zone)
    )
    if levels and run.zone_map and run.zone_map.level.casefold() == levels[0].casefold():
        layer = Layer(
            subject,
            f"select zone, now / nullif(was, 0) - 1 from {sizes}",
            lambda change: f"{change:+.1%}",
            "RdBu",
        )
        draw_layers(run, section, [layer], "The change in each zone.")
    if not columns:
        return

    [counts] = run.query(
        f"select {', '.join(f'count(distinct {identifier(c)})' for c in columns)} from {both}"
    )
    categories = [c for c, n in zip(columns, counts, strict=True) if n <= MOST_CATEGORIES]
    numbers = [
        c
        for c in columns
        if c not in categories and rows.is_number(c) and earlier.is_number(str(earlier.find(c)))
    ]
    for group, place in (("'all'", ""), ("_popsmith_zone", " and zone"))[: 1 + bool(levels)]:
        shown = slice(0 if place else 1, None)
        for caption, headers, queries in (
            (
                "shares in percent",
                ["Variable", "Category"],
                [_shares(both, group, c) for c in categories],
            ),
            ("means", ["Variable"], [_means(both, group, column) for column in numbers]),
        ):
            if queries:
                # A change of means is judged against its size, since their units differ.
                size = "1" if len(headers) > 1 else "greatest(abs(was), abs(now), 1e-9)"
                found = run.query(
                    f"select *, now - was from ({' union all '.join(queries)}) "
                    "where now - was is not null "
                    f"order by round(abs(now - was) / {size}, 9) desc, 1, 2, 3 limit {MOST_SHOWN}"
                )
                title, headers = (
                    f"{subject} by variable{place}: {caption}",
                    ["Zone", *headers, *names, "Change"],
                )
                section.parts.append(Table(title, headers[shown], [row[shown] for row in found]))


def _by_side(aggregate: str) -> str:
    names = enumerate(("was", "now"))
    return ", ".join(f"{aggregate} filter (_popsmith_side = {side}) as {n}" for side, n in names)


def _shares(both: str, group: str, column: str) -> str:
    return f"""
        select
            zone, {literal(column)}, coalesce(category, '(empty)'),
            100 * own.was / nullif(sum(own.was) over (partition by zone), 0) as was,
            100 * own.now / nullif(sum(own.now) over (partition by zone), 0) as now
        from (
            select {group}, {identifier(column)}::varchar, {_by_side("count(*)")}
            from {both} group by 1, 2
        ) as own (zone, category, was, now)
    """


def _means(both: str, group: str, column: str) -> str:
    means = _by_side(f"avg({identifier(column)})")
    return f"select {group}, {literal(column)}, {means} from {both} group by 1"
