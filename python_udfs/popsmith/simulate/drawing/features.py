"""What a draw can depend on: the row's own columns, its household, and the members before it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from popsmith.core.arrays import Floats, Ints, sums_by
from popsmith.core.draws import uniform
from popsmith.core.names import HOUSEHOLD, PERSON
from popsmith.core.settings import Plan
from popsmith.simulate.drawing.rows import Coding, Rows

MOST_LABELS_COUNTED = 4
# Of a quantity such as age: the members below this quantile are counted.
LOW_SHARE = 0.2
MOST_EARLIER_MEMBERS = 8
_NAMES = {
    "own": "{}",
    "size": "the household's size",
    "place": "the member's place",
    "reference": "the reference member's {}",
    "second": "the second member's {}",
    "previous": "the previous member's {}",
    "earlier_sum": "the earlier members' {}",
    "least": "the members' least {}",
    "greatest": "the members' greatest {}",
    "sum": "the members' total {}",
    "count": "the members with one {}",
    "count_up_to": "the members with a low {}",
    "count_above": "the members with any {}",
}


@dataclass(frozen=True)
class Feature:
    kind: str  # a key of _NAMES
    column: str = ""
    bound: float = 0.0  # what a count compares with

    @property
    def name(self) -> str:
        return _NAMES[self.kind].format(self.column)

    @property
    def is_a_value(self) -> bool:
        """Of its column, and not a count or a sum."""
        return self.kind in ("own", "reference", "second", "previous", "least", "greatest")


def summaries(coding: Coding, values: Floats) -> list[Feature]:
    """What a person column says about a household. `values` are the survey's."""
    name, known = coding.name, values[~np.isnan(values)]
    found = [Feature("reference", name), Feature("second", name)]
    if not len(known):
        return []
    if coding.is_quantity:
        found += [Feature(kind, name) for kind in ("least", "greatest", "sum")]
        low = float(np.quantile(known, LOW_SHARE, method="lower"))
        return [*found, Feature("count_up_to", name, low), Feature("count_above", name)]
    labels, counts = np.unique(known, return_counts=True)
    commonest = labels[np.argsort(-counts, kind="stable")][:MOST_LABELS_COUNTED]
    return found + [Feature("count", name, float(label)) for label in commonest]


def apparent_head(survey: Rows, codings: dict[str, Coding], step: Plan) -> tuple[str, float] | None:
    """A given column and its label that exactly one member of every household has, if any."""
    has_members = survey.sizes > 0
    for name in step["possible_relations"] if survey.sizes.max() > 1 else ():
        labels, counts = np.unique(survey.columns[name], return_counts=True)
        found = [
            float(label)
            for label in labels[counts == has_members.sum()]
            if _summary(Feature("count", name, label), survey.columns[name], survey)[
                has_members
            ].all()
        ]
        if found and not codings[name].is_quantity:
            return name, found[0]
    return None


class View:
    """Rows as one step sees them: at its level, with the members in its order."""

    def __init__(self, rows: Rows, codings: dict[str, Coding], step: Plan) -> None:
        self.rows, self.codings, self.level = rows, codings, step["level"]
        self._step, self._by_household = step, dict[Feature, Floats]()
        self.originals = rows.originals and View(rows.originals, codings, step)

    @property
    def original(self) -> Ints:
        return self.rows.original[self.level]

    @cached_property
    def place(self) -> Ints:
        """By person: 0 for the reference member, and so on."""
        if self.originals:
            return self.originals.place[self.rows.original[PERSON]]
        rows, members = self.rows, self._step["order"]
        everyone = np.arange(rows.count(PERSON))
        keys = [rows.columns[name] * sign for name, sign in members]
        if head := self._step.get("head"):
            keys.insert(0, (rows.columns[head[0]] != head[1]) * 1.0)
        # Ties are broken by lot, or the order of the ids would stand in for something else.
        lots = uniform(self._step["seed"], "simulate/members", everyone)
        place = np.empty_like(everyone)
        place[np.lexsort([lots, *keys[::-1], rows.household])] = everyone
        return place - rows.starts[rows.household]

    @cached_property
    def _seated(self) -> Ints:
        """The persons by household and place."""
        if self.originals:
            original = self.rows.original[PERSON]
            shifts = self.originals._seated - np.arange(len(self.originals.place))
            return np.arange(len(original)) + shifts[original]
        seated = np.empty_like(self.place)
        seated[self.rows.starts[self.rows.household] + self.place] = np.arange(len(seated))
        return seated

    def turns(self) -> list[Ints]:
        """The rows that are drawn together: all, or the members of each place."""
        if self.level == HOUSEHOLD or not self._step["is_linked"]:
            return [np.arange(self.rows.count(self.level))]
        sizes, starts, found = self.rows.sizes, self.rows.starts[:-1], list[Ints]()
        while (has_more := sizes > len(found)).any():
            sizes, starts = sizes[has_more], starts[has_more]
            found.append(self._seated[starts + len(found)])
        return found

    def is_fixed(self, feature: Feature) -> bool:
        """Whether all copies of a row agree in it."""
        return not feature.column or self.codings[feature.column].is_given

    def values(self, feature: Feature, chosen: Ints) -> Floats:
        if self.originals and self.is_fixed(feature):
            return self.originals.values(feature, self.original[chosen])
        rows, kind = self.rows, feature.kind
        if kind == "place":
            return self.place[chosen].clip(max=2).astype(float)
        households = chosen if self.level == HOUSEHOLD else rows.household[chosen]
        if kind == "size":
            return rows.sizes[households].astype(float)
        values = rows.columns[feature.column]
        if kind == "own":
            return values[chosen if self.codings[feature.column].level == PERSON else households]
        if kind == "earlier_sum":
            return self._earlier_sum(values, households, self.place[chosen])
        if kind in ("reference", "second", "previous"):
            place = self.place[chosen] - 1 if kind == "previous" else int(kind == "second")
            found = self._at_place(values, households, place)
            if feature.column in self._step["columns"]:
                found[self.place[chosen] == 0] = np.nan  # nobody sees their own draw
            return found
        if feature not in self._by_household:
            self._by_household[feature] = _summary(feature, values, rows)
        return self._by_household[feature][households]

    def mapped(self, feature: Feature, chosen: Ints, function: Callable[[Floats], Ints]) -> Ints:
        """`function` of the values, worked out once for all copies where that is less work."""
        if self.originals and self.is_fixed(feature):
            everyone = np.arange(self.originals.rows.count(self.level))
            if len(everyone) < len(chosen):
                return function(self.originals.values(feature, everyone))[self.original[chosen]]
        return function(self.values(feature, chosen))

    def _at_place(self, values: Floats, households: Ints, place: Ints | int) -> Floats:
        exists = (place >= 0) & (place < self.rows.sizes[households])
        if not exists.any():
            return np.full(len(households), np.nan)
        persons = self._seated.take(self.rows.starts[households] + place, mode="clip")
        return np.where(exists, values[persons], np.nan)

    def _earlier_sum(self, values: Floats, households: Ints, place: Ints) -> Floats:
        total = np.zeros(len(households))
        for back in range(1, min(place.max(initial=0), MOST_EARLIER_MEMBERS) + 1):
            total += np.nan_to_num(self._at_place(values, households, place - back), copy=False)
        return total


def _summary(feature: Feature, values: Floats, rows: Rows) -> Floats:
    if feature.kind in ("least", "greatest"):
        found = np.full(len(rows.sizes), np.nan)
        extreme = np.fmin if feature.kind == "least" else np.fmax
        found[rows.sizes > 0] = extreme.reduceat(values, rows.starts[:-1][rows.sizes > 0])
        return found
    compare = {"count": np.equal, "count_up_to": np.less_equal, "count_above": np.greater}
    if feature.kind == "sum":
        return sums_by(rows.household, np.nan_to_num(values), len(rows.sizes))
    counted = compare[feature.kind](values, feature.bound)
    return sums_by(rows.household, counted, len(rows.sizes))
