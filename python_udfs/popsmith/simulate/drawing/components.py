"""The step that divides a total as a similar respondent divides theirs."""

import numpy as np

from popsmith.core.arrays import Floats, Ints
from popsmith.core.errors import PopsmithError
from popsmith.core.settings import Plan
from popsmith.simulate.drawing.features import Feature, View
from popsmith.simulate.drawing.predictors import choose
from popsmith.simulate.drawing.strata import Lottery, even_draws
from popsmith.simulate.drawing.values import decimals_of
from popsmith.simulate.fitting.donors import Donors
from popsmith.simulate.fitting.sample import Sample
from popsmith.simulate.fitting.selection import Sought
from popsmith.simulate.notes import Notes

MOST_RELATIVE_GAP = 1e-3


class Components:
    def __init__(self, survey: View, weight: Floats, step: Plan, notes: Notes) -> None:
        self.step, self._total = step, Feature("own", step["total"])
        totals = np.nan_to_num(survey.values(self._total, np.arange(len(weight))))
        parts = np.nan_to_num([survey.rows.columns[name] for name in step["columns"]]).T
        sums = parts.sum(axis=1)
        is_off = (totals != 0) & (np.abs(sums - totals) > MOST_RELATIVE_GAP * np.abs(totals))
        if is_off.any():
            notes.count(
                "components_differ_from_total",
                f"{is_off.sum()} rows of {step['source']} have components that do not add up to "
                f"'{step['total']}'. Their shares of their own sum are used, unless that is 0.",
                int(is_off.sum()),
            )
        rows = np.flatnonzero((totals != 0) & (sums != 0))
        # By donor and component: the share of the total that it and those before it have.
        running = np.cumsum(parts[rows], axis=1)
        self.shares = np.vstack([running / running[:, -1:], np.zeros(parts.shape[1])])
        decimals = decimals_of(np.append(parts, totals))
        finest = 2.0 ** (48 - np.ceil(np.log2(np.abs(totals).max(initial=1))))
        self.scale = finest if decimals is None else 10.0 ** max(decimals, 0)

        self._donors = None
        if len(rows):
            own = np.arange(len(rows))
            sought = Sought(own, totals[rows])
            self._predictors = chosen = choose(survey, step, rows, weight[rows], sought, [])
            sample = Sample(chosen.variables, [], chosen.terms, own, totals[rows], weight[rows])
            self._donors = Donors(
                sample, len(rows), step["options"]["replace_empty"], notes, first_is_total=True
            )

    def draw(self, view: View, rng: np.random.Generator) -> Ints:
        """Each row's donor. The last has no shares, for totals that are 0 or NULL."""
        totals = view.values(self._total, np.arange(view.rows.count(view.level)))
        donors = np.full(len(totals), len(self.shares) - 1)
        if len(chosen := np.flatnonzero(np.abs(totals) > 0)):
            if not self._donors:
                raise PopsmithError("No respondent has a total and components that are not 0.")
            strata, cells = self._predictors.stratified(view, chosen, [], rng, False)
            weights = self._donors.weights(cells, len(strata.examples))
            weights.sort_indices()
            shares = weights.data / np.repeat(weights.sum(axis=1), np.diff(weights.indptr))
            draws = even_draws(np.diff(strata.starts), rng)
            entries = Lottery(shares, weights.indptr).pick(strata.cells, draws)
            donors[chosen[strata.order]] = weights.indices[entries]
        if self.step["is_read_later"]:
            # As the macro `drawn_value` does.
            ends = np.round(self.shares[donors] * (totals * self.scale)[:, None])
            parts = np.diff(ends, axis=1, prepend=0) / self.scale
            view.rows.columns |= dict(zip(self.step["columns"], parts.T, strict=True))
        return donors
