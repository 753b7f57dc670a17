"""The weighted statistics, called as warehouse functions: the dbt macros' own SQL."""

import duckdb
import numpy as np
import pandas as pd
import pytest
from scipy.stats.contingency import association

PROBS = [0, 0.1, 0.25, 0.5, 0.9, 1]


def random_rows(seed, n=120):
    """Whole weights, so that repeating the rows gives an unweighted answer."""
    rng = np.random.default_rng(seed)
    rows = pd.DataFrame(
        {
            "g": rng.choice(["a", "b", None], n),
            "x": rng.integers(-3, 30, n) * rng.choice([1.0, 1.0, 1.0, 0.0, 9.0, np.nan], n),
            "y": np.where(rng.random(n) < 0.1, np.nan, rng.normal(1e6, 1, n)),
            "p": rng.choice(["u", "v", "w", None], n),
            "q": rng.integers(0, 3, n),
            "w": rng.integers(0, 5, n),
        }
    )
    return rows, rows.loc[rows.index.repeat(rows["w"])].groupby("g", dropna=False)


def gini(x):
    return np.abs(x[:, None] - x).mean() / (2 * x.mean())


def test_everything_matches_simpop(analyst, shared):
    reference = pd.read_csv(shared / "reference/weighted_statistics.csv")
    expected = reference.groupby("statistic")["value"].agg(list).to_dict()
    analyst("select 1", s=pd.read_csv(shared / "data/eusilc/sample.csv"))

    def call(function, arguments="'netIncome'"):
        return analyst(f"from {function}('s', {arguments}, weight := 'rb050')")

    probs = "'netIncome', probs := [0, 0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99, 1]"
    found = {
        "quantile(netIncome)": call("weighted_quantiles", probs)["value"],
        "kish_factor(rb050)": call("kish_factor", "by := []")["kish_factor"],
        "boxplot(netIncome)": call("boxplot_statistics").drop(columns="outliers").iloc[0],
    }
    for name in ("mean", "variance", "gini"):
        found[f"{name}(netIncome)"] = call(f"weighted_{name}")[name]
    for name in ("covariance", "correlation"):
        found[f"{name}(age,netIncome)"] = call(f"weighted_{name}", "'age', 'netIncome'")[name]
    for zeros in ("TRUE", "FALSE"):
        for even in ("TRUE", "FALSE"):
            breaks = call(
                "quantile_breaks", f"'netIncome', zeros := {zeros}, equidistant := {even}"
            )
            found[f"breaks(netIncome,zeros={zeros},equidist={even})"] = breaks["value"]

    contingency = call("contingency_coefficient", "'pl030', 'pb220a'")["contingency"].tolist()
    assert contingency == pytest.approx(expected.pop("contingency(pl030,pb220a)"), abs=1e-2)
    for name, values in expected.items():
        assert found[name].tolist() == pytest.approx(values, rel=1e-9), name


@pytest.mark.parametrize("seed", range(3))
def test_whole_weights_act_like_repeated_rows(analyst, seed):
    rows, groups = random_rows(seed)
    analyst("select 1", t=rows)

    def call(function, arguments="'x'"):
        return analyst(f"from {function}('t', {arguments}, weight := 'w', by := ['g'])")

    def each(statistic):
        return pytest.approx(np.ravel([statistic(group) for _, group in groups]), rel=1e-7)

    def values(group):
        return group["x"].dropna().to_numpy()

    def last(function, arguments="'x'"):
        return call(function, arguments).iloc[:, -1].to_numpy()

    def contingency(group, a, b):
        return association(pd.crosstab(group[a].values, group[b].values), method="pearson")

    assert last("weighted_quantiles", f"'x', probs := {PROBS}") == each(
        lambda g: np.quantile(values(g), PROBS, method="inverted_cdf")
    )
    assert last("weighted_mean") == each(lambda g: g["x"].mean())
    assert last("weighted_variance", "'y'") == each(lambda g: g["y"].var())
    assert last("weighted_gini") == each(lambda g: gini(values(g)))
    assert last("weighted_covariance", "'x', 'y'") == each(lambda g: g["x"].cov(g["y"]))
    assert last("weighted_correlation", "'x', 'y'") == each(
        lambda g: g["x"].cov(g["y"]) / g["x"].std() / g["y"].std()
    )
    assert last("covariance_matrix", "['y', 'x', 'q']") == each(lambda g: g[[*"yxq"]].cov())
    assert last("correlation_matrix", "['y', 'x', 'q'], complete := true") == each(
        lambda g: g[[*"yxq"]].corr()
    )
    assert last("contingency_coefficient", "'p', 'q'") == each(lambda g: contingency(g, "p", "q"))
    assert last("contingency_matrix", "['p', 'q']") == each(
        lambda g: [contingency(g, a, b) for a in "pq" for b in "pq"]
    )
    assert last("weighted_cdf", "'x', points := 5") == each(
        lambda g: [(values(g) <= x).mean() for x in np.linspace(g["x"].min(), g["x"].max(), 5)]
    )
    steps = [g["x"].value_counts(normalize=True).sort_index().cumsum() for _, g in groups]
    assert last("weighted_cdf") == pytest.approx(np.concatenate(steps))

    def summary(x):
        low, q1, median, q3, high = np.quantile(x, np.arange(5) / 4, method="inverted_cdf")
        return [len(x), low, q1, median, x.mean(), q3, high, gini(x)]

    estimates = call("estimate_continuous", "['x']").drop(columns=["g", "variable"])
    assert estimates.to_numpy().ravel() == each(lambda g: summary(values(g)))
    assert last("estimate_categories", "['p']") == each(
        lambda g: g["p"].value_counts(normalize=True, dropna=False).sort_index()
    )


def test_results_do_not_depend_on_row_order_threads_or_the_scale_of_weights(analyst):
    rng = np.random.default_rng(1)
    rows = pd.DataFrame({"x": rng.lognormal(0, 3, 130_000), "w": rng.random(130_000)})
    sql = "from estimate_continuous('t', ['x'], weight := 'w'), weighted_variance('t', 'x', 'w')"
    first = analyst("set threads = 1; " + sql, t=rows)
    second = analyst("set threads = 3; " + sql, t=rows.sample(frac=1, random_state=1))
    pd.testing.assert_frame_equal(first, second, check_exact=True)
    tiny = analyst(sql, t=rows.assign(w=rows["w"] * 1e-15))
    unscaled = ["q1", "median", "mean", "gini"]
    assert tiny[unscaled].to_numpy() == pytest.approx(first[unscaled].to_numpy(), rel=1e-12)


def test_a_share_that_equals_the_probability_reaches_it(analyst):
    rows = pd.DataFrame({"x": range(1, 11), "w": 0.1})
    result = analyst("from weighted_quantiles('t', 'x', [0.1, 0.3, 0.7], 'w')", t=rows)
    assert result["value"].tolist() == [1, 3, 7]


@pytest.mark.parametrize(
    "function",
    ["weighted_quantiles", "weighted_mean", "weighted_variance", "weighted_gini", "weighted_cdf"],
)
def test_a_group_without_values_is_kept_with_null(analyst, function):
    rows = pd.DataFrame({"g": [1, 2, 3, 3], "x": [None, 1, 2, 3], "w": [1, 0, 2, 2]})
    result = analyst(f"from {function}('t', 'x', weight := 'w', by := ['g'])", t=rows)
    assert result.iloc[:, -1].isna().groupby(result["g"]).all().tolist() == [True, True, False]


def test_crosstabs_have_empty_cells_and_three_ways_with_missing_values(analyst):
    rows = pd.DataFrame({"a": ["x", "x", "y", None], "b": [1, 2, 1, 1], "w": [1.5, 2, 3, 4]})

    def counts(missing):
        sql = f"from weighted_crosstab('t', ['a', 'b'], 'w', missing := '{missing}')"
        return analyst(sql, t=rows)["count"].tolist()

    assert counts("drop") == [1.5, 2, 3, 0]
    assert counts("ifany") == [1.5, 2, 3, 0, 4, 0]
    assert counts("always") == [1.5, 2, 0, 3, 0, 0, 4, 0, 0]
    population = pd.DataFrame({"a": ["x", "x", "z"], "n": [1, 2, 5]})
    compared = analyst("from expected_and_realised('t', 'p', ['a'], 'w')", p=population)
    assert compared.values.tolist() == [["x", 3.5, 2], ["y", 3, 0], ["z", 0, 1]]
    weighted = analyst("from expected_and_realised('t', 'p', ['a'], synthetic_weight := 'n')")
    assert weighted["realised"].tolist() == [3, 0, 5]


def test_box_plots_and_effective_sample_size(analyst):
    rows = pd.DataFrame({"x": [0, 0, 1, 2, 3, 4, 50], "w": [1, 2, 1, 1, 1, 1, 1]})
    box = analyst("from boxplot_statistics('t', 'x', 'w')", t=rows).iloc[0]
    assert [*box.iloc[:-1], *box["outliers"]] == [1, 2, 3, 4, 4, 5, 3, 1, 50]
    whole = analyst("from boxplot_statistics('t', 'x', 'w', coef := 0, zeros := false)").iloc[0]
    assert whole.iloc[:6].tolist() == [0, 0, 1, 3, 50, 8]
    kish = analyst("from kish_factor('t', 'w')").iloc[0]
    assert kish.tolist() == pytest.approx([7, (7 * 10 / 64) ** 0.5, 6.4])


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("probs := [0.5]", [0, 1, 4, 8]),
        ("probs := [0.5], zeros := false", [1, 4, 8]),
        ("probs := [0.25, 0.5, 0.8], zeros := false, lower := 3, upper := 100", [3, 4, 7, 100]),
        ("probs := [0.5], zeros := false, mean_by := 'household'", [1.5, 3.5, 7.5]),
    ],
)
def test_options_of_breaks(analyst, options, expected):
    rows = pd.DataFrame({"x": range(1, 9), "household": np.arange(8) // 2})
    assert (
        analyst(f"from quantile_breaks('t', 'x', {options})", t=rows)["value"].tolist() == expected
    )


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("zeros := true", "[-5,0) 0 (0,5] (0,5] (5,10] - -"),
        ("zeros := false", "[-5,5) [-5,5) [-5,5) [5,10] [5,10] - -"),
        ("zeros := false, right_closed := true", "[-5,5] [-5,5] [-5,5] [-5,5] (5,10] - -"),
    ],
)
def test_categories_are_closed_on_the_documented_side(analyst, options, expected):
    rows, breaks = pd.DataFrame({"x": [-5, 0, 1, 5, 10, 11, None]}), [-5, 5, 10]
    sql = f"from categorise('t', 'x', 'b', {options}) order by x"
    result = analyst(sql, t=rows, b=pd.DataFrame({"value": breaks}))
    assert result["category"].fillna("-").tolist() == expected.split()


def test_utility_measures(analyst):
    original = pd.DataFrame({"hh": [1, 1, 2, 2], "a": [1, None, 3, 4], "b": [*"xyz", None], "c": 0})
    synthetic = pd.DataFrame({"hh": [1, 2, 3, 3, 3], "A": [None, 1, 1, 1, 2], "other": [*"xxxxy"]})
    measures = analyst("from utility('o', 's', 'hh')", o=original, s=synthetic)
    assert measures.values.tolist() == [[0.5, 1.25, 1.5, 0.5]]
    assert analyst("from utility_categories('o', 's', 'b', 'other')").values.tolist() == [
        [3, 2, 2 / 3]
    ]
    by_household = analyst("from utility_categories('o', 's', 'a', by := ['hh'])")
    assert by_household["synthetic_categories"].tolist() == [0, 1, 2]
    difference = analyst(
        "with a as (from weighted_mean('o', 'a')), b as (from weighted_mean('s', 'a')) "
        "from utility_indicator('a', 'b', 'mean')"
    )
    assert difference.iloc[0].tolist() == pytest.approx([8 / 3, 1.25, 17 / 32])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("weighted_mean('t', 'x', 'bad')", "weights in column 'bad' of t .*'-1.0', 'inf', NULL"),
        ("weighted_gini('t', 'label')", "Column 'label' of t must hold finite numbers.*'a'"),
        ("estimate_continuous('t', ['x', 'bad'])", "In t, these columns hold infinity: 'bad'"),
        ("weighted_mean('t', 'lable')", '(?s)"lable".*label'),
        ("weighted_quantiles('t', 'x', [0.5, 50])", "`probs` cannot be: '50"),
        ("boxplot_statistics('t', 'x', coef := -1)", "`coef` cannot be: '-1'"),
        ("weighted_crosstab('t', ['x'], missing := 'any')", "Give 'drop', 'ifany' or 'always'"),
        ("quantile_breaks('t', 'x', lower := 2, upper := 1)", "below `upper`"),
        ("utility_indicator('t', 't', 'x')", "one value per group"),
    ],
)
def test_bad_input_is_refused(analyst, call, message):
    rows = pd.DataFrame({"x": [1, 2, 3], "bad": [-1, np.inf, None], "label": ["1", "a", None]})
    with pytest.raises(duckdb.Error, match=message):
        analyst(f"from {call}", t=rows)
