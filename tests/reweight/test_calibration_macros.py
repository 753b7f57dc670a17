"""Calibration from SQL: the macros, and the methods in the reweight route."""

import numpy as np
import pandas as pd
import pytest

from popsmith.core.errors import PopsmithError
from popsmith.project import checked_settings
from support import town
from support.host import DbtFailed

SIZE = {"table": "sizes.csv", "level": "household", "by": ["size"], "count": "n"}
TENURE = {"table": "tenure.csv", "level": "household", "by": ["tenure"], "count": "n"}
MARGINS = {"sizes": "size,n\n1,60\n2,60\n3,60\n", "tenure": "tenure,n\nown,80\nrent,100\n"}


def calibrate(host, survey, controls, **options):
    call = f"popsmith.calibrate(table('survey'), {controls!r}, **{options!r})"
    return host.select("{{ " + call + " }}", survey=survey)


@pytest.mark.parametrize("method", ["linear", "raking", "logit"])
def test_g_weights_match_r_sampling(host, shared, method):
    survey = pd.read_csv(shared / "data/eusilc/sample.csv").reset_index()
    host.write(age="total\n3488192\n")
    totals = {"table": str(shared / "data/eusilc/totals_region_sex.csv"), "scale": 0.01}
    controls = [
        totals | {"level": "person", "by": ["rb090", "db040"], "count": "Freq"},
        {"table": "age.csv", "level": "person", "sum": "age", "count": "total"},
    ]
    bounds = {"min_ratio": 0.3, "max_ratio": 4} if method == "logit" else {}
    result = calibrate(host, survey, controls, weight="rb050", method=method, bounds=bounds)
    result = result.sort_values("index")
    expected = pd.read_csv(shared / "reference/calibration_g_weights.csv")[f"g_{method}"]
    assert result["g_weight"].to_numpy() == pytest.approx(expected.to_numpy(), abs=1e-4)
    assert np.allclose(result["final_weight"], result["g_weight"] * result["rb050"], rtol=1e-14)
    assert result["converged"].all()


def test_ipu_matches_simpop(host, shared):
    reference = pd.read_csv(shared / "reference/ipu_eight_households.csv")
    host.write(totals="hh1,hh2,p1,p2,p3\n35,65,91,65,104\n")
    columns = {name: {"sum": name} for name in ("hh1", "hh2", "p1", "p2", "p3")}
    control = {"table": "totals.csv", "level": "household", "columns": {"all": columns}}
    result = calibrate(host, reference, [control], method="ipu")
    assert result["final_weight"].to_numpy() == pytest.approx(result["weights"], abs=1e-3)


def test_awkward_columns_null_labels_and_zero_weights_in_any_row_order(host):
    survey = town.frame(town.HOUSEHOLDS).rename(columns={"w": "weight", "size": "Age Group"})
    survey = survey.assign(zone=["a", "b"] * 6, order="O'Brien\"; --", n=1)
    survey.loc[0, "weight"], survey.loc[1, "Age Group"] = 0, np.nan
    host.write(sizes="zone,Age Group,n\na,1,5\na,2,6\na,3,7\nb,1,8\nb,2,9\nb,3,10\n")
    controls = [SIZE | {"by": ["Age Group"], "zone": "zone"}]
    result, shuffled = (
        calibrate(host, rows, controls, weight="weight").sort_values("id", ignore_index=True)
        for rows in (survey, survey.sample(frac=1, random_state=1))
    )
    pd.testing.assert_frame_equal(result, shuffled, check_exact=True)
    pd.testing.assert_frame_equal(result[survey.columns], survey, check_dtype=False)
    totals = result.groupby(["zone", "Age Group"])["final_weight"].sum()
    assert totals.tolist() == pytest.approx([5, 6, 7, 8, 9, 10])
    assert result["final_weight"][:2].tolist() == [0, 20]

    survey.loc[3, "zone"] = "c"
    survey.loc[5, "Age Group"] = 1
    with pytest.raises(DbtFailed, match="has a row for these zones.*'c'"):
        calibrate(host, survey, controls, weight="weight")


@pytest.mark.parametrize("method", ["raking", "ipu"])
def test_unreachable_targets_fail_unless_a_warning_is_asked_for(host, method):
    host.write(**MARGINS)
    survey = town.frame(town.HOUSEHOLDS)
    options = {"weight": "w", "method": method, "bound": 1.1}
    with pytest.raises(DbtFailed, match="has not converged.*worst cell is 'rent' of group"):
        calibrate(host, survey, [TENURE], **options)
    result = calibrate(host, survey, [TENURE], if_not_converged="warn", **options)
    assert not result["converged"].any()
    assert set(result["worst_cell"]) == {"all / tenure / rent"}
    assert result["g_weight"].between(1 / 1.1, 1.1).all()


def test_ipu2_gives_members_one_weight_and_takes_a_tolerance_per_cell(host):
    survey = town.persons().merge(town.frame(town.HOUSEHOLDS))
    host.write(sexes="sex,n\nfemale,235\nmale,85\n", tenure="tenure,n,eps\nown,200,0.6\nrent,80,\n")
    controls = [
        {"table": "sexes.csv", "level": "person", "by": ["sex"], "count": "n", "tolerance": 1e-9},
        TENURE | {"tolerance": 0.2, "tolerance_column": "eps"},
    ]
    options = {"household_mean": "geometric", "step_order": "interleaved", "loose_households": True}
    result = calibrate(
        host, survey, controls, household_id="id", weight="w", method="ipu2", **options
    )
    assert len(result) == len(survey)
    assert (result.groupby("id")["final_weight"].nunique() == 1).all()
    assert result.groupby("sex")["final_weight"].sum().tolist() == pytest.approx([235, 85], 1e-9)
    owned, rented = result.drop_duplicates("id").groupby("tenure")["final_weight"].sum()
    assert 80 <= owned < 160
    assert 64 <= rented <= 96


def test_ipf_without_a_seed_gives_independence_and_with_one_keeps_its_odds_ratio(host):
    host.write(a="zone,a,n\nz,x,30\nz,y,70\n", b="zone,b,n\nz,1,40\nz,2,60\n")
    margins = [{"table": f"{v}.csv", "zone": "zone", "by": [v], "count": "n"} for v in "ab"]
    joint = host.select(f"from ({{{{ popsmith.ipf({margins}) }}}}) order by a, b")
    assert joint["fitted"].tolist() == pytest.approx([12, 18, 28, 42])

    seed = joint[["zone", "a", "b"]].assign(n=[4, 1, 2, 3])
    call = f"popsmith.ipf({margins}, table('seed'), weight='n')"
    cells = host.select("from ({{ " + call + " }}) order by a, b", seed=seed)["fitted"]
    assert [cells[0] + cells[1], cells[0] + cells[2], cells.sum()] == pytest.approx([30, 40, 100])
    assert cells[0] * cells[3] / (cells[1] * cells[2]) == pytest.approx(6)


def test_indicator_columns_match_pandas(host):
    rows = pd.DataFrame({"id": [1, 2, 3], "N.Cars": [0, 2, 0], "n": ["O'Brien\"", None, "b"]})
    sql = "from ({{ popsmith.indicator_columns(table('t'), ['N.Cars', 'n']) }}) order by id"
    result = host.select(sql, t=rows)
    expected = pd.get_dummies(rows[["N.Cars", "n"]], columns=["N.Cars", "n"], prefix_sep=".")
    pd.testing.assert_frame_equal(result, rows.join(expected.astype("int32")))
    with pytest.raises(DbtFailed, match="'N.Cars' of t has categories that get no indicator: '2'"):
        host.select("{{ popsmith.indicator_columns('t', {'N.Cars': [0, 1]}) }}")


def test_the_route_reports_convergence_and_keeps_hard_totals(host):
    zones = town.ZONES.replace("40,40,20", "40,40,21") + "C,0,0,0,0\n"
    host.build(town.settings(method="raking", if_not_converged="warn"), **town.tables(zones=zones))
    verdicts = host.query("select zone, converged from reweighted_convergence order by zone")
    assert verdicts.values.tolist() == [["A", False], ["B", True], ["C", True]]
    assert town.warnings(host, "not_converged")["zone"].tolist() == ["A"]
    assert town.counts(host, "zone") == {"A": 100, "B": 30}
    assert town.total_error(host) == 1


@pytest.mark.parametrize("method", ["truncated", "ipu2"])
def test_bounds_hold_on_real_and_whole_weights_in_every_zone(host, method):
    host.write(zones=town.ZONES)
    options = town.settings(method=method, if_not_converged="warn")["reweight"]
    options |= {"weight": "w", "bounds": {"min": 1.5, "max": 9.5}}
    call = f"popsmith.reweight(table('survey'), **{options})"
    weights = host.select("{{ " + call + " }}", survey=town.frame(town.HOUSEHOLDS))
    both = weights[["real_weight", "integer_weight"]]
    assert len(both) == 24
    assert ((both >= 1.5) & (both <= 9.5)).all(axis=None)
    assert both.groupby(weights["zone"]).sum().to_numpy().ravel() == pytest.approx(
        [100, 100, 30, 30]
    )


def test_households_are_calibrated_to_their_members_at_two_levels_from_ctes(host):
    host.write(
        places="region,zone\nR,a\nR,b\n",
        totals="zone,n\na,90\nb,100\n",
        sexes="region,sex,n\nR,female,280\nR,male,90\n",
    )
    controls = [
        {"table": "totals.csv", "zone": "zone", "level": "household", "total": "n"},
        {"table": "sexes.csv", "zone": "region", "level": "person", "by": ["sex"], "count": "n"},
    ]
    geography = {"table": "places.csv", "levels": ["region", "zone"]}
    call = f"popsmith.calibrate('h', {controls}, 'w', 'raking', 'p', 'id', geography={geography})"
    result = host.select(
        "with h as (from homes), p as (from people) from ({{ " + call + " }})",
        homes=town.frame(town.HOUSEHOLDS).assign(zone=["a", "b"] * 6),
        people=town.persons(),
    )
    assert result.groupby("zone")["final_weight"].sum().tolist() == pytest.approx([90, 100])
    by_sex = result.merge(town.persons()).groupby("sex")["final_weight"].sum()
    assert by_sex.tolist() == pytest.approx([280, 90])


def test_negative_linear_weights_cannot_be_drawn(host):
    host.write(totals="n,income\n100,1200\n")
    columns = {"money": {"income": {"sum": "income"}}}
    controls = [{"table": "totals.csv", "level": "household", "total": "n", "columns": columns}]
    call = f"popsmith.reweight(table('survey'), {controls}, method='linear')"
    with pytest.raises(DbtFailed, match="negative weights.*truncated"):
        host.select("{{ " + call + " }}", survey=town.frame(town.HOUSEHOLDS))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "logit"}, "needs `bound`"),
        ({"method": "linear", "bound": 2}, "Use 'truncated'"),
        ({"tolerance": 0.1}, "`tolerance` has no effect on method 'optimal'"),
        ({"method": "ipu", "loose_households": True}, "`loose_households` has no effect"),
        ({"method": "ipu2", "step_order": "interleave"}, "Did you mean 'interleaved'"),
        ({"bound": 2, "bounds": {"max_ratio": 3}}, "one or the other"),
    ],
)
def test_options_must_suit_the_method(options, message):
    with pytest.raises(PopsmithError, match=message):
        checked_settings(town.settings(**options))
