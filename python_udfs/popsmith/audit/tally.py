"""Counts a raw table's rows and amounts, by the reason for which they are left out."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from popsmith.core.settings import Plan
from popsmith.core.sql_text import Query, identifier, is_text_type, literal
from popsmith.inputs.labels import Matching, match_labels

Reasons = Mapping[str, str]  # the condition of each; a row counts under the first that it meets
FILTERED = "the file's `where` leaves them out"


@dataclass(frozen=True)
class Amount:
    """One row of the audit. The model finds what was used of it by `traced_as`."""

    traced_as: str | None = None
    columns: Sequence[str] = ()  # their cells are added up; without any, there is no total
    cells_per_row: int = 1
    as_printed: bool = False  # a 32-bit float counts as the decimal that it shows
    summed_by: Sequence[str] = ()  # rows that agree in these columns arrive as one


@dataclass(frozen=True)
class Labels:
    texts: list[str]
    is_text: bool = True

    def meaning(self, known: Iterable[str]) -> dict[str, str]:
        lenient = Matching("an input", "the table that it is matched with", "none")
        return match_labels(self.texts, sorted(set(known)), self.is_text, lenient)


@dataclass
class Ledger:
    query: Query
    tables: Mapping[str, str]  # SQL by name
    filtered_out: Mapping[str, str]
    entries: list[Plan] = field(default_factory=list)

    def labels(self, table: str, column: str) -> Labels:
        """`table` is SQL."""
        rows = self.query(
            f"select label::varchar, typeof(label) from (select distinct {identifier(column)} "
            f"from {table}) as labels (label) where label is not null"
        )
        return Labels([row[0] for row in rows], all(is_text_type(row[1]) for row in rows))

    def add(
        self,
        step: str,
        setting: str,
        table: str,
        amounts: Sequence[Amount],
        reasons: Reasons,
        long_form: Plan | None = None,
    ) -> None:
        """`long_form` has SQL for the table with a row for each count."""
        sql = long_form["sql"] if long_form else self.tables[table]
        parts = self._parts(sql, amounts, reasons)
        if hidden := long_form["filtered_out"] if long_form else self.filtered_out.get(table):
            parts = self._parts(hidden, amounts, {FILTERED: "true"}) + parts
        for index, amount in enumerate(amounts):
            own = [
                {"reason": reason, "rows": rows, "total": totals[index]}
                for reason, rows, totals in parts or [(None, 0, [0.0] * len(amounts))]
            ]
            self.entries.append(
                {
                    "step": step,
                    "setting": setting,
                    "table_name": table,
                    "column_name": ", ".join(amount.columns) or None,
                    "traced_as": amount.traced_as,
                    "cells_per_row": amount.cells_per_row,
                    "rows_merged": self._merged(sql, amount.summed_by, reasons),
                    "parts": own,
                }
            )

    def _merged(self, table: str, keys: Sequence[str], reasons: Reasons) -> int:
        if not keys:
            return 0
        cell = ", ".join(f"{identifier(key)}::varchar" for key in keys)
        [(merged,)] = self.query(
            f"select count(*) - count(distinct [{cell}]) from {_with_reasons(table, reasons)} "
            "where _popsmith_reason is null"
        )
        return int(merged)

    def _parts(
        self, table: str, amounts: Sequence[Amount], reasons: Reasons
    ) -> list[tuple[str | None, int, list[float]]]:
        totals = [
            " + ".join(_sum(column, amount.as_printed) for column in amount.columns) or "0"
            for amount in amounts
        ]
        return self.query(
            f"select _popsmith_reason, count(*), [{', '.join(totals)}]::double[] "
            f"from {_with_reasons(table, reasons)} group by 1 order by 1"
        )


def _with_reasons(table: str, reasons: Reasons) -> str:
    whens = "".join(f" when {sql} then {literal(reason)}" for reason, sql in reasons.items())
    return f"(select *, case when false then ''{whens} end as _popsmith_reason from {table})"


def _sum(column: str, as_printed: bool) -> str:
    """Decimals add up alike in any order. A mark in a row that is left out counts as nothing."""
    cell = identifier(column) + ("::varchar" if as_printed else "")
    number = f"try_cast(try_cast({cell} as double) as decimal(38, 9))"
    return f"coalesce(sum({number}), 0)"
