"""The manual's claim on every statistic: NULL, NaN and rows of weight 0 are left out."""

import numpy as np
import pandas as pd
import pytest

# Each function's arguments after the table.
ARGUMENTS = {
    "weighted_quantiles": "'x'",
    "weighted_mean": "'x'",
    "weighted_variance": "'x'",
    "weighted_gini": "'x'",
    "weighted_cdf": "'x'",
    "boxplot_statistics": "'x'",
    "quantile_breaks": "'x'",
    "weighted_covariance": "'x', 'y'",
    "weighted_correlation": "'x', 'y'",
    "covariance_matrix": "['x', 'y']",
    "correlation_matrix": "['x', 'y']",
    "estimate_continuous": "['x', 'y']",
    "heaping_indices": "'x'",
    "contingency_coefficient": "'a', 'b'",
    "contingency_matrix": "['a', 'b']",
    "weighted_crosstab": "['a', 'b']",
}
CALLS = [
    *(f"{name}('t', {arguments}" for name, arguments in ARGUMENTS.items()),
    "quantile_breaks('t', 'x', mean_by := 'a'",
    "expected_and_realised('t', 'kept', ['a', 'b']",
]
# These count NULL as a category, or take no value at all.
ONLY_BY_WEIGHT = [
    "kish_factor('t'",
    "estimate_categories('t', ['a', 'b']",
    "weighted_crosstab('t', ['a', 'b'], missing := 'ifany'",
]


def sample(rng, n):
    return pd.DataFrame(
        {
            "g": rng.integers(2, size=n),
            "x": rng.integers(0, 90, n) * 1.0,
            "y": rng.normal(size=n),
            "a": rng.choice(list("pqr"), n),
            "b": rng.integers(3, size=n) * 1.0,
            "w": rng.uniform(0.5, 3, n),
        }
    )


@pytest.mark.parametrize("call", CALLS + ONLY_BY_WEIGHT)
def test_rows_that_do_not_count_change_nothing(analyst, call):
    rng = np.random.default_rng(3)
    kept, extra = sample(rng, 80), sample(rng, 6)
    weightless = extra.assign(w=0.0, x=[-500, 0, 5, 120, 1e6, None], b=[7, 8, 0, 1, None, 2])
    weightless.loc[:2, "a"] = "only here"
    query = f"from {call}, weight := 'w', by := ['g']) order by all"
    expected = analyst(query, t=kept, kept=kept)
    pd.testing.assert_frame_equal(analyst(query, t=pd.concat([kept, weightless])), expected)
    if call in ONLY_BY_WEIGHT:
        return
    for nothing in ("null", "'nan'"):
        blank = f"{nothing}::double as x, {nothing}::double as y, {nothing}::double as b"
        analyst(
            "create or replace temp table t as "
            f"from kept union all by name select g, a, w, {blank} from extra; select 1",
            extra=extra.assign(a=None) if "matrix" in call else extra,
        )
        pd.testing.assert_frame_equal(analyst(query), expected)


@pytest.mark.parametrize("name", ["weighted_mean", "weighted_variance", "weighted_gini"])
def test_a_group_with_nothing_else_has_a_null_result(analyst, name):
    rows = pd.DataFrame({"g": [1, 1, 2, 2], "x": [1.0, 3, 5, None], "w": [1.0, 1, 0, 1]})
    result = analyst(f"from {name}('t', 'x', weight := 'w', by := ['g'])", t=rows)
    assert result.iloc[:, 1].isna().tolist() == [False, True]
