"""Decides what one model of a step depends on, and codes that for the survey and the population."""

from dataclasses import dataclass

import numpy as np

from popsmith.core.arrays import Floats, Ints
from popsmith.core.names import HOUSEHOLD
from popsmith.core.settings import Plan
from popsmith.simulate.drawing.features import Feature, View, summaries
from popsmith.simulate.drawing.strata import Strata, stratify
from popsmith.simulate.fitting.sample import (
    EMPTY,
    Cells,
    Form,
    Term,
    Variable,
    combined,
    label_variable,
    number_variable,
)
from popsmith.simulate.fitting.selection import Sought, choose_predictors, neighbours_differ

# A numeric column with more values than this is a quantity; with fewer, a set of codes.
MOST_NUMERIC_CODES = 12
# So many columns are all used. From more, the most telling are chosen, up to the second number.
MOST_TAKEN_UNSEEN, MOST_CHOSEN = 6, 8
MOST_CHOSEN_ABOUT_MEMBERS = 4
# The most values that a predictor keeps apart, and the classes that it is put in if it has more.
MOST_VALUES, FINE_CLASSES, CLASSES, CLASSES_FOR_CHOOSING = 128, 60, 20, 8
MOST_ROWS_FOR_CHOOSING = 20_000
# With fewer respondents after the first member, their link to it cannot be estimated.
LEAST_FOR_A_LINK = 10


@dataclass(frozen=True)
class Predictors:
    features: list[Feature]
    variables: list[Variable]
    by: list[int]
    terms: list[Term]
    weight: Floats  # of the respondents
    optional: int = 0  # the last so many may be dropped from a cell that has no donors

    def stratified(
        self, view: View, chosen: Ints, extra: list[Ints], rng: np.random.Generator, impute: bool
    ) -> tuple[Strata, Cells]:
        """The rows by cell, and the cells. Rows that differ in `extra` are kept apart."""
        assert view.originals
        pairs = list(enumerate(zip(self.features, self.variables, strict=True)))
        # Draws are spread most evenly over the first of these, so those with many values go last.
        pairs.sort(key=lambda pair: (pair[0] not in self.by, pair[1][1].n_levels))
        original = view.original[chosen]
        is_used = np.zeros(view.originals.rows.count(view.level), bool)
        is_used[original] = True
        used, place = np.flatnonzero(is_used), (np.cumsum(is_used) - 1)[original]
        # What copies share is coded once for all of them.
        shared = {
            index: variable.code(view.originals.values(feature, used))
            for index, (feature, variable) in pairs
            if view.is_fixed(feature) and not impute
        }
        own = {i: v.code(view.values(f, chosen)) for i, (f, v) in pairs if i not in shared}
        if impute:
            own = dict(enumerate(self.imputed([own[i] for i in sorted(own)], rng)))
        rank = np.unique(combined(list(shared.values()), len(used)), return_inverse=True)[1]
        strata = stratify([rank[place], *own.values(), *extra], len(chosen), rng)
        examples = strata.examples
        places = place[examples]
        return strata, [
            shared[i][places] if i in shared else own[i][examples] for i in range(len(pairs))
        ]

    def imputed(self, cells: Cells, rng: np.random.Generator, outcome: Ints | None = None) -> Cells:
        """Each empty predictor is filled from a respondent of the same group.

        A respondent's is filled from one with their `outcome`, or effects would be diluted.
        """
        filled, n_rows = [codes.copy() for codes in cells], len(cells[0]) if cells else 0
        for index, variable in enumerate(self.variables):
            is_known = variable.survey != EMPTY
            if index in self.by or self.features[index].kind != "own" or not is_known.any():
                continue
            codes = [np.append(self.variables[i].survey, cells[i]) for i in self.by]
            codes = codes if outcome is None else [np.tile(outcome, 2)]
            theirs, own = np.split(combined(codes, len(is_known) + n_rows), [len(is_known)])
            for group in np.unique(own[cells[index] == EMPTY]):
                near = is_known & (theirs == group)
                donors = np.flatnonzero(near if near.any() else is_known)
                takers = np.flatnonzero((cells[index] == EMPTY) & (own == group))
                odds = self.weight[donors] / self.weight[donors].sum()
                filled[index][takers] = variable.survey[rng.choice(donors, len(takers), p=odds)]
        return filled


def named_features(view: View, step: Plan) -> list[Feature]:
    """The columns that the step is given or offered."""
    names = [*step["by"], *(name for term in step["terms"] for name, _ in term), *step["offered"]]
    return [_feature(view, name) for name in dict.fromkeys(names)]


def household_features(view: View, step: Plan) -> list[Feature]:
    """The size of the household, and summaries of its members."""
    if not step["summarised"] and not step["is_linked"]:
        return []
    if view.rows.sizes.max() <= 1 and view.level != HOUSEHOLD:
        return []
    columns = (summaries(view.codings[n], view.rows.columns[n]) for n in step["summarised"])
    return [Feature("size"), *(feature for own in columns for feature in own)]


def variable_of(view: View, feature: Feature, rows: Ints, classes: int | None = None) -> Variable:
    """With `classes`, a quantity with more values is put in about so many."""
    values = view.values(feature, rows)
    coding = view.codings[feature.column] if feature.is_a_value else None
    if coding and coding.labels is not None:
        return label_variable(feature.name, values, coding.labels)
    is_quantity = coding.is_quantity if coding else len(np.unique(values)) > MOST_NUMERIC_CODES
    return number_variable(feature.name, values, is_quantity, classes if is_quantity else None)


def choose(
    view: View, step: Plan, rows: Ints, weight: Floats, sought: Sought, needed: list[Feature]
) -> Predictors:
    """For the respondents in `rows`. Those in `needed` are added."""
    terms: list[list[tuple[Feature, Form]]] = [
        [(_feature(view, name), form) for name, form in term] for term in step["terms"]
    ]
    by = [_feature(view, name) for name in step["by"]]
    offered = [_feature(view, name) for name in step["offered"]]
    is_cells = step["kind"] == "components" or step["options"]["method"] == "distribution"
    if is_cells or len(offered) <= MOST_TAKEN_UNSEEN:
        terms, offered = terms + [[(feature, "auto")] for feature in offered], []
    named = {feature for term in terms for feature, _ in term}
    terms += [[(feature, "factor")] for feature in needed if feature not in {*named, *by}]
    linked, earlier = _links(view, step, rows)
    terms += [[(feature, "auto")] for feature in linked]

    if not is_cells:
        some = slice(None, None, -(-len(rows) // MOST_ROWS_FOR_CHOOSING))
        sought = Sought(sought.classes[some], sought.amounts[some])
        taken = list(dict.fromkeys([*by, *(feature for term in terms for feature, _ in term)]))
        others = [
            f for f in (*offered, *earlier, *household_features(view, step)) if f not in taken
        ]
        coarse = {
            feature: variable_of(view, feature, rows[some], CLASSES_FOR_CHOOSING).survey
            for feature in (*taken, *others)
        }
        codes = {f for f in (*named, *offered) if _is_code(view, f, rows[some], sought.classes)}
        codes -= {feature for term in terms for feature, form in term if form != "auto"}
        coarse |= {feature: variable_of(view, feature, rows[some]).survey for feature in codes}
        most = MOST_CHOSEN if offered else MOST_CHOSEN_ABOUT_MEMBERS
        found = choose_predictors(
            sought,
            [coarse[f] for f in taken],
            [coarse[f] for f in others],
            most,
            np.array([feature in offered for feature in others]),
        )
        terms += [[(others[index], "auto")] for index in found]
        terms += [
            [(term[0][0], "factor")] for term in terms if len(term) == 1 and term[0][0] in codes
        ]

    features = list(dict.fromkeys([*by, *(feature for term in terms for feature, _ in term)]))
    exact = {*by, *(feature for term in terms for feature, form in term if form == "factor")}
    variables = [
        variable_of(view, f, rows, None if f in exact else _classes(view, f, rows, step, is_cells))
        for f in features
    ]
    placed = [[(features.index(feature), form) for feature, form in term] for term in terms]
    return Predictors(
        features, variables, list(range(len(by))), placed, weight, len(linked) * is_cells
    )


def _feature(view: View, name: str) -> Feature:
    """A person's column stands for the reference member's where a household is drawn."""
    is_members = view.level == HOUSEHOLD and view.codings[name].level != HOUSEHOLD
    return Feature("reference" if is_members else "own", name)


def _links(view: View, step: Plan, rows: Ints) -> tuple[list[Feature], list[Feature]]:
    """What the members before say about the drawn columns: always used, and used if it tells."""
    if view.level == HOUSEHOLD or not step["is_linked"]:
        return [], []
    place, names = view.place[rows], step["columns"]
    if np.sum(place > 0) < (1 if step["inherits"] else LEAST_FOR_A_LINK):
        return [], []
    linked = [Feature("place")] * bool(place.min() == 0) + [Feature("reference", n) for n in names]
    kinds = ["previous", *["earlier_sum"] * (step["kind"] == "continuous")]
    return linked, [Feature(kind, names[0]) for kind in kinds if place.max() > 1]


def _is_code(view: View, feature: Feature, rows: Ints, outcome: Ints) -> bool:
    """Whether a column that looks like a quantity is a set of codes, such as occupations."""
    coding = view.codings[feature.column]
    if not (coding.is_quantity and coding.is_given):
        return False
    variable = variable_of(view, feature, rows)
    assert variable.numbers is not None
    is_whole = bool(np.all(variable.numbers[1:] % 1 == 0))
    # NULL is no neighbour of the least value.
    ranks = np.where(variable.survey == EMPTY, 0, variable.survey + 2)
    return is_whole and 2 * variable.n_levels < len(rows) and neighbours_differ(outcome, ranks)


def _classes(view: View, feature: Feature, rows: Ints, step: Plan, is_cells: bool) -> int | None:
    if feature.kind != "own":
        return CLASSES
    if is_cells:
        is_amount = not view.codings[feature.column].is_given or feature.column == step.get("total")
        return CLASSES if is_amount else None
    return FINE_CLASSES if len(np.unique(view.values(feature, rows))) > MOST_VALUES else None
