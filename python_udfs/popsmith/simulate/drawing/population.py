"""Fits every step on the survey, and draws the population one stretch of households at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from popsmith.core.arrays import Ints
from popsmith.core.draws import generator
from popsmith.core.errors import PopsmithError, listing
from popsmith.core.names import HOUSEHOLD, PERSON
from popsmith.core.progress import progress
from popsmith.core.settings import Plan
from popsmith.simulate.drawing.components import Components
from popsmith.simulate.drawing.continuous import Amounts
from popsmith.simulate.drawing.features import View, apparent_head
from popsmith.simulate.drawing.rows import Coding, Rows
from popsmith.simulate.drawing.rules import Evaluate, Rules
from popsmith.simulate.drawing.steps import Categorical
from popsmith.simulate.drawing.tables import Table
from popsmith.simulate.notes import Notes

# Small enough for the processor's cache. It is part of what a seed means.
ROWS_PER_STRETCH = 2**17
Step = Categorical | Amounts | Components
Draws = dict[str, Any]  # for one level: `row`, `copy`, and lists of `codes` and of `amounts`


class Simulation:
    def __init__(
        self,
        plan: Plan,
        codings: dict[str, Coding],
        survey: Table,
        population: Table,
        evaluate: Evaluate,
    ) -> None:
        self._plan, self._survey, self._population = plan, survey, population
        self._codings, self._notes = codings, [Notes() for _ in plan["steps"]]
        self._steps = [self._fit(index, evaluate) for index in range(len(plan["steps"]))]
        copies = population.weight.astype(np.int64)
        self._households_before = np.append(0, np.cumsum(copies))
        rows_before = np.append(0, np.cumsum(copies * population.rows.sizes.clip(1)))
        # Each stretch ends with the copy in which its last row falls.
        ends = np.arange(0, rows_before[-1], ROWS_PER_STRETCH)
        original = np.searchsorted(rows_before, ends, "right") - 1
        within = (ends - rows_before[original]) // population.rows.sizes.clip(1)[original]
        self._bounds = np.unique([*(self._households_before[original] + within), copies.sum()])

    @property
    def n_stretches(self) -> int:
        return len(self._bounds) - 1

    def draw(self, stretch: int) -> dict[str, Draws]:
        """By level. Persons also get their households' draws."""
        rows, ids, copy = self._copies(stretch)
        drawn: dict[str, list[tuple[str, Any]]] = {"codes": [], "amounts": []}
        for step in self._steps:
            level, view = step.step["level"], View(rows, self._codings, step.step)
            rng = generator(self._plan["seed"], f"simulate/draw/{step.step['columns']}", stretch)
            with _naming(step.step):
                if isinstance(step, Amounts):
                    values, classes = step.draw(view, rng)
                    drawn["amounts"].append((level, values))
                    drawn["codes"] += [(level, classes)] * step.step["options"]["keep_class"]
                elif isinstance(step, Categorical):
                    drawn["codes"].append((level, self._survey.ids[level][step.draw(view, rng)]))
                else:
                    drawn["codes"].append((level, step.draw(view, rng)))

        def at(level: str, own: str, values: Any) -> Any:
            if own == level:
                return values
            return values[rows.household] if level == PERSON else values[:0]

        return {
            level: {
                "row": ids[level],
                "copy": at(level, HOUSEHOLD, copy),
                **{kind: [at(level, *own) for own in found] for kind, found in drawn.items()},
            }
            for level in self._plan["drawn_levels"]
        }

    def summary(self) -> list[Plan]:
        """By step, once all is drawn: its warnings, and what SQL needs to read its codes."""
        found = []
        for step, notes in zip(self._steps, self._notes, strict=True):
            own: Plan = {}
            if isinstance(step, Components):
                own = {"shares": step.shares.T.tolist(), "scale": step.scale}
            else:
                for setting in step.rules.idle():
                    message = f"{setting} forbids nothing in this population. Check its labels."
                    notes.count("rule_never_applies", message)
            if isinstance(step, Amounts):
                own = {"labels": [own.label for own in step.classes]}
            found.append(own | {"notes": notes.rows(step.step["columns"])})
        return found

    def _fit(self, index: int, evaluate: Evaluate) -> Step:
        plan, notes, rows = self._plan["steps"][index], self._notes[index], self._survey.rows
        progress(f"fitting {listing(plan['columns'])}")
        weight = self._survey.weight
        if plan["level"] == PERSON:
            weight = self._survey.person_weight
        plan = plan | {"head": apparent_head(rows, self._codings, plan)}
        survey = View(rows, self._codings, plan)
        with _naming(plan):
            if not len(weight):
                raise PopsmithError(
                    "No survey row with a positive weight can serve. Check the survey."
                )
            if plan["kind"] == "components":
                return Components(survey, weight, plan, notes)
            rules = Rules(plan, self._codings, evaluate)
            if plan["kind"] == "categorical":
                return Categorical(survey, weight, plan, rules, notes)
            step = Amounts(survey, weight, plan, rules, notes)
        if plan["options"]["by_household"]:
            # The survey's is pooled too, so that later steps compare like with like.
            step.pooled(rows, plan["seed"])
            [name] = plan["columns"]
            self._codings[name] = replace(self._codings[name], type="DOUBLE")
        return step

    def _copies(self, stretch: int) -> tuple[Rows, dict[str, Ints], Ints]:
        """The stretch's rows, their originals' ids, and which copy each household is."""
        start, end = self._bounds[stretch : stretch + 2]
        before, population = self._households_before, self._population
        first, last = (
            int(np.searchsorted(before, start, "right")) - 1,
            int(np.searchsorted(before, end)),
        )
        copies = np.diff(before[first : last + 1].clip(start, end))
        rows = population.rows.between(first, last, self._codings).copied(copies)
        offsets = {HOUSEHOLD: first, PERSON: population.rows.starts[first]}
        ids = {
            level: population.ids[level][rows.original[level] + n] for level, n in offsets.items()
        }
        return rows, ids, np.arange(start, end) - before[rows.original[HOUSEHOLD] + first]


@contextmanager
def _naming(step: Plan) -> Iterator[None]:
    """Starts each error with the setting, the columns and the table that it is about."""
    try:
        yield
    except PopsmithError as error:
        subject = f"{step['path']}, for {listing(step['columns'])} of {step['source']}"
        raise PopsmithError(f"{subject}: {error}") from None
