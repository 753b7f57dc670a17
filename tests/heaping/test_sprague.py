import numpy as np
import pandas as pd
import pytest

from support.host import DbtFailed

STEEP = pd.DataFrame({"group": range(60, 100, 5), "n": [9000, 8000, 6000, 3000, 400, 20, 2, 1]})


def test_reference_values(host, shared):
    expected = pd.read_csv(shared / "reference/sprague_world_bank.csv")
    totals = expected.groupby(expected["age"] // 5)["count"].sum().round()
    groups = pd.DataFrame(
        {"group": [f"{a}-{a + 4}" for a in range(0, 80, 5)] + ["80+"], "n": totals}
    )
    years = host.select("{{ popsmith.sprague('groups', 'group', 'n') }}", groups=groups[::-1])
    assert years["age"].tolist() == expected["age"].tolist()
    np.testing.assert_allclose(years["count"], expected["count"], rtol=1e-9)


def test_a_cubic_is_recovered_exactly_in_each_group(host):
    ages = np.arange(25)
    truth = {"a": 900 + 7 * ages - 0.8 * ages**2 + 0.02 * ages**3, "b": 50.0 + ages}
    groups = pd.concat(
        pd.DataFrame(
            {"g": g, "group": range(0, 30, 5), "n": [*years.reshape(5, 5).sum(axis=1), 1e6]}
        )
        for g, years in truth.items()
    )
    years = host.select(
        "{{ popsmith.sprague('groups', 'group', 'n', by=['g'], use_open_group=false) }}",
        groups=groups,
    )
    np.testing.assert_allclose(years["count"], [*truth["a"], 1e6, *truth["b"], 1e6])
    assert years.query("is_open")["age"].tolist() == [25, 25]


def test_steep_old_ages_stay_non_negative_and_keep_their_totals(host):
    raw = host.select(
        "{{ popsmith.sprague('steep', 'group', 'n', open_last=false, non_negative=false) }}",
        steep=STEEP,
    )
    years = host.select("{{ popsmith.sprague('steep', 'group', 'n', open_last=false) }}")
    assert raw["count"].min() < 0 <= years["count"].min()
    np.testing.assert_allclose(years.groupby(years["age"] // 5)["count"].sum(), STEEP["n"])


@pytest.mark.parametrize(
    ("groups", "message"),
    [(STEEP.drop(2), "no gap, unlike: '75'"), (STEEP[:4], "at least 5 age groups")],
)
def test_bad_groups_are_refused(host, groups, message):
    with pytest.raises(DbtFailed, match=message):
        host.select("{{ popsmith.sprague('groups', 'group', 'n') }}", groups=groups)


@pytest.mark.parametrize("infants", ["0", "Under 1"])
def test_abridged_tables_keep_every_printed_total(host, infants):
    labels = [infants, "1-4", "5 to 9", "Age 10-14", "15-17", "18 and 19", "20-24", "25+"]
    groups = pd.DataFrame({"group": labels, "n": [210, 790, 960, 920, 500, 380, 840, 700]})
    years = host.select("{{ popsmith.sprague('groups', 'group', 'n') }}", groups=groups[::-1])
    assert years["age"].tolist() == list(range(26))
    np.testing.assert_allclose(
        np.add.reduceat(years["count"].to_numpy(), [0, 1, 5, 10, 15, 18, 20, 25]), groups["n"]
    )


@pytest.mark.parametrize("first", ["Under 1", "Total"])
def test_a_label_that_does_not_fit_is_named(host, first):
    groups = pd.DataFrame({"group": [first, "5-9", "10-14", "15-19", "20-24", "25+"], "n": 10})
    with pytest.raises(DbtFailed, match=f"unlike: '{first}'\\."):
        host.select("{{ popsmith.sprague('groups', 'group', 'n') }}", groups=groups)


def test_printed_labels_are_read_as_their_first_ages(host):
    labels = ["Under 5", *(f"{a}-{a + 4}" for a in range(5, 100, 5)), "100+"]
    groups = pd.DataFrame({"group": labels, "n": 500})
    years = host.select("{{ popsmith.sprague('groups', 'group', 'n') }}", groups=groups)
    np.testing.assert_allclose(years["count"], [*[100] * 100, 500])
