"""Judges drawn values by a step's `limit` and `censor`."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa

from popsmith.core.arrays import Bools, Floats, Ints
from popsmith.core.settings import Plan
from popsmith.core.sql_text import identifier
from popsmith.inputs.labels import Matching, match_labels
from popsmith.simulate.drawing.rows import Coding
from popsmith.simulate.fitting.sample import combined

Evaluate = Callable[[str, pa.Table], dict[str, Any]]  # SQL on a table called `given`


class Rules:
    def __init__(self, step: Plan, codings: dict[str, Coding], evaluate: Evaluate) -> None:
        self._rules, self._codings, self._evaluate = step["rules"], dict(codings), evaluate
        used = dict.fromkeys(name for rule in self._rules for name in rule["columns"])
        self.conditions = [name for name in used if name not in step["columns"]]
        self.quantities = [name for name in self.conditions if codings[name].is_quantity]
        self._applied: set[str] = set()

    def __bool__(self) -> bool:
        return bool(self._rules)

    def idle(self) -> list[str]:
        """The rules that have forbidden nothing."""
        return [rule["setting"] for rule in self._rules if rule["setting"] not in self._applied]

    def broken(self, columns: dict[str, Floats]) -> Bools:
        """By row. `columns` has the conditions and the step's own columns."""
        is_broken = np.zeros(len(next(iter(columns.values()))), bool)
        for rule in self._rules:
            own = {name: columns[name] for name in rule["columns"]}
            found = self._by_condition(rule, own) if rule["forbids"] else self._by_table(rule, own)
            if found.any():
                self._applied.add(rule["setting"])
            is_broken |= found
        return is_broken

    def broken_by(
        self, conditions: dict[str, Floats], n_rows: int, tried: dict[str, Floats]
    ) -> Bools:
        """row x try."""
        n_tries = len(next(iter(tried.values())))
        crossed = {name: np.repeat(values, n_tries) for name, values in conditions.items()}
        crossed |= {name: np.tile(values, n_rows) for name, values in tried.items()}
        return self.broken(crossed).reshape(n_rows, n_tries)

    def describe(self, conditions: dict[str, Floats], row: int | np.integer) -> str:
        described = (self._codings[name].describe(own[row]) for name, own in conditions.items())
        return ", ".join(described) or "all rows"

    def _by_condition(self, rule: Plan, columns: dict[str, Floats]) -> Bools:
        arrays, typed = {"row": pa.array(np.arange(len(next(iter(columns.values())))))}, []
        for index, (name, values) in enumerate(columns.items()):
            coding = self._codings[name]
            array = pa.array(values, mask=np.isnan(values))
            if coding.labels is not None:
                array = pa.array(coding.labels, pa.string()).take(array.cast(pa.int64()))
            arrays[f"value_{index}"] = array
            typed.append(f"try_cast(value_{index} as {coding.type}) as {identifier(name)}")
        rows = f'select "row" as _popsmith_row, {", ".join(typed)} from given'
        sql = f"select _popsmith_row from ({rows}) where {rule['forbids']}"
        is_broken = np.zeros(len(arrays["row"]), bool)
        is_broken[self._evaluate(sql, pa.table(arrays))["_popsmith_row"]] = True
        return is_broken

    def _by_table(self, rule: Plan, columns: dict[str, Floats]) -> Bools:
        table = rule["table"]
        both = {
            name: np.append(
                self._listed(name, [row[index] for row in table["rows"]], own, table), own
            )
            for index, (name, own) in enumerate(columns.items())
        }

        def lists(names: list[str]) -> Bools:
            n_listed, n_rows = len(table["rows"]), len(both[rule["outcome"]])
            keys = distinct_rows([both[name] for name in names], n_rows)[1]
            return np.isin(keys[n_listed:], keys[:n_listed])

        if not table["is_limit"]:
            return lists(list(both))
        return lists([name for name in both if name != rule["outcome"]]) & ~lists(list(both))

    def _listed(self, name: str, cells: list[str | None], own: Floats, table: Plan) -> Floats:
        """A table's column as the rows hold it. What no row has is infinite."""
        labels, given = self._codings[name].labels, sorted({c for c in cells if c is not None})
        if labels is None:
            known = {repr(number): number for number in np.unique(own[~np.isnan(own)]).tolist()}
        else:
            known = {label: float(place) for place, label in enumerate(labels)}
        matching = Matching(table["name"], f"column '{name}' of the population", "none")
        meant = match_labels(given, list(known), True, matching)
        values = {label: known[found] for label, found in meant.items()}
        return np.array([np.nan if cell is None else values.get(cell, np.inf) for cell in cells])


def distinct_rows(columns: list[Floats], n_rows: int) -> tuple[Ints, Ints]:
    """The first row of each combination of values, and each row's combination."""
    codes = [np.unique(values, return_inverse=True)[1] for values in columns]
    return np.unique(combined(codes, n_rows), return_index=True, return_inverse=True)[1:]
