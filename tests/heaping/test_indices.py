"""Heaping indices against reference values, known cases and top-coded ages."""

import numpy as np
import pandas as pd
import pytest

from support.host import DbtFailed

LINE = pd.DataFrame({"age": range(100), "n": 1000.0 - 9 * np.arange(100)})
USUAL = [
    "whipple",
    "whipple_modified",
    "myers",
    "bachi",
    "spoorenberg",
    "noumbissi_0",
    "noumbissi_5",
]


def one_row(host, calls, **frames):
    """Several index macros in one query, each under its own column."""
    columns = [
        f'(select {c.split("(")[0]} from ({{{{ popsmith.{c} }}}})) as "{n}"'
        for n, c in calls.items()
    ]
    return host.select("select " + ", ".join(columns), **frames).iloc[0]


@pytest.mark.parametrize("data", ["pop1m_ind", "pop1m_pasex"])
def test_reference_values(host, shared, data):
    reference = (
        pd.read_csv(shared / "reference/heaping_indices.csv")
        .query("data == @data")
        .set_index("index")
    )
    expected = reference["demotools"].fillna(reference["heaping_0.1.0"])
    counts = pd.read_csv(shared / f"data/ages/{data}.csv")
    calls = {name: f"{name}('ages', 'age', weight='count')" for name in USUAL[:5]} | {
        "noumbissi_0": "noumbissi('ages', 'age', weight='count')",
        "noumbissi_5": "noumbissi('ages', 'age', 5, weight='count')",
        "coale_li(digit=0,60..95)": "coale_li('ages', 'age', weight='count', age_max=95)",
        "kannisto(90)": "kannisto('ages', 'age', weight='count')",
        "jdanov(85,90,95)": "jdanov('ages', 'age', [85, 90, 95], weight='count')",
    }
    np.testing.assert_allclose(
        one_row(host, calls, ages=counts)[expected.index], expected, rtol=1e-9
    )
    together = host.select("{{ popsmith.heaping_indices('ages', 'age', weight='count') }}")
    np.testing.assert_allclose(together[USUAL].iloc[0], expected[USUAL], rtol=1e-9)


def test_known_cases_by_group(host):
    fives = pd.DataFrame({"age": range(0, 100, 5), "n": 1.0})
    empty = pd.DataFrame({"age": [None, -1], "n": 1.0})
    ages = pd.concat([LINE.assign(g="line"), fives.assign(g="fives"), empty.assign(g="none")])
    found = host.select(
        "{{ popsmith.heaping_indices('ages', 'age', weight='n', by=['g']) }}",
        ages=ages.astype({"age": float}),
    ).set_index("g")

    assert list(found)[:7] == USUAL
    assert found.loc[
        "line", ["whipple", "myers", "spoorenberg", "noumbissi_0"]
    ].tolist() == pytest.approx([100, 0, 0, 1], abs=1e-9)
    assert found.loc["fives", ["whipple", "whipple_modified", "bachi"]].tolist() == pytest.approx(
        [500, 16 / 18, 80]
    )
    assert found.loc["none"].isna().all()


def test_microdata_equal_counts_and_digits_add_up(host):
    ages = np.random.default_rng(1).integers(0, 95, 5000)
    people = pd.DataFrame({"age": ages + 0.5})
    digits = host.select(
        "{{ popsmith.digit_preference('people', 'age') }}", people=people
    ).set_index("digit")
    in_range = ages[(ages >= 23) & (ages <= 82)]
    blended = np.concatenate([ages[(ages >= s) & (ages < s + 50)] for s in range(23, 33)])
    np.testing.assert_allclose(
        digits["share"].sort_index(), np.bincount(in_range % 10) / len(in_range)
    )
    np.testing.assert_allclose(
        digits["blended_share"].sort_index(), np.bincount(blended % 10) / len(blended)
    )


def test_a_top_coded_age_shrinks_the_range_and_odd_ages_are_left_alone(host):
    coded = pd.concat(
        [LINE.assign(age=LINE["age"].clip(upper=70)), pd.DataFrame({"age": [-1, np.nan], "n": 1e6})]
    )
    found = host.select(
        "{{ popsmith.heaping_indices('ages', 'age', weight='n') }}", ages=coded
    ).iloc[0]
    assert (found["open_age"], found["myers"]) == (70, pytest.approx(0, abs=1e-9))
    assert "whipple_modified 0-69, myers 23-62, bachi 23-67" in found["age_ranges"]

    stated = host.select(
        "{{ popsmith.bachi('line', 'age', weight='n', open_age=70) }}", line=LINE
    ).iloc[0]
    assert stated.tolist() == [pytest.approx(found["bachi"]), 23, 67]


def test_bad_input_and_the_generic_test(host):
    with pytest.raises(DbtFailed, match="Column 'age' of ages must hold ages.*'70\\+'"):
        host.select(
            "{{ popsmith.whipple('ages', 'age') }}", ages=pd.DataFrame({"age": ["5", "70+"]})
        )
    with pytest.raises(DbtFailed, match="weights in column 'n' of ages.*'-2.0'"):
        host.select("{{ popsmith.whipple('ages', 'age', 'n') }}", ages=LINE.assign(n=-2.0))

    ages = pd.concat([LINE.assign(g="smooth"), LINE[::5].assign(g="heaped")])
    failing = host.select(
        "{{ popsmith.test_heaping_within('ages', 'age', max=105, weight='n', by=['g']) }}",
        ages=ages,
    )
    assert failing["g"].tolist() == ["heaped"]


def test_the_indices_are_warehouse_functions(host):
    host.select("select 1", line=LINE)
    host.operation("install_functions")
    assert host.value(
        "select myers from main_popsmith.heaping_indices('line', 'age', weight := 'n')"
    ) == pytest.approx(0, abs=1e-9)
    names = [*USUAL[:5], "noumbissi", "coale_li", "kannisto", "jdanov"]
    by_macro = one_row(host, {name: f"{name}('line', 'age', weight='n')" for name in names})
    for name in names:
        call = f"select {name} from main_popsmith.{name}('line', 'age', weight := 'n')"
        assert host.value(call) == by_macro[name]


def test_every_index_is_neutral_on_flat_data_for_any_range_and_span(host):
    rng = np.random.default_rng(1)
    spans = [(0, 100), (15, 49), (25, 64), *np.sort(rng.integers(0, 115, (60, 2)))]
    flat = pd.concat(
        pd.DataFrame({"g": g, "age": range(a, b + 1)}) for g, (a, b) in enumerate(spans)
    )
    neutral = {
        "whipple": 100,
        "myers": 0,
        "bachi": 0,
        "spoorenberg": 0,
        "noumbissi": 1,
        "coale_li": 1,
    }
    calls = [
        (name, name, f", age_min={low}, age_max={high}", value)
        for low, high in [(25, 60), (0, 97), (rng.integers(30), rng.integers(60, 130))]
        for name, value in neutral.items()
    ]
    calls += [
        ("whipple_modified", "whipple_modified", "", 0),
        ("jdanov", "jdanov", ", ages=[30, 60, 95]", 100),
        ("kannisto", "kannisto", ", age=50", 1),
        ("digit_preference", "share", ", age_min=25, age_max=60", 0.1),
        ("digit_preference", "noumbissi", "", 1),
        (
            "heaping_indices",
            "whipple + myers + spoorenberg + whipple_modified + noumbissi_0",
            "",
            101,
        ),
    ]
    queries = (
        f"select {n} as call, count({column}) as found, max(abs({column} - {value})) as off "
        f"from ({{{{ popsmith.{macro}('flat', 'age', by=['g']{options}) }}}})"
        for n, (macro, column, options, value) in enumerate(calls)
    )
    results = host.select(" union all ".join(queries), flat=flat)
    assert (results["found"] >= 5).all() and (results["off"] < 1e-9).all(), results
