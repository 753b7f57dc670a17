"""One categorical draw: a model's probabilities, corrected by what is known to be impossible."""

from dataclasses import dataclass

import numpy as np

from popsmith.core.arrays import Bools, Floats, Ints
from popsmith.core.errors import PopsmithError, listing
from popsmith.simulate.applicability import hot_deck, not_applicable
from popsmith.simulate.probabilities import Method, class_probabilities
from popsmith.simulate.sample import Notes, Sample

NONE = -1


@dataclass(frozen=True)
class Constraints:
    forbidden: Bools  # cell x outcome
    empty_outcome: int  # or NONE
    inherited: Ints  # by cell: the head's outcome where it is passed on, or NONE
    is_head: Bools  # by cell: the head's outcome is its own, and final
    eps: float = 0.0


def outcome_probabilities(
    sample: Sample,
    is_modelled: Bools,
    constraints: Constraints,
    method: Method,
    notes: Notes,
    impute_with: np.random.Generator | None = None,
) -> tuple[Floats, Sample]:
    """cell x outcome, and the survey rows that the model was fitted on."""
    forbidden, inherited = constraints.forbidden, constraints.inherited
    n_outcomes = forbidden.shape[1]
    empty_rows, empty_cells = not_applicable(sample, constraints.empty_outcome)
    used = is_modelled & ~empty_rows
    fitted = sample.where(used if used.any() else ~empty_rows)
    if impute_with is not None:
        fitted = hot_deck(fitted, impute_with)

    settled = np.where(empty_cells & ~constraints.is_head, constraints.empty_outcome, inherited)
    is_settled = (settled != NONE) & ~forbidden[np.arange(sample.n_cells), settled]
    probabilities = np.zeros(forbidden.shape)
    probabilities[is_settled, settled[is_settled]] = 1
    if not is_settled.all():
        modelled = class_probabilities(fitted.for_cells(~is_settled), n_outcomes, method, notes)
        modelled *= ~forbidden[~is_settled]
        # The likeliest outcome survives any `eps`.
        least = np.minimum(constraints.eps, modelled.max(axis=1, keepdims=True))
        probabilities[~is_settled] = np.where(modelled >= least, modelled, 0)

    if (is_stuck := ~probabilities.any(axis=1)).any():
        overall = np.bincount(sample.outcome, sample.weight, n_outcomes)
        probabilities[is_stuck] = overall * ~forbidden[is_stuck]
        if len(impossible := np.flatnonzero(~probabilities.any(axis=1))):
            raise PopsmithError(
                "`limit` and `censor` rule out every outcome that the survey has, where "
                f"{listing(map(sample.describe, impossible))}. Relax a rule."
            )
        for cell in np.flatnonzero(is_stuck):
            finding = (
                "the rules forbid all that the model expects in some cells, which draw from the "
                "whole survey's allowed outcomes"
            )
            notes.add("rules_override_model", finding, sample.describe(cell))
    return probabilities / probabilities.sum(axis=1, keepdims=True), fitted
