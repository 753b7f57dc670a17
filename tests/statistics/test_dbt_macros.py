"""Each macro gives in dbt what its warehouse function gives, whatever the columns are called."""

import duckdb
import numpy as np
import pandas as pd

from support import town
from support.host import MARTS

NUMBER, LABEL = "O'Brien\"; -- @", "Größe"
ONE, TWO, SEVERAL = ["t", NUMBER], ["t", NUMBER, "N.Cars"], ["t", ["N.Cars", NUMBER]]
GROUPED = {"by": ["x", "order"]}
WEIGHTED = {"weight": "weight"} | GROUPED
FIT = {"target": "weight", "achieved": NUMBER, "within": ["w"]}
CALLS = {
    **dict.fromkeys(
        (f"weighted_{name}" for name in ("quantiles", "mean", "variance", "gini", "cdf")),
        (ONE, WEIGHTED),
    ),
    **dict.fromkeys(("boxplot_statistics", "quantile_breaks"), (ONE, WEIGHTED)),
    **dict.fromkeys(
        ("weighted_covariance", "weighted_correlation", "contingency_coefficient"), (TWO, WEIGHTED)
    ),
    **dict.fromkeys(
        (f"{name}_matrix" for name in ("covariance", "correlation", "contingency")),
        (SEVERAL, WEIGHTED),
    ),
    **dict.fromkeys(("estimate_categories", "estimate_continuous"), (SEVERAL, WEIGHTED)),
    "weighted_crosstab": (["t", [LABEL, "w"]], WEIGHTED),
    "expected_and_realised": (["t", "t", [LABEL]], WEIGHTED),
    "kish_factor": (["t"], WEIGHTED),
    "categorise": ([*ONE, "breaks"], GROUPED),
    "utility": (["t", "t"], GROUPED),
    "utility_categories": (["t", "t", LABEL], GROUPED),
    "utility_indicator": (["t", "t", NUMBER], {"by": ["id"]}),
    "fit_measures": (["t"], FIT | GROUPED),
    "cell_fit_measures": (["t"], FIT),
    "weight_distance": ([*ONE, "weight"], GROUPED),
}


def sql_value(value):
    if isinstance(value, list):
        return "[" + ", ".join(map(sql_value, value)) + "]"
    return "'" + value.replace("'", "''") + "'"


def test_macros_and_warehouse_functions_agree(host):
    rng = np.random.default_rng(1)
    rows = pd.DataFrame(
        {name: rng.integers(1, 3, 40) for name in ("order", "x", "w", "N.Cars", "weight")}
        | {"id": range(40), NUMBER: rng.random(40), LABEL: rng.choice(["{{ 1 }}", "b"], 40)}
    )
    breaks = "{{ popsmith.quantile_breaks('t', " + f"{NUMBER!r}, **{GROUPED}) }}}}"
    statements = [f"select 1; create table breaks as {breaks}"]
    for name, (arguments, options) in CALLS.items():
        call = f"popsmith.{name}(*{arguments}, **{options})"
        statements.append(f"create table dbt_{name} as {{{{ {call} }}}}")
    host.select(";\n".join(statements), t=rows)
    host.operation("install_functions")

    with duckdb.connect(host.database, read_only=True) as connection:
        check_agreement(lambda sql: connection.sql(sql).df(), rows)


def check_agreement(query, rows):
    installed = query(f"from duckdb_functions() where schema_name = '{MARTS}'")
    assert set(installed["function_name"]) >= set(CALLS)
    for name, (arguments, options) in CALLS.items():
        listed = [
            *map(sql_value, arguments),
            *(f"{k} := {sql_value(v)}" for k, v in options.items()),
        ]
        by_function = query(f"from {MARTS}.{name}({', '.join(listed)}) order by all")
        by_macro = query(f"from dbt_{name} order by all")
        pd.testing.assert_frame_equal(by_function, by_macro, check_exact=True, obj=name)
        assert len(by_macro) >= 4
    assert list(query("from dbt_weighted_quantiles")) == ["x", "order", "prob", "value"]
    pd.testing.assert_frame_equal(query("from dbt_categorise order by id")[list(rows)], rows)


def test_estimates_join_zone_weights_to_households_or_persons(host):
    weights = pd.DataFrame(
        {"zone": [*"AAB"], "source_household_id": [1, 6, 9], "real_weight": [1.0, 3.0, 2.0]}
    )
    joined = "by='zone', weights=table('weights'), household_id='id') }}"
    sexes = host.select(
        "{{ popsmith.estimate_categories(table('persons'), 'sex', " + joined,
        persons=town.persons(),
        households=town.frame(town.HOUSEHOLDS),
        weights=weights,
    )
    assert sexes.drop(columns="variable").values.tolist() == [
        ["A", "female", 4, 4 / 7],
        ["A", "male", 3, 3 / 7],
        ["B", "female", 4, 4 / 6],
        ["B", "male", 2, 2 / 6],
    ]
    incomes = host.select(
        "{{ popsmith.estimate_continuous(table('households'), 'income', " + joined
    )
    assert incomes[["count", "min", "median", "mean"]].values.tolist() == [
        [4, 10, 60, 47.5],
        [2, 90, 90, 90],
    ]
    listed = host.select("{{ popsmith.categorise('households', 'income', [0, 60, 200]) }}")
    assert listed.groupby("category_number")["category"].value_counts().to_dict() == {
        (2, "(0,60]"): 6,
        (3, "(60,200]"): 6,
    }
