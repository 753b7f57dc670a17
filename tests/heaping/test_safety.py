"""What a correction must leave alone, and how near it comes to known truth on other shapes."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_limits

from demo.country import make_country
from popsmith.heaping.correct import Cells, correct, is_table_of_counts
from popsmith.heaping.detection import find_levels
from popsmith.heaping.histogram import Level
from popsmith.heaping.outflows import find_outflows
from popsmith.heaping.settings import Correction
from support.host import DbtFailed
from support.town import csv

AGES = np.arange(100)
SURVIVING = 1 / (1 + np.exp((AGES - 76) / 7))
SHAPES = {
    "young": np.exp(-AGES / 28),
    "old": SURVIVING,
    "boom": SURVIVING * (1 + 0.5 * np.exp(-(((AGES - 55) / 8) ** 2))),
    "dip": SURVIVING * np.where((AGES >= 71) & (AGES <= 73), 0.6, 1),
    "adults": SURVIVING * (AGES >= 18),
}


def rounded(values, rates, rng, youngest=0, offset=0):
    spacing = rng.choice([*rates, 1], len(values), p=[*rates.values(), 1 - sum(rates.values())])
    ties = rng.uniform(0.4999, 0.5001, len(values))
    nearest = np.floor((values - offset) / spacing + ties).astype(int) * spacing + offset
    return np.where(values >= youngest, nearest, values)


def corrected(counts, **options):
    steps, result = np.flatnonzero(counts), counts.astype(float)
    for outflow in find_outflows(steps, result[steps], Correction(**options)):
        result[outflow.heap] -= outflow.amounts.sum()
        result[outflow.destinations] += outflow.amounts
    return result


def distance(counts, truth):
    return np.abs(counts - truth).sum() / 2 / truth.sum()


def draw_ages(shape, n, rng):
    return rng.choice(AGES, n, p=SHAPES[shape] / SHAPES[shape].sum())


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("rates", "youngest", "offset", "heaps"),
    [
        ({}, 0, 0, "5year"),
        ({5: 0.3}, 0, 0, "5year"),
        ({5: 0.6}, 18, 0, "5year"),
        ({10: 0.3}, 0, 0, "10year"),
        ({5: 0.3, 10: 0.2}, 0, 0, {"every": [5, 10]}),
        ({5: 0.3}, 9, 1, "auto"),
    ],
)
def test_ages_come_near_the_truth(shape, rates, youngest, offset, heaps):
    rng = np.random.default_rng(11)
    ages = draw_ages(shape, 200_000, rng)
    reported = rounded(ages, rates, rng, youngest, offset)
    truth, before = (np.bincount(own, minlength=110) for own in (ages, reported))
    for own in (heaps, "auto"):
        assert distance(corrected(before, heaps=own), truth) <= min(0.015, distance(before, truth))


@pytest.mark.parametrize("seed", range(30))
def test_totals_are_kept_no_value_is_emptied_and_nothing_gets_worse(seed):
    rng = np.random.default_rng(seed)
    ages = draw_ages(rng.choice(list(SHAPES)), int(10 ** rng.uniform(3, 5)), rng)
    rates = {5: rng.uniform(0.15, 0.5), 10: rng.uniform(0, 0.3), 2: rng.uniform(0, 0.2)}
    reported = rounded(ages, rates, rng, rng.choice([0, 15, 23]))
    truth, before = (np.bincount(own, minlength=110) for own in (ages, reported))
    for heaps in ("5year", "10year", "auto", {"every": [2, 5, 10]}):
        after = corrected(before, heaps=heaps)
        assert after.sum() == pytest.approx(before.sum()) and (after[before > 0] > 0).all()
        assert distance(after, truth) <= distance(before, truth) + 1e-12


def test_nested_incomes_are_found_and_zero_and_a_code_stay():
    rng = np.random.default_rng(3)
    incomes = np.append(rng.lognormal(7.8, 0.5, 50_000).astype(int), [0] * 6000 + [2500] * 3000)
    reported = rounded(incomes, {100: 0.3, 500: 0.2, 1000: 0.2}, rng, 600)
    truth, before = (np.bincount(own, minlength=40_000) for own in (incomes, reported))
    assert [own.spacing for own in find_levels(1, before[1:] * 1.0, 1)] == [100, 500, 1000]
    after = corrected(before, heaps="auto", special=[2500])
    assert (after[0], after[2500]) == (6000, before[2500])
    truth[2500] -= 3000
    before[2500] -= 3000
    by_fifty = (own.reshape(-1, 50).sum(axis=1) for own in (corrected(before, heaps="auto"), truth))
    assert distance(*by_fifty) < 0.05


@pytest.mark.parametrize("n", [500, 5000, 50_000])
def test_incomes_that_nobody_rounded_stay(n):
    counts = np.bincount(np.random.default_rng(n).lognormal(7.5, 0.6, n).astype(int))
    for heaps in (100, "auto", {"every": [100, 500, 1000]}):
        assert (corrected(counts, heaps=heaps) == counts).all()


@pytest.mark.parametrize("seed", range(20))
def test_incomes_get_no_worse_whichever_heaps_are_named(seed):
    rng = np.random.default_rng(seed)
    n, middle, spread = int(10 ** rng.uniform(3, 4.3)), rng.uniform(6, 8), rng.uniform(0.3, 0.8)
    incomes = rng.lognormal(middle, spread, n).clip(1, 9000).astype(int)
    rates = {spacing: rng.choice([0, 0.03, 0.3]) for spacing in (100, 500, 1000)}
    reported, ones = np.sort(rounded(incomes, rates, rng)), np.ones(n)
    truth, before = (np.bincount(own // 50, minlength=200) for own in (incomes, reported))
    for heaps in (100, 1000, "auto", {"every": [100, 500, 1000]}):
        after = correct(Cells(reported, ones > 0, ones, ones), Correction(heaps=heaps), rng).steps
        assert distance(np.bincount(after // 50, minlength=200), truth) <= distance(before, truth)


def test_thousands_go_back_no_further_than_people_rounded():
    rng = np.random.default_rng(14)
    counts = np.bincount(rounded(rng.lognormal(8, 0.5, 20_000).astype(int), {100: 0.5}, rng))
    change = corrected(counts, heaps=1000) - counts
    assert change[3000] < -0.8 * counts[3000]
    assert np.abs((np.flatnonzero(change) + 500) % 1000 - 500).max() <= 50


@pytest.mark.parametrize("seed", range(30))
def test_ages_that_nobody_rounded_stay_with_their_waves_dips_and_peaks(seed):
    rng = np.random.default_rng(seed)
    waves = np.exp(rng.uniform(0, 0.3) * np.sin(AGES / rng.uniform(3, 6) + rng.uniform(0, 6)))
    dip = np.where(abs(AGES - rng.integers(20, 80)) < rng.integers(1, 4), 0.5, 1)
    students = 1 + rng.choice([0, 4]) * np.exp(-(((AGES - 20.5) / 2) ** 2))
    counts = rng.poisson(SURVIVING * waves * dip * students * 10 ** rng.uniform(0.5, 5))
    for heaps in ("5year", "10year", "auto", {"every": [2, 5, 10]}):
        assert (corrected(counts, heaps=heaps) == counts).all()


@pytest.mark.parametrize("shape", SHAPES)
def test_heavy_rounding_that_grows_with_age_is_undone(shape):
    rng = np.random.default_rng(15)
    ages = draw_ages(shape, 200_000, rng)
    careless = rounded(ages, {2: 0.15, 5: 0.35, 10: 0.3}, rng)
    reported = np.where(rng.uniform(-20, 100, len(ages)) < ages, careless, ages)
    truth, before = (np.bincount(own, minlength=110) for own in (ages, reported))
    assert distance(corrected(before, heaps="auto"), truth) <= 0.015


def test_groups_corrected_side_by_side_do_not_depend_on_threads():
    rng = np.random.default_rng(16)
    counts = np.bincount(rounded(draw_ages("boom", 50_000, rng), {5: 0.3, 10: 0.2}, rng))
    with threadpool_limits(1):
        alone = corrected(counts, heaps="auto")
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda _: corrected(counts, heaps="auto"), range(6)))
    with threadpool_limits(2):
        results.append(corrected(counts, heaps="auto"))
    assert all((own == alone).all() for own in results)


@pytest.mark.parametrize("shape", ["young", "old", "boom"])
@pytest.mark.parametrize("youngest", [53, 68])
def test_fives_are_found_when_only_the_old_round(shape, youngest):
    for seed in range(5):
        rng = np.random.default_rng(seed)
        counts = np.bincount(
            rounded(draw_ages(shape, 20_000, rng), {5: 0.3, 10: 0.3}, rng, youngest)
        )
        assert find_levels(0, counts[:100] * 1.0, 1) == [Level(5, 0), Level(10, 0)]


def test_two_true_spikes_are_no_rounding():
    counts = np.random.default_rng(18).poisson(500, 90)
    counts[[60, 65]] *= 3
    assert find_levels(0, counts * 1.0, 1) == []


@pytest.mark.parametrize("method", ["smooth", "unif", "lnorm"])
def test_a_heap_that_was_not_asked_for_gains_nobody(method):
    rng = np.random.default_rng(19)
    before = np.bincount(rounded(draw_ages("old", 50_000, rng), {5: 0.3, 10: 0.3}, rng, 53))
    after = corrected(before, heaps="10year", method=method)
    assert (after[[55, 65, 75]] == before[[55, 65, 75]]).all()
    assert after[60] < before[60] / 2 and after.sum() == pytest.approx(before.sum())


def test_a_year_of_birth_gives_an_offset():
    rng = np.random.default_rng(4)
    counts = np.bincount(rounded(draw_ages("old", 20_000, rng), {5: 0.3}, rng, 5, 3))
    assert find_levels(0, counts * 1.0, 1) == [Level(5, 3)]


@pytest.mark.parametrize("code", [98, 99, 150, 999, 9_999_999])
def test_a_top_code_stays_beneath_a_code_for_unknown(code):
    rng = np.random.default_rng(5)
    ages = rounded(draw_ages("old", 20_000, rng), {5: 0.3}, rng).clip(max=80)
    steps, counts = np.unique(np.append(ages, [code] * 3), return_counts=True)
    outflows = find_outflows(steps, counts * 1.0, Correction())
    assert max(own.destinations.max() for own in outflows if own.amounts.any()) == 77


def test_a_spike_without_rounding_around_it_stays():
    counts = np.random.default_rng(6).poisson(500, 80)
    counts[[0, 40]] += 9000
    assert (corrected(counts)[[0, 40]] > 0.98 * counts[[0, 40]]).all()


@pytest.mark.parametrize("spike", [20, 40, 45, 53])
@pytest.mark.parametrize("heaps", ["auto", {"every": [2, 5, 10]}])
def test_a_true_spike_among_rounded_ages_stays(spike, heaps):
    rng = np.random.default_rng(17)
    ages = draw_ages("old", 200_000, rng)
    counts = np.bincount(rounded(ages, {5: 0.3}, rng))
    counts[spike] += 100_000
    assert corrected(counts, heaps=heaps)[spike] > 90_000


def test_children_who_report_exactly_borrow_no_rate():
    rng = np.random.default_rng(7)
    before = np.bincount(
        rounded(draw_ages("young", 100_000, rng), {5: 0.6, 10: 0.3}, rng, 25), minlength=110
    )
    for heaps in ("5year", "10year", "auto"):
        np.testing.assert_allclose(corrected(before, heaps=heaps)[:15], before[:15], rtol=0.03)


@pytest.mark.parametrize("heaps", ["auto", {"every": [2, 5, 10]}])
def test_indias_census(shared, heaps):
    counts = pd.read_csv(shared / "data/ages/pop1m_ind.csv")["count"].to_numpy()
    after = corrected(counts, heaps=heaps)
    blended = sum(np.bincount(AGES[s : s + 50] % 10, after[s : s + 50]) for s in range(23, 33))
    assert 50 * np.abs(blended / blended.sum() - 0.1).sum() < 3
    beside = (after[4:84] + after[6:86]) / 2
    assert (after[5:80] > 0.75 * beside[:75]).all() and (after[5:85] < 1.5 * beside).all()
    assert after[100] == counts[100]


def test_a_table_of_counts_is_split_and_not_moved_whole(host):
    rng = np.random.default_rng(8)
    ages = draw_ages("old", 200_000, rng).clip(max=85)
    counts = np.bincount(rounded(ages, {5: 0.5}, rng))
    table = pd.concat(
        pd.DataFrame({"sex": sex, "age": range(86), "n": own})
        for sex, own in (("f", counts // 3), ("m", counts - counts // 3))
    )
    rows = host.select("{{ popsmith.correct_heaped_counts('t', 'age', 'n', 'auto') }}", t=table)
    assert list(rows) == ["sex", "age", "n", "age_corrected"] and (rows["n"] % 1 == 0).all()
    assert rows.groupby(["sex", "age"])["n"].sum().tolist() == table["n"].tolist()
    assert distance(rows.groupby("age_corrected")["n"].sum(), np.bincount(ages)) < 0.015
    with pytest.raises(DbtFailed, match="column 'n' of t.*correct_heaped_counts"):
        host.select("{{ popsmith.correct_heaps('t', 'age', ['sex', 'age'], weight='n') }}")


@pytest.fixture(scope="module")
def people():
    persons = make_country(400).persons[["household", "member", "relation", "age", "status"]]
    age = rounded(persons["age"].to_numpy(), {5: 0.5}, np.random.default_rng(9))
    return persons.assign(age=age, band=np.digitize(age, [15, 65]), born=2020 - age)


def gaps(rows, column):
    heads = rows["household"].map(rows.query("relation == 'head'").set_index("household")[column])
    return (heads - rows[column])[rows["relation"] == "child"]


def test_moves_respect_bands_rules_and_gaps(host, people):
    rows = host.select(
        """{{ popsmith.correct_heaps('people', 'age', ['household', 'member'], bands='band',
            respect={'retired': "status <> 'retired' or age >= 60"}, household='household',
            gaps=[{'older': "relation = 'head'",
                'younger': "relation = 'child'", 'at_least': 19}]
        ) }}""",
        people=people,
    )
    assert (rows["age"] != rows["age_corrected"]).mean() > 0.3
    assert (np.digitize(rows["age_corrected"], [15, 65]) == rows["band"]).all()
    assert rows.query("status == 'retired' and age >= 60")["age_corrected"].min() == 60
    assert (gaps(rows, "age_corrected") >= gaps(rows, "age").clip(upper=19)).all()


def test_a_build_detects_bands_and_warns_of_the_rest(host, people):
    settings = {
        "survey": {"persons": "p.csv", "household_id": "household"},
        "heaping": {"column": "age"},
    }
    # Parents five years younger, so that some are barely old enough.
    age = people["age"] - 5 * ((people["relation"] != "child") & (people["age"] > 22))
    people = people.assign(age=age, band=np.digitize(age, [15, 65]), born=2020 - age)
    host.build(settings, p=csv(people))
    rows = host.query("from main_popsmith_work.corrected_survey")
    assert (np.digitize(rows["age"], [15, 65]) == rows["band"]).all()
    assert rows.dropna(subset="status")["age"].min() >= 15
    found = host.query("select code, column_name from diagnostics where step = 'heaping'")
    assert found["code"].tolist() == [
        "corrected_age_contradicts_household",
        "corrected_value_contradicts_row",
    ]
    assert found["column_name"].iloc[1] == "born"


def test_a_few_weighted_respondents_are_no_table_of_counts():
    rng = np.random.default_rng(12)
    for _ in range(200):
        steps, weights = np.sort(rng.integers(18, 80, 60)), rng.uniform(50, 300, 60)
        cells = Cells(steps, np.ones(60, bool), weights, weights**2, None, np.zeros((60, 2)))
        assert not is_table_of_counts(cells, np.ones(60, int), 1)


def test_a_years_income_from_a_rounded_months_is_found():
    rng = np.random.default_rng(13)
    monthly = rng.lognormal(7.6, 0.4, 8000)
    yearly = np.where(
        rng.random(8000) < 0.4, 1200 * np.round(monthly / 100), np.round(12 * monthly)
    )
    counts = np.bincount(yearly.astype(int))
    assert corrected(counts, heaps="auto")[::1200].sum() < 0.03 * 8000
