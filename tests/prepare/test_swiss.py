"""The Swiss rules on a sample of the demo country, whose truth is known."""

import numpy as np
import pandas as pd
import pytest

from demo.pus import BLANK, CHILDREN, SHARED, TOPS, make_pus
from support.host import Host

SETTINGS = {"prepare": {"table": "pus.parquet", "key": "record", "rules": "swiss"}}
SURVEY = {"households": "popsmith:prepared_sample", "household_id": "record"}


@pytest.fixture(scope="module")
def pus():
    return make_pus(households_per_district=6000)


@pytest.fixture(scope="module")
def built(pus, tmp_path_factory):
    host = Host(tmp_path_factory.mktemp("swiss") / "host")
    host.add_node("models/.keep", "")  # naming a model changes what dbt parses
    survey = SURVEY | {"weight": "household_weight"}
    host.outcome = host.build(SETTINGS | {"survey": survey}, pus=pus.sample)
    return host


@pytest.fixture(scope="module")
def frames(built, pus):
    """The kept records: as published, as prepared, and as they really are."""
    prepared = built.query("from prepared_sample order by record")
    return pus.sample[: len(pus.truth)], prepared, pus.truth


def test_no_criterion_is_violated(built, frames):
    raw, prepared, _ = frames

    def adds_up(rows):
        couple = 1 + rows["prp_esch"].fillna(BLANK).ne(BLANK)
        return (
            (rows["ia14"] == rows["al05_09"] + rows["al10_14"])
            & (rows["sth2"] == rows[list(CHILDREN)].sum(axis=1))
            & (rows["aper"] == couple + rows[["sth2", "sth3_4", "sth5"]].sum(axis=1))
        )

    assert (~adds_up(raw)).sum() > 500
    assert adds_up(prepared).all()
    classes = prepared[["al00_04", "ia14", "etto", "elos", "not_earning"]]
    assert (classes.sum(axis=1) == prepared["aper"]).all()
    assert built.outcome.status("prepared_sample_meets_criteria") == "pass"


def test_consistent_uncensored_rows_are_untouched(frames):
    raw, prepared, truth = frames
    counts = list(TOPS)
    is_exact = (raw[counts] == truth[counts]).all(axis=1) & (raw["ausl"] < 5)
    assert is_exact.mean() > 0.6
    assert (prepared.loc[is_exact, counts] == raw.loc[is_exact, counts]).all(axis=None)
    for name in SHARED:
        assert (prepared[name] == raw[name])[raw[name] != BLANK].all()


def test_the_bias_of_the_counts_shrinks(frames):
    raw, prepared, truth = (frame[list(TOPS)].mean() for frame in frames)
    before, after = (raw - truth).abs(), (prepared - truth).abs()
    assert after.sum() < 0.5 * before.sum(), pd.concat([before, after], axis=1)


def test_only_what_does_not_apply_stays_blank(frames):
    _, prepared, truth = frames
    for name in ["gesl", "kant", "pens", "rp_pens", "prp_pens", "prp_altj", "vemi", "prp_vemi"]:
        assert (prepared[name].isna() == (truth[name] == BLANK)).all(), name
    assert (prepared["altj"] < 15)[prepared["habgh"].isna()].all()
    assert prepared.groupby("kant")["grossreg"].nunique().max() == 1
    assert set(prepared.loc[prepared["ezux"] == 7, "altj"]) == {0}


def test_a_person_and_their_role_agree(frames):
    _, prepared, _ = frames
    for code, prefix in ((1, "rp_"), (2, "prp_")):
        rows = prepared[prepared["rphh"] == code].fillna(
            {name: BLANK for name in prepared if "class" not in name}
        )
        for name in SHARED:
            own = rows.get(f"{name}_harmonised", rows[name])
            assert (own == rows[prefix + name.replace("ezux", "esch")]).all(), name


def test_the_weights_estimate_households_and_reach_the_routes(built, pus, frames):
    weights = frames[1]["household_weight"]
    assert abs(weights.sum() - pus.households) < 3 * weights.std() * np.sqrt(len(weights))
    staged = built.value("select sum(_popsmith_weight) from main_popsmith_work.stg_households")
    assert staged == pytest.approx(weights.sum())


def test_the_reports_count_what_happened(built, pus, frames):
    raw, prepared, truth = frames
    audit = built.query("from preparation_audit")
    left_out = audit[audit["step"] == "keep"].set_index("rule")["rows_changed"].to_dict()
    assert left_out == {
        "census of 2000": (pus.sample["jahr"] != 2000).sum(),
        "private household": (pus.sample["hhkat"] == 2).sum(),
    }
    changed = audit.groupby("column_name")["rows_changed"].sum()
    for name in ["etto", "elos", "hhtyp", "ia14"]:
        assert changed[name] == (raw[name] != prepared[name]).sum(), name

    workload = built.query("from preparation_attributes where column_name = 'prp_pens'").iloc[0]
    assert workload[["levels", "not_applicable", "missing"]].tolist() == [
        3,
        (truth["prp_pens"] == BLANK).sum(),
        (raw["prp_pens"] != truth["prp_pens"]).sum(),
    ]

    def crosstab(name):
        cells = built.query(f"from preparation_crosstabs where crosstab like '{name}%'")
        return cells.set_index(["row_value", "column_value"])["records"].to_dict()

    uncertain = sum(raw[name] >= TOPS[name] for name in [*CHILDREN, "sth3_4", "sth5"])
    expected = raw.groupby([uncertain.astype(str), raw["aper"].astype(str)]).size()
    assert crosstab("uncertain") == expected.to_dict()
    assert sum(crosstab("uncategorised").values()) == len(raw)
    assert crosstab("work")["4", "unemployed"] == len(prepared.query("aper == 1 and ezux == 4"))


def test_a_second_run_changes_nothing_and_row_order_does_not_matter(host, pus, frames):
    prepared = frames[1]
    sql = "from ({{ popsmith.prepare_sample(table('pus'), 'swiss', 'record') }}) order by record"
    pd.testing.assert_frame_equal(host.select(sql, pus=prepared), prepared, check_dtype=False)
    host.output["settings"]["threads"] = 1
    host.configure(None)
    shuffled = pus.sample.sample(frac=1, random_state=1)
    pd.testing.assert_frame_equal(host.select(sql, pus=shuffled), prepared)
