"""How the survey is used: bounds in small zones, cloning, who is left out, and rebuilt zones."""

import pandas as pd
import pytest

from support.host import DbtFailed
from support.town import HOUSEHOLDS, counts, csv, persons, settings, total_error, warnings

HUNDRED = pd.DataFrame({"id": range(1, 101), "size": [1] * 45 + [2] * 45 + [3] * 10, "w": 10})
HEADER = "zone,total,one,two,more\n"


def test_ratios_suit_small_zones_and_expansions_bound_the_sum_over_zones(host):
    zones = HEADER + "a,2,1,1,0\nb,498,224,194,80\nc,500,225,195,80\n"
    bounds = {"max_ratio": 30, "min_expansion": 0.5, "max_expansion": 1.45}
    host.build(settings(bounds=bounds), households=csv(HUNDRED), zones=zones)
    totals = host.query(
        "select sum(real_weight), sum(integer_weight) from reweighted_weights "
        "where source_household_id > 90 group by source_household_id"
    )
    assert totals.values.tolist() == [[pytest.approx(14.5), 14]] * 10
    # 160 large households are wanted and 140 allowed, so 20 others take their place.
    assert total_error(host) == 40
    assert counts(host, "zone") == {"a": 2, "b": 498, "c": 500}
    assert warnings(host, "rounding_error")["amount"].tolist() == [pytest.approx(10)]


@pytest.mark.parametrize("method", ["unbiased", "deterministic"])
def test_fractional_targets_keep_their_category_or_else_warn(host, method):
    zones = HEADER + "".join(f"{zone},3,1.35,1.35,0.3\n" for zone in range(200))
    wanted = settings(control={"importance": 5000}, integerise=method)
    host.build(wanted, households=csv(HUNDRED), zones=zones)
    assert warnings(host, "rounding_error").empty
    if method == "unbiased":
        assert counts(host, "size")[3] == pytest.approx(60, abs=3 * 6.5)
        assert warnings(host, "rounding_bias").empty
    else:
        assert "control 'more' of group 'size' add up to 0" in " ".join(
            warnings(host, "rounding_bias")["message"]
        )


def test_cloning_and_households_that_are_never_drawn(host):
    survey = pd.concat([HUNDRED, pd.DataFrame({"id": [101, 102], "size": [None, 1], "w": [9, 0]})])
    survey["rooms"] = 1 + 9 * (survey["id"] == 100)
    survey["caravan"] = (survey["id"] == 1).astype(int)
    columns = settings()["reweight"]["controls"][0]["columns"] | {
        "rooms": {"rooms": {"sum": "rooms"}},
        "settled": {"settled": "caravan = 0"},
    }
    host.build(
        settings(control={"columns": columns}),
        households=csv(survey),
        zones="zone,total,one,two,more,rooms,settled\n"
        "town,99,44,45,10,108,99\ncampus,50,0,0,50,500,50\nlake,0,0,0,0,0,0\n",
    )
    zones = host.query("from reweighted_diversity").set_index("zone")
    assert zones.loc["campus"].tolist() == pytest.approx([50, 1, 1, 1, 100, 50, 50 * 10 / 1009])
    assert zones.loc["town", ["households_used", "effective_size", "most_copies"]].tolist() == [
        99,
        99,
        1,
    ]
    assert zones.loc["lake"].iloc[2:].isna().all()
    [cloned] = warnings(host, "heavy_cloning")["message"]
    assert "zone campus" in cloned and "Household 100 is copied 50 times" in cloned
    unused = sorted(warnings(host, "never_drawn")["message"])
    expected = ["1) get no weight in any zone", "101) have NULL", "102) have weight 0"]
    assert len(unused) == 3 and all(
        text in found for text, found in zip(expected, unused, strict=True)
    )


def test_rebuilt_zones_merge_into_an_earlier_run(host):
    survey = {"persons": "persons.csv"}
    files = {"households": HOUSEHOLDS, "persons": csv(persons())}
    host.build(
        settings(survey), zones=HEADER + "a,10,4,4,2\nb,5,2,2,1\nc,10,4,4,2\nd,1,1,0,0\n", **files
    )
    host.build(
        settings(survey, zones=["b", "d"]),
        zones=HEADER + "a,10,4,4,2\nb,20,8,8,4\nc,10,4,4,2\nd,0,0,0,0\n",
    )
    homes, people = (
        host.select(f"{{{{ popsmith.merge_zones('reweighted_{name}', 1) }}}}")
        for name in ("households", "persons")
    )
    assert homes["zone"].value_counts().to_dict() == {"a": 10, "b": 20, "c": 10}
    assert homes["household_id"].is_unique and people["person_id"].is_unique
    assert (
        people.groupby("household_id")
        .size()
        .equals(homes.set_index("household_id")["size"].sort_index().rename(None))
    )
    with pytest.raises(DbtFailed, match="share values of 'household_id'"):
        clashing = homes.assign(zone="a")
        host.select("{{ popsmith.merge_zones('reweighted_households', into='old') }}", old=clashing)
    with pytest.raises(DbtFailed, match="either `run` or `into`"):
        host.select("{{ popsmith.merge_zones('reweighted_households') }}")

    host.build(settings(control={"zone": None}), zones="total,one,two,more\n10,4,4,2\n")
    with pytest.raises(DbtFailed, match="merge_zones needs controls with a `zone`"):
        host.select("{{ popsmith.merge_zones('reweighted_households', 1) }}")


def test_a_path_without_an_extension_is_refused(host):
    with pytest.raises(DbtFailed, match="'data/zones' is no model or source"):
        host.build(settings(control={"table": "data/zones"}), households=HOUSEHOLDS)


@pytest.mark.parametrize("seed_table", ["'seeds'", "table('seeds')"])
def test_ipf_gives_every_zone_the_one_seed_table(host, seed_table):
    host.write(by_sex="zone,sex,n\na,f,30\na,m,30\nb,f,90\nb,m,30\n")
    margins = [{"table": "by_sex.csv", "zone": "zone", "by": ["sex"], "count": "n"}]
    shared = pd.DataFrame({"sex": list("ffmm"), "work": [0, 1, 0, 1], "n": [20, 10, 10, 20]})
    own = pd.concat([shared.assign(zone="a"), shared.assign(zone="b", n=1)])
    for seeds, expected in ((shared, [20, 60]), (own, [20, 45])):
        fitted = host.select(f"{{{{ popsmith.ipf({margins}, {seed_table}, 'n') }}}}", seeds=seeds)
        cell = fitted.query("sex == 'f' and work == 0").sort_values("zone")["fitted"]
        assert len(fitted) == 8 and cell.tolist() == pytest.approx(expected)


def test_a_wide_survey_gives_the_same_population_and_is_checked_alike(host):
    rows = [f"{number},{1 + number % 3},{number}" for number in (7, 2, 11, 5, 3, 9)]
    zones, drawn = "zone,total,one,two,more\nA,100,40,40,20\n", []
    for width in (1, 120):
        header = "id,size,w" + "".join(f",extra_{column}" for column in range(width))
        survey = "\n".join([header, *(row + f",{row[0]}" * width for row in rows)])
        host.build(settings(), households=survey, zones=zones)
        drawn.append(host.query("from reweighted_households order by household_id"))
    assert len(drawn[0]) == 100 and drawn[1][drawn[0].columns].equals(drawn[0])
    with pytest.raises(DbtFailed, match="repeated or missing: '7'"):
        host.build(settings(), households=survey.replace("\n2,", "\n7,"), zones=zones)
