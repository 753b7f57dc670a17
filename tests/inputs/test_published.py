"""Census tables as published, against counts of the people that they were made from."""

import numpy as np
import pandas as pd
import pytest
import yaml

from popsmith.core.errors import PopsmithError
from popsmith.inputs.catalog import Catalog
from popsmith.project import plan_project
from support import downloads
from support.host import PACKAGE, DbtFailed
from support.manual import code_blocks

MANUAL = PACKAGE / "docs" / "published.md"


def build_from_the_manual(host, index, files):
    block = code_blocks(MANUAL, "yaml")[index]
    assert len(block.splitlines()) < 20
    (host.folder / "data").mkdir()
    for name, content in files.items():
        own = content if isinstance(content, bytes) else content.encode()
        (host.folder / "data" / name).write_bytes(own)
    built = host.build(yaml.safe_load(block)["vars"]["popsmith"])
    return built.log, host.query(code_blocks(MANUAL, "text")[index])


def test_the_manual_from_an_acs_download(host):
    tracts = ["06001400100", "06001400200"]
    truth = downloads.people(tracts, 3000)
    pums = "".join(f"{sex},{age:02},00020\n" for sex in (1, 2) for age in range(95))
    files = {
        "ACSDT5Y2022.B01001.zip": downloads.acs_zip(truth),
        "psam_p06.csv": "SEX,AGEP,PWGTP\n" + pums,
        "tracts.csv": "county,tract\n" + "".join(f"06001,{tract}\n" for tract in tracts),
    }
    log, children = build_from_the_manual(host, 0, files)
    assert "'5 to 9 years' is AGEP >= 5 and AGEP < 10" in log
    expected = truth[truth["age"] < 18].groupby("zone").size()
    assert children.set_index("tract")["children"].to_dict() == pytest.approx(dict(expected), abs=4)

    cells = host.query("from fit_cells where control_group <> 'total'")
    assert len(cells) == 2 * 46 and np.allclose(cells["standard_error"], 3 / 1.645, atol=1e-3)
    built = host.query('select tract, "SEX" as sex, "AGEP"::int as age from reweighted_persons')
    for cell in cells.itertuples():
        sex, band = cell.control.split(", ")
        rows = f"sex == {1 + (sex == 'Female')} and {{}} <= age < {{}}".format(
            *downloads.ACS_BANDS[band]
        )
        assert cell.target == len(truth[truth["zone"] == cell.zone].query(rows))
        assert abs(len(built[built["tract"] == cell.zone].query(rows)) - cell.target) <= 2
    (audit,) = host.query("from input_audit where table_name like '%.zip'").itertuples()
    assert (audit.rows_used, audit.total_used, audit.total_left_out) == (92, 3000, 6000)
    assert audit.reasons == "6 because they are totals of other rows"


def test_the_manual_from_nomis_downloads(host):
    persons = downloads.people(["x"], 60).assign(id=np.arange(60) // 2)
    homes = pd.DataFrame({"id": range(30), "cars": np.arange(30) % 4})
    wards = np.repeat(["E05000026", "E05000027"], 100)
    truth = homes.sample(200, replace=True, random_state=1).assign(zone=wards)
    members = truth.merge(persons.drop(columns="zone"))
    files = {
        "sex_by_age.csv": downloads.nomis_bulk(members),
        "cars.csv": downloads.nomis_query(truth),
        "households.csv": homes.to_csv(index=False),
        "persons.csv": persons.replace({"sex": {1: "male", 2: "female"}}).to_csv(index=False),
    }
    log, result = build_from_the_manual(host, 1, files)
    assert result["households"].tolist() == [100, 100]
    assert "is not read as data: Records have been swapped" in log
    old = "select count(*) from reweighted_persons where age >= 65 and sex = 'female'"
    assert host.value(old) == pytest.approx(len(members.query("age >= 65 and sex == 2")), abs=2)
    carless = "select count(*) from reweighted_households where cars = 0"
    assert host.value(carless) == pytest.approx((truth["cars"] == 0).sum(), abs=2)
    assert host.value("select sum(total_used) from input_audit where step = 'reweight'") == 600


PERSONS = "sex,age,band,job\nm,3,1,\nf,15.5,1,\nm,16,2,paid\nf,40,2,own\nm,70,3,\nf,90,3,\n"
CROSSED = "zone,gender,ages,n,se\n" + "".join(
    f"{zone},{sex},{age},{n * times},{times}\n"
    for zone, times in (("a", 1), ("b", 3))
    for sex, counts in (("m", (1, 2, 3)), ("f", (4, 5, 9)), ("Total", (5, 7, 12)))
    for age, n in zip(("0-15", "16+", "All ages"), counts, strict=True)
)


def test_summed_and_ragged_tables_in_a_build(host):
    tree = (
        "GEO_ID,T_1E,T_2E,T_3E,T_4E,T_5E\nGeography,Estimate!!Total:,Estimate!!Total:!!Working:,"
        "Estimate!!Total:!!Working:!!m,Estimate!!Total:!!Working:!!f,Estimate!!Total:!!Others\n"
        "a,12,3,1,2,9\nb,36,10,4,6,26\n"
    )
    shared = {"zone": "zone", "level": "person"}
    jobs = {"job": {"Working": ["paid", "own"], "Others": "job is null"}}
    controls = [
        shared | {"table": "crossed.csv", "by": {"ages": "age"}, "count": "n", "total": "n"},
        shared
        | {"table": "tree.csv", "zone_column": "GEO_ID", "by": ["job", "sex"], "labels": jobs},
        shared
        | {"table": "gaps.csv", "by": {"gender": "sex"}, "count": "n", "null_targets": "free"},
    ]
    controls[0]["standard_errors"] = {"column": "se"}
    settings = {"survey": {"persons": "persons.csv"}, "reweight": {"controls": controls}}
    gaps = CROSSED.replace("a,m,16+,2", "a,m,16+,")
    host.build(settings, persons=PERSONS, crossed=CROSSED, tree=tree, gaps=gaps)
    counted = (
        "count_if(age < 16), count_if(job = 'paid'), count_if(job is null), count_if(sex = 'f')"
    )
    built = host.query(f"select {counted} from reweighted_persons group by zone order by zone")
    assert built.values.tolist() == [[5, 1, 9, 9], [15, 4, 26, 27]]
    error = host.value("select standard_error from fit_cells where zone = 'b' and control = '16+'")
    assert error == pytest.approx(18**0.5)
    audit = host.query("from input_audit").set_index("table_name")
    assert audit.loc["crossed.csv", ["rows_read", "rows_used", "total_used"]].tolist() == [
        18,
        8,
        48,
    ]
    assert audit.loc["gaps.csv", ["rows_used", "total_used"]].tolist() == [6, 45]


def test_ranges_against_a_cte(host):
    host.write(persons=PERSONS, ages="age,n\n0-15,2\n16-64,6\n65+,4\nTotal,12\n")

    def weights(column):
        control = {"table": "ages.csv", "level": "household", "by": {"age": column}, "count": "n"}
        return host.select(
            "with s as ({{ popsmith.read_file('persons.csv') }}) "
            f"from ({{{{ popsmith.reweight('s', [{control}], household_id='age') }}}})"
        )

    assert weights("age").sort_values("source_household_id")["integer_weight"].tolist() == [
        1,
        1,
        3,
        3,
        2,
        2,
    ]
    with pytest.raises(DbtFailed, match="'band' look like codes"):
        weights("band")


@pytest.fixture
def targets(tmp_path, query):
    """The planned targets of zone a, by their labels."""

    def targets(table, options=None, **control):
        locations = {}
        for name, text in (("persons", PERSONS), ("table", table)):
            (path := tmp_path / f"{name}.csv").write_text(text)
            locations[name] = {"file": str(path), "options": (name == "table" and options) or {}}
        control = {"table": "table", "zone": "zone", "level": "person"} | control
        settings = {"survey": {"persons": "persons"}, "reweight": {"controls": [control]}}
        plan = plan_project(Catalog(locations, query), settings)["reweight"]
        group = plan["groups"][-1]
        labels = ", ".join(f'"{column}"' for column in group["label_columns"])
        count, sql = group["controls"][0]["column"], plan["tables"][0]["sql"]
        rows = f"select concat_ws(' ', {labels}), \"{count}\"::double from {sql} where zone = 'a'"
        return dict(query(rows))

    return targets


def long(*rows, header="zone,age,n", zones="a"):
    return "\n".join([header, *(f"{zone},{row}" for zone in zones for row in rows)])


AGE = {"by": ["age"], "count": "n"}


@pytest.mark.parametrize(
    ("table", "control", "expected"),
    [
        (CROSSED, {"by": {"gender": "sex"}, "count": "n"}, {"m": 3, "f": 9}),
        (long("0+,1", zones=["a", "Total"]), AGE | {"check_totals": False}, {"0+": 1}),
        (
            long("0-15,1", "16-64,2", "65+,4", "16+,6", "Total,7"),
            AGE,
            {"0-15": 1, "16-64": 2, "65+": 4},
        ),
        (long("0-9,1", "10-19,2", "20+,3", zones="abc"), AGE, {"0-9": 1, "10-19": 2, "20+": 3}),
        (long("0-15,100", "16+,200", "Total,301"), AGE, {"0-15": 100, "16+": 200}),
        (long("0-15,1", "16+,2", "Toate,3", zones="abc"), AGE, {"0-15": 1, "16+": 2}),
        (
            long("Y_LT16,1", "Y_GE16,2", "UNK,4", "TOTAL,7"),
            AGE | {"labels": {"age": {"unk": "skip"}}},
            {"Y_LT16": 1, "Y_GE16": 2},
        ),
        (
            long(
                "m,Owned,5",
                "m,Owned: Outright,2",
                "m,Owned: Loan,3",
                "m,Rented,4",
                header="zone,sex,home,n",
            ),
            {"by": ["sex"], "count": "n"},
            {"m": 9},
        ),
        (
            "zone,sex,0-15,16+,Total\na,m,1,2,3\na,f,4,5,9\n",
            {"by": ["age"], "total": "Total"},
            {"0-15": 5, "16+": 7},
        ),
        (
            ",m,,f,\nzone,0-15,16+,0-15,16+\na,1,2,4,5\n",
            {"by": {"2": "age"}, "options": {"header_row": [1, 2]}},
            {"0-15": 5, "16+": 7},
        ),
        (
            ",Total,,0-15,,16+,\nzone,Number,%,Number,%,Number,%\na,4,100,1,25,3,75\n",
            {"by": ["age"], "total": "Total", "options": {"header_row": [1, 2]}},
            {"0-15": 1, "16+": 3},
        ),
        ("zone,0-15,%,16+,%\na,1,25,3,75\n", {"by": ["age"]}, {"0-15": 1, "16+": 3}),
        (
            "zone,0-15 (n),0-15 (%),16+ (n),16+ (%)\na,1,25%,3,75%\n",
            {"by": ["age"]},
            {"0-15": 1, "16+": 3},
        ),
        (
            "zone,Under 30 percent,30 percent or more\na,1,3\n",
            {"by": ["age"]},
            {"Under 30 percent": 1, "30 percent or more": 3},
        ),
        (
            "zone,state,0-15,16-64,65+\na,01,100,300,050\n",
            {"by": ["age"]},
            {"0-15": 100, "16-64": 300, "65+": 50},
        ),
    ],
)
def test_totals_are_left_out_and_other_dimensions_summed(targets, table, control, expected):
    assert targets(table, **control) == expected


@pytest.mark.parametrize(
    ("table", "control", "message"),
    [
        (long("0-14,1", "16+,2"), AGE, "gap between '0-14' and '16"),
        (long("0-16,1", "16+,2"), AGE, "'0-16' and '16.' overlap"),
        (long("0-15,1", "16+,2", "Unknown,1"), AGE, "'Unknown' states no range"),
        (
            long("0-15,10", "16+,20", "Total,35"),
            AGE,
            "'Total' looks like a total.*a: 35 against 30",
        ),
        (long("0-15,1", "16-64,2", "65+,1"), AGE | {"by": {"age": "band"}}, "look like codes"),
        (
            long("y,1", "o,2"),
            AGE | {"labels": {"age": {"y": "age <= 16", "o": "age >= 16"}}},
            "overlap",
        ),
        (
            long("y,1", "o,2"),
            AGE | {"labels": {"age": {"x": 1}}},
            "'x' in .*labels.age cannot be found",
        ),
        (long("y,1", "o,2"), AGE | {"labels": {"aeg": {"y": 1}}}, "Did you mean 'age'"),
        (
            long("Men,1", "Women,2"),
            {"by": {"age": "sex"}, "count": "n", "labels": {"sex": {"Men": "m", "Women": "w"}}},
            "'Women'.* has 'f', which no label takes",
        ),
        (long("0+,2011,1", "0+,2021,2", header="zone,age,census,n"), AGE, "told apart by 'census'"),
        (long("0+,Count,1", "0+,Percent,2", header="zone,age,kind,n"), AGE, "told apart by 'kind'"),
        (long("0+,x,1", "0+,y,2", "0+,z,3", header="zone,age,k,n"), AGE, "'z' looks like a total"),
        (long("0+,All,9", "0+,x,2", header="zone,age,k,n"), AGE, "'All' looks like a total"),
        (CROSSED, {"by": {"gender": "sex"}}, "need `count`"),
        (
            long("0+,x,40", "0+,y,10", "0+,of which: z,4", header="zone,age,k,n"),
            AGE,
            "part of another row",
        ),
        (
            "zone,0-15,16+\na,1,\n",
            {"by": "age", "total": "Total", "null_targets": "free"},
            "do not add up",
        ),
        (
            long("0+,x,1", "0+,y,2", "0+,w,3", "0+,z,7", header="zone,age,k,n", zones="abc"),
            AGE,
            "'w'.* looks like a total",
        ),
        (
            ",m,,f,\nzone,Number,%,Number,%\na,1,25,3,75\nb,1,50,1,50\n",
            {"by": ["sex"]},
            r"Set `header_row: \[1, 2\]`",
        ),
        (
            ",m,,f,\nzone,Number,Median age,Number,Median age\na,1,25,3,75\n",
            {"by": ["sex"], "options": {"header_row": [1, 2]}},
            "columns of table differ in 'Median age', 'Number'.*columns",
        ),
        ("zone,Sex: m,Sex: f\na,1,2\n", {"by": {"Gender": "sex"}}, "'Gender', which is no column"),
    ],
)
def test_what_cannot_be_understood_is_refused(targets, table, control, message):
    with pytest.raises(PopsmithError, match=message):
        targets(table, **control)
