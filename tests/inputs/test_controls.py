"""Controls that are awkward, contradictory or wrong."""

import pytest

from support.host import DbtFailed
from support.town import (
    HOUSEHOLDS,
    SIZES,
    ZONES,
    build,
    counts,
    csv,
    persons,
    settings,
    tables,
    total_error,
    warnings,
)

NESTED = {"table": "crosswalk.csv", "levels": ["tract", "zone"]}
TENURE = {"table": "tracts.csv", "zone": "tract", "level": "household", "variables": ["tenure"]}
SEXES = {"table": "sexes.csv", "zone": "zone", "level": "person", "by": ["sex"], "count": "n"}
WITH_PERSONS = {"persons": "persons.csv"}


def test_empty_zones_an_empty_tract_and_a_zone_of_one(host):
    host.build(
        settings(geography=NESTED, more_controls=[TENURE]),
        **tables(zones="zone,total,one,two,more\nA,0,0,0,0\nB,1,0,1,0\nC,0,0,0,0\n"),
        crosswalk="zone,tract\nA,T\nB,T\nC,U\nD,V\n",
        tracts="tract,tenure.own,tenure.rent\nT,0,1\nU,0,0\n",
    )
    assert counts(host, "tract, zone, size, tenure") == {("T", "B", 2, "rent"): 1}
    assert total_error(host) == 0
    assert host.value("select count(*) from fit_cells where not isfinite(columns('.*error'))") == 0
    assert "(such as D)" in warnings(host, "zones_without_controls")["message"][0]


def test_classes_that_exceed_the_total(host):
    built = build(
        host,
        "reweighted_households fit_cells diagnostics",
        settings(),
        **tables(zones="zone,total,one,two,more\nA,100,40,40,21\n"),
    )
    assert counts(host, "zone") == {"A": 100}
    assert total_error(host) == 1
    assert warnings(host, "inconsistent_total")[["zone", "control_group"]].values.tolist() == [
        ["A", "size"]
    ]
    assert (
        "In zone A, group 'size' of zones.csv adds up to 101, but the hard total is 100"
        in built.log
    )


def test_a_tract_that_differs_from_its_zones(host):
    build(
        host,
        "reweighted_households fit_cells diagnostics",
        settings(geography=NESTED, more_controls=[TENURE | {"total": "total"}]),
        **tables(),
        crosswalk="zone,tract\nA,T\nB,T\n",
        tracts="tract,total,tenure.own,tenure.rent\nT,140,90,50\n",
    )
    assert counts(host, "zone") == {"A": 100, "B": 30}
    assert total_error(host) == 20
    assert sorted(warnings(host, "inconsistent_total")["control_group"]) == ["tenure", "total"]


def test_a_category_that_no_survey_row_has(host):
    host.build(
        settings(control={"columns": {"size": SIZES | {"more": "size = 3", "huge": "size > 3"}}}),
        **tables(zones="zone,total,one,two,more,huge\nA,100,40,40,8,12\n"),
    )
    assert "'huge'" in warnings(host, "empty_category")["message"][0]
    assert host.value("select error from fit_cells where control = 'huge'") == -12
    assert host.value("select sum(real_weight) from reweighted_weights") == pytest.approx(100)


def test_a_target_of_zero_draws_nobody_though_the_error_could_fall_there(host):
    build(
        host,
        "reweighted_households fit_cells",
        settings(),
        **tables(zones="zone,total,one,two,more\nA,100,40,40,0\n"),
    )
    assert set(counts(host, "size")) == {1, 2}
    assert total_error(host) == 20


def test_labels_may_differ_in_case_and_padding(host):
    wanted = settings(survey=WITH_PERSONS, more_controls=[SEXES])
    sexes = "zone,sex,n\nA,female,140\nA,male,40\nB,female,50\nB,male,20\n"
    build(
        host, "reweighted_persons fit_cells", wanted, **tables(persons=csv(persons()), sexes=sexes)
    )
    clean = host.query("from reweighted_persons order by person_id")
    assert total_error(host) == 0

    build(
        host,
        "reweighted_persons",
        wanted,
        sexes=sexes.replace("A,female", "A,Female ").replace(",male", ",MALE"),
    )
    assert host.query("from reweighted_persons order by person_id").equals(clean)

    with pytest.raises(DbtFailed, match=r"persons.csv.*sexes.csv.*'female', 'male'.*'F', 'M'"):
        build(
            host,
            "reweight_incidence",
            wanted,
            sexes=sexes.replace("female", "F").replace("male", "M"),
        )


def test_null_counts_toward_no_control_of_its_group(host):
    households = HOUSEHOLDS.replace("1,10,1,own", "1,10,,own").replace("5,10,2,own", "5,10,,")
    host.build(
        settings(control={"variables": ["tenure"]}),
        **tables(
            households=households,
            zones="zone,total,one,two,more,tenure.own,tenure.rent\nA,100,40,30,20,50,46\n",
        ),
    )
    found = warnings(host, "null_values").set_index("control_group")["amount"].to_dict()
    assert found == {"size": 2, "tenure": 1}
    assert total_error(host) == 0
    assert host.value("select count(*) from reweighted_households where size is null") == 10


def test_a_long_table_may_leave_out_cells(host):
    long = {
        "table": "long.csv",
        "zone": "zone",
        "level": "household",
        "by": ["tenure"],
        "count": "n",
    }
    files = tables(long="zone,tenure,n\nA,own,70\nA,rent,30\nB,own,20\n")
    host.build(settings(more_controls=[long]), **files)
    assert warnings(host, "unlisted_cells")["amount"].tolist() == [1]
    assert total_error(host) == 10

    build(host, "fit_cells", settings(more_controls=[long | {"unlisted": "free"}]))
    assert total_error(host) == 0


@pytest.mark.parametrize(
    ("zones", "message"),
    [
        (ZONES.replace("A,100,40", "A,100,"), "zones.csv must be numbers.*'one = NULL in zone A'"),
        (ZONES.replace("B,30,5", "B,30,-5"), "zones.csv must be numbers.*'one = -5 in zone B'"),
        (ZONES.replace("B,30,5", "B,30,few"), "zones.csv must be numbers.*'one = few in zone B'"),
        (ZONES.replace("B,30", "B,30.5"), "'total' of zones.csv is not a whole number.*B: 30.5"),
        (ZONES + "A,1,1,0,0\n", "zones.csv has more than one row.*column 'zone': 'A'"),
        (ZONES.replace(",two,", ",twoo,"), "no column 'two' in zones.csv.*Did you mean 'twoo'"),
        ("zone,total,one,two,more\n", "zones.csv has no rows"),
    ],
    ids=["null", "negative", "text", "fraction", "duplicate", "column", "empty"],
)
def test_bad_targets_are_refused(host, zones, message):
    with pytest.raises(DbtFailed, match=message):
        build(host, "reweight_targets", settings(), **tables(zones=zones))


@pytest.mark.parametrize(
    ("crosswalk", "message"),
    [
        (
            "A,T\nA,U\nB,T\n",
            "crosswalk.csv, these zones of column 'zone' lie in more than one.*'A'",
        ),
        ("A,T\n", "'B' in column 'zone' of zones.csv cannot be found in .*crosswalk.csv"),
        ("A,T\nB,U\n", "tracts.csv has no row for these zones of level 'tract': 'U'"),
        ("A,T\nB,\n", "'tract' of crosswalk.csv is NULL in the rows for: 'B'"),
    ],
    ids=["two parents", "not in crosswalk", "no tract row", "no parent"],
)
def test_bad_geographies_are_refused(host, crosswalk, message):
    files = tables(
        crosswalk="zone,tract\n" + crosswalk, tracts="tract,tenure.own,tenure.rent\nT,1,1\n"
    )
    with pytest.raises(DbtFailed, match=message):
        build(host, "reweight_targets", settings(geography=NESTED, more_controls=[TENURE]), **files)


def test_codes_match_across_text_and_numbers(host):
    wanted = settings(geography=NESTED)
    zones = ZONES.replace("A,", "1001,").replace("B,", "1002,")
    host.build(
        wanted,
        **tables(zones=zones, crosswalk="zone,tract\n01001,01\n01002,01\n"),
    )
    assert counts(host, "tract, zone") == {("01", "01001"): 100, ("01", "01002"): 30}

    with pytest.raises(DbtFailed, match="could mean any of '001001', '01001'"):
        build(
            host,
            "reweight_targets",
            wanted,
            crosswalk="zone,tract\n01001,01\n001001,01\n01002,01\n",
        )


def test_a_partial_table_may_leave_labels_unmatched_on_both_sides(host):
    zones = "zone,total,tenure.own,tenure.tied\nA,100,70,0\n"
    control = {"columns": {}, "variables": ["tenure"]}
    with pytest.raises(DbtFailed, match="partial: true"):
        build(host, "reweight_incidence", settings(control=control), **tables(zones=zones))
    host.build(settings(control=control | {"partial": True}))
    assert counts(host, "tenure") == {"own": 70, "rent": 30}
