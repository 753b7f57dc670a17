"""Validation, replicates and the intervals made from them, on the town."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import t

from support.host import DbtFailed, Host
from support.town import HOUSEHOLDS, SIZES, frame, settings, tables

ZONES = "zone,total,one,two,more,rich\nA,100,40,40,20,30\nB,30,5,10,15,21\n"
COLUMNS = {"size": SIZES, "wealth": {"rich": "income > 75"}}
SURVEY = frame(HOUSEHOLDS)


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    host = Host(tmp_path_factory.mktemp("town") / "host")
    host.installs_functions = True
    wanted = settings(
        control={"columns": COLUMNS}, validate="Wealth", replicates=10, top={"report": {}}
    )
    host.build(wanted, **tables(zones=ZONES))
    return host


def test_a_left_out_group_is_predicted_by_the_others(town):
    # A fifth of the couples are rich, all larger households, and 60 of the survey's 170.
    left_out = abs(40 / 5 + 20 - 30) + abs(10 / 5 + 15 - 21)
    scaled = abs(100 * 6 / 17 - 30) + abs(30 * 6 / 17 - 21)
    assert town.query("from validation").values.tolist() == [
        ["wealth", "zone", 2, 51, *map(pytest.approx, (left_out, scaled, 0, 1 - left_out / scaled))]
    ]
    report = (town.folder / "report.html").read_text()
    assert "<h2>Validation" in report and "<td>wealth" in report and "62%" in report


def replicate_weights(host):
    """zone, household -> the fit's weight, then each replicate's."""
    rows = host.query(
        "select z.levels.zone, h.source_household_id as id, h.weight * z.factor as fit, h.weights, "
        "z.factors from reweighted_replicates, unnest(households) as a(h), unnest(zones) as b(z) "
        "order by all"
    ).set_index(["zone", "id"])
    weights = np.stack(rows["weights"]).astype(float) * np.stack(rows["factors"])
    return pd.DataFrame(np.column_stack([rows["fit"], weights]), rows.index)


def test_every_replicate_meets_the_controls_with_other_weights(town):
    weights = replicate_weights(town)
    real = town.query(
        "select real_weight from reweighted_weights order by zone, source_household_id"
    )
    np.testing.assert_allclose(weights[0], real["real_weight"])
    by_size = weights.groupby(["zone", np.tile(SURVEY["size"], 2)]).sum()
    np.testing.assert_allclose(by_size.T, [[40, 40, 20, 5, 10, 15]] * 11, rtol=1e-6)
    assert weights.loc["A", 1].nunique() == 11


def test_intervals_follow_the_manuals_formula_in_macros_and_in_the_warehouse(town):
    weights = replicate_weights(town)
    own = weights.loc["B"].to_numpy()
    overall = np.maximum(weights[0].groupby("id").sum().to_numpy(), SURVEY["w"])
    fit = own[:, 0]
    effects = town.value("select [zones[1].effect, zones[2].effect] from reweighted_replicates")
    other = weights.loc["A", 0].to_numpy()
    share = fit / (fit + other)
    apart = effects[1] * fit * (1 - share) ** 2 + effects[0] * other * share**2
    inflation = np.sum(fit**2 + fit - 2 * fit**2 / overall + apart) / np.sum(fit**2)
    assert effects[0] / effects[1] == pytest.approx(100 / 30)

    def interval(values):
        means = values.to_numpy() @ own / own.sum(axis=0)
        error = np.sqrt(inflation * np.mean((means[1:] - means[0]) ** 2))
        return [means[0], error, *(means[0] + t.ppf([0.05, 0.95], 10) * error)]

    arguments = "by='zone', household_id='id', replicates=ref('popsmith', 'reweighted_replicates')"
    for macro, function, column, measure, rows, values in (
        (
            "categories",
            "category",
            "tenure",
            "share",
            "category == 'own'",
            SURVEY["tenure"] == "own",
        ),
        ("continuous", "continuous", "income", "mean", "count > 0", SURVEY["income"]),
    ):
        found = town.select(
            f"{{{{ popsmith.estimate_{macro}('survey', '{column}', {arguments}) }}}}", survey=SURVEY
        )
        row = found.query(f"zone == 'B' and {rows}").iloc[0]
        ends = [row[measure + end] for end in ("", "_se", "_lower", "_upper")]
        assert ends == pytest.approx(interval(values), rel=1e-4)
        given = f"'survey', ['{column}'], 'reweighted_replicates', 'id', \"by\" := ['zone']"
        call = f"{function}_intervals({given})"
        pd.testing.assert_frame_equal(town.query(f"from {call}"), found)

    sizes = town.query("from category_intervals('survey', ['size'], 'reweighted_replicates', 'id')")
    assert sizes["count"].tolist() == pytest.approx([45, 50, 35]) and sizes["count_se"].max() < 1e-4
    with pytest.raises(DbtFailed, match="in place of `weights`"):
        town.select("{{ popsmith.estimate_categories('survey', 'size', 'w', replicates='other') }}")
