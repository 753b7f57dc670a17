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
