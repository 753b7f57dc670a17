"""On how many survey units a zone rests."""

from dataclasses import dataclass

import numpy as np

from popsmith.core.arrays import Floats
from popsmith.weights.problem import Pool
from popsmith.weights.rounding.unit_counts import UnitCounts


@dataclass(frozen=True)
class Diversity:
    """Effective sizes are Kish's, and 0 where there is no weight."""

    households: float
    effective_size: float
    effective_size_real: float
    effective_size_survey: float
    most_copied_unit: int  # 0 if nobody is drawn
    most_copies: int
    expected_copies: float  # of that unit, were the survey only scaled to the zone


def diversity(pool: Pool, factors: Floats, drawn: UnitCounts, by_unit_id: Floats) -> Diversity:
    squares, survey = pool.derived(_squared_weights), pool.class_weights.sum()
    real, whole = (factors * pool.class_weights).sum(), drawn.counts.sum()
    most = drawn.counts.max(initial=0)
    unit = drawn.unit_ids[drawn.counts == most].min() if most else 0
    return Diversity(
        households=float(whole or real),
        effective_size=_effective(whole, np.square(drawn.counts, dtype=float).sum()),
        effective_size_real=_effective(real, (factors**2 * squares).sum()),
        effective_size_survey=_effective(survey, squares.sum()),
        most_copied_unit=int(unit),
        most_copies=int(most),
        expected_copies=float(whole * by_unit_id[unit] / survey),
    )


def _squared_weights(pool: Pool) -> Floats:
    return pool.sum_by_class(pool.unit_weights**2)


def _effective(total: float, squares: float) -> float:
    return float(total) ** 2 / float(squares) if squares else 0.0
