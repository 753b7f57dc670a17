"""The queries that add simulated columns, as a list of nodes that SQL renders one CTE each.

The route has two streams of rows, households and persons. A household variable is drawn in both,
from the same number, so that no stream has to be joined to the other. A macro has one stream.
"""

import hashlib
from dataclasses import dataclass, field
from itertools import count, pairwise, product
from math import isqrt
from typing import Any

from popsmith.core.errors import PopsmithError
from popsmith.core.settings import Plan
from popsmith.core.sql_text import is_numeric_type
from popsmith.inputs.tables import Table

HOUSEHOLD, PERSON = "household", "person"
# A continuous predictor's classes are twentieths of the survey, with a finer top.
_CLASS_ENDS = [*range(0, 100, 5), 99, 100]
_CLASS_MIDDLES_AND_ENDS = [
    prob for low, high in pairwise(_CLASS_ENDS) for prob in ((low + high) / 200, high / 100)
]


@dataclass(frozen=True)
class Column:
    name: str
    level: str
    role: str  # kept, categorical, continuous, component, class or zone
    type: str | None

    @property
    def is_numeric(self) -> bool:
        return is_numeric_type(self.type or "")


@dataclass
class Pipeline:
    seed: int
    population: dict[str, str]  # by level: the CTE with every column so far
    survey: dict[str, str]  # by level: the survey's CTE
    columns: dict[str, Column] = field(default_factory=dict)
    is_open: bool = False  # the population is a CTE, which may have any column
    name: str = "the population at that step"
    nodes: list[Plan] = field(default_factory=list)
    steps: list[Plan] = field(default_factory=list)
    _classes: dict[str, str] = field(default_factory=dict)

    def table(self, level: str = PERSON, also: list[Column] | None = None) -> Table:
        """The columns that a variable of that level may depend on."""
        usable = [c for c in [*self.columns.values(), *(also or [])] if level in (PERSON, c.level)]
        name = self.name if level == PERSON else f"the household columns of {self.name}"
        return Table(name, "", None if self.is_open else {c.name: c.type or "" for c in usable})

    def find(self, name: str, level: str, setting: str) -> Column:
        found = self.table(level).column(name, setting)
        return self.columns.get(found) or Column(found, PERSON, "kept", None)

    def add_column(self, column: Column, setting: str) -> None:
        if column.name.casefold() in map(str.casefold, self.columns):
            raise PopsmithError(
                f"{setting} would add the column '{column.name}', which {self.name} already has. "
                "Keep or simulate each column once."
            )
        self.columns[column.name] = column

    def node(self, macro: str, source: str, **arguments: Any) -> str:
        """Adds a CTE that `popsmith.<macro>(source, ...)` renders, and gives its name."""
        name = f"popsmith_rows_{len(self.nodes) + 1}"
        self.nodes.append({"name": name, "macro": macro, "source": source, "arguments": arguments})
        return name

    def levels_with(self, level: str) -> list[str]:
        """The streams that carry a variable of that level."""
        return [stream for stream in self.population if level == HOUSEHOLD or stream == PERSON]

    def draw(self, step: Plan, level: str) -> None:
        """Fits a step on the cells of its level, and draws it in every stream that carries it."""
        number = len(self.steps) + 1
        step = step | {
            "name": f"popsmith_fit_{number}",
            "level": level,
            "seed": self.seed,
            "stride": _stride(number),
            "shift": _shift(f"{self.seed}/simulate/popsmith_fit_{number}/{step['columns']}"),
            "population": self.population[level],
            "survey": self.survey.get(level),
            "earlier_cells": self._earlier_cells(step, level),
        }
        self.steps.append(step)
        self.nodes.append({"name": step["name"], "step": number - 1})
        for stream in self.levels_with(level):
            self.population[stream] = self.node("draw_step", self.population[stream], step=step)

    def _earlier_cells(self, step: Plan, level: str) -> Plan | None:
        """Where the last fit holds this step's variables, if it has them all."""
        last = self.steps[-1] if self.steps else None
        if not last or last["kind"] != "categorical" or last["level"] != level or last["inherits"]:
            return None
        fields = {v["column"]: f"key_{n}" for n, v in enumerate(last["variables"], 1)}
        fields |= {column: f"value_{n}" for n, column in enumerate(last["columns"], 1)}
        wanted = [variable["column"] for variable in step["variables"]]
        # Any other node in between, such as the choice of heads, changes the rows.
        follows_draw = self.nodes[-1].get("macro") == "draw_step"
        if not follows_draw or not all(name in fields and name in self.columns for name in wanted):
            return None
        return {"fit": last["name"], "fields": [fields[name] for name in wanted]}

    def class_step(self, column: str) -> Plan | None:
        """The step that drew a column from classes, if those still describe its values."""
        for step in self.steps:
            if step["kind"] == "continuous" and step["columns"] == [column]:
                options = step["options"]
                return (
                    step
                    if options["method"] == "multinom" and not options["by_household"]
                    else None
                )
        return None

    def coarsened(self, column: Column) -> str:
        """A column with the classes of a continuous one, which has too many values for cells."""
        if column.name in self._classes:
            return self._classes[column.name]
        levels = self.levels_with(column.level)
        if step := self.class_step(column.name):
            name = f"_{step['name']}_class"
            options = {"column": column.name, "name": name, "fit": step["name"]}
            for stream in levels:
                self.survey[stream] = self.node("with_drawn_class", self.survey[stream], **options)
        else:
            name = f"_popsmith_class_{len(self.nodes)}"
            options = {
                "column": column.name,
                "name": name,
                "survey": self.survey[column.level],
                "probs": _CLASS_MIDDLES_AND_ENDS,
            }
            for streams, stream in product((self.population, self.survey), levels):
                streams[stream] = self.node("with_value_class", streams[stream], **options)
        self._classes[column.name] = name
        return name

    def as_plan(self) -> Plan:
        return {"nodes": self.nodes, "steps": self.steps, "population": self.population}


def _shift(stream: str) -> int:
    return int(hashlib.md5(stream.encode(), usedforsecurity=False).hexdigest()[:8], 16)


def _stride(number: int) -> int:
    """The fraction of the square root of the n-th prime, in 32 bits.

    Multiples of these fill (0, 1) evenly, and those of different steps fill the cube evenly.
    """
    primes = (n for n in count(2) if all(n % divisor for divisor in range(2, isqrt(n) + 1)))
    prime = next(prime for index, prime in enumerate(primes, 1) if index == number)
    return isqrt(prime << 64) % 2**32 | 1
