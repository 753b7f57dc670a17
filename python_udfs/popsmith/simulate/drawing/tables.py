"""Turns the rows that SQL packs as text into the arrays that the steps work on."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from popsmith.core.arrays import Floats, Ints, run_starts
from popsmith.core.errors import PopsmithError, listing
from popsmith.core.names import HOUSEHOLD, PERSON
from popsmith.core.settings import Plan
from popsmith.core.sql_text import is_numeric_type
from popsmith.core.udf import Columns
from popsmith.inputs.labels import Matching, match_labels, sort_key
from popsmith.simulate.drawing.predictors import MOST_NUMERIC_CODES
from popsmith.simulate.drawing.rows import Coding, Rows


@dataclass(frozen=True)
class Table:
    """Rows with the numbers by which SQL knows them, by level."""

    rows: Rows
    ids: dict[str, Ints]
    weight: Floats  # by household; in a population, how often it is copied
    person_weight: Floats


def read_tables(
    survey: Columns, profiles: Columns, members: Columns, plan: Plan
) -> tuple[dict[str, Coding], Table, Table]:
    """Each is sorted. A member has the labels of its profile, which are the given columns'."""
    answers, known = (_matrix(table["labels"]) for table in (survey, profiles))
    profile = np.searchsorted(profiles["row"], members["profile"])
    codings, theirs, own = {}, {}, dict[str, Floats]()
    for index, column in enumerate(plan["columns"]):
        name, types = column["name"], [survey["types"][0][index]]
        given = known[:, len(own)] if column["is_given"] and len(known) else np.empty(0, object)
        if len(given):
            types.append(profiles["types"][0][len(own)])
        codings[name], theirs[name], values = _coded(column, types, answers[:, index], given, plan)
        if column["is_given"]:
            own[name] = values[profile]
    return codings, _table(survey, theirs, codings), _table(members, own, codings)


def _matrix(lists: Any) -> Any:
    return np.concatenate([np.empty(0, object), *lists]).reshape(
        len(lists), len(lists[0]) if len(lists) else 0
    )


def _table(table: Columns, columns: dict[str, Floats], codings: dict[str, Coding]) -> Table:
    """A household without persons has one row, which is no person."""
    starts = run_starts(table["household"])[:-1]
    persons = np.flatnonzero(table["is_person"])
    places = {HOUSEHOLD: starts, PERSON: persons}
    sizes = np.diff(np.searchsorted(persons, np.append(starts, len(table["row"]))))
    rows = Rows(sizes, {n: own[places[codings[n].level]] for n, own in columns.items()})
    ids = {level: table["row"][own] for level, own in places.items()}
    return Table(rows, ids, table["weight"][starts], table["weight"][persons])


def _coded(
    column: Plan, types: list[str], answers: Any, given: Any, plan: Plan
) -> tuple[Coding, Floats, Floats]:
    texts = pa.array(np.concatenate([answers, given]), pa.string()).dictionary_encode()
    found = texts.dictionary.to_pylist()
    codes = texts.indices.fill_null(len(found)).to_numpy()
    labels, is_quantity = None, False
    if all(map(is_numeric_type, types)):
        values = np.array(found, float)
        n_values = len(np.unique(np.append(values, np.nan)[codes[: len(answers)]]))
        n_values -= bool((codes[: len(answers)] == len(found)).any())
        is_quantity = column["is_amount"] or (
            not column["is_category"] and n_values > MOST_NUMERIC_CODES
        )
        if is_quantity and not np.isfinite(values).all():
            raise PopsmithError(
                f"Column '{column['name']}' includes NaN or infinity: "
                f"{listing(values[~np.isfinite(values)])}. Replace those values in "
                f"{plan['source']}{' or the population' if len(given) else ''} "
                "with a number or NULL."
            )
        # Codes that a double cannot hold are labels.
        is_text = not is_quantity and not (np.abs(values) < 2**53).all()
    elif column["is_amount"]:
        raise PopsmithError(
            f"Column '{column['name']}' of {plan['source']} is not numeric. Cast it, or simulate "
            "it as categorical."
        )
    else:
        is_text = True
    if is_text:
        labels, values = _as_labels(found, set(answers), set(given), column["matching"])
    coding = Coding(
        column["name"], column["level"], types[-1], labels, is_quantity, column["is_given"]
    )
    both = np.append(values, np.nan)[codes]
    return coding, both[: len(answers)], both[len(answers) :]


def _as_labels(
    found: list[str], known: set[Any], given: set[Any], matching: Plan | None
) -> tuple[list[str], Floats]:
    """The labels as the population spells them, and the place of each found one among them."""
    meant = {}
    if matching:
        sides = (sorted(side - {None}) for side in (given, known))
        meant = match_labels(next(sides), next(sides), True, Matching(**matching))
    keys = [label if label in known else meant.get(label, label) for label in found]
    places = {
        key: place for place, key in enumerate(sorted(set(keys), key=lambda k: (sort_key(k), k)))
    }
    spelling = {meant[label]: label for label in sorted(meant, reverse=True)}
    return [spelling.get(key, key) for key in places], np.array(
        [places[key] for key in keys], float
    )
