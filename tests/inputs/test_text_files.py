"""Delimited text as people save it, against the values that were written."""

import csv
import gzip
import io

import duckdb
import numpy as np
import pyarrow.parquet as pq
import pytest

from popsmith.core.errors import PopsmithError
from popsmith.inputs.files.convert import parquet_copy
from popsmith.inputs.files.source import Source
from popsmith.inputs.total_rows import refuse_total_rows
from support.host import DbtFailed
from support.town import HOUSEHOLDS, ZONES, counts, settings

CLEAN = "zone,name,n,w\n01,Zürich,1200,1.5\n02,Bern,35,\n10,Genève,7,1234.25\n11,Uri,0,2\n"
TRUTH = {
    "zone": ["01", "02", "10", "11"],
    "name": ["Zürich", "Bern", "Genève", "Uri"],
    "n": [1200, 35, 7, 0],
    "w": [1.5, None, 1234.25, 2.0],
}
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
HEADER, BODY = CLEAN.split("\n", 1)
FORMS = {
    "bom": CLEAN.encode("utf-8-sig"),
    "windows": CLEAN.encode("cp1252"),
    "comments": f'# Made by "us, in May\n# zone, n\n{CLEAN}'.replace("\n02", "\n# West\n02"),
    "notes set apart": CLEAN + '\n"","Counts were changed before release."\n',
    "details": '"Units :","Persons"\n\n' + CLEAN,
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "decomposed accents": CLEAN.replace("ü", "u\u0308"),
    "old mac": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 2),
    "decimal commas": GERMAN,
    "thousands by points": GERMAN.replace("1200", "1.200").replace("1234", "1.234"),
    "thousands by commas": CLEAN.replace("1200", '"1,200"').replace("1234.25", '"1,234.25"'),
    "thousands by spaces": GERMAN.replace("1200", "1\u202f200").replace("1234", "1'234"),
    "title": "Table 3: persons, by zone\n\n" + CLEAN,
    "padded title": "Table 3,,,\n,,,\n" + CLEAN,
    "separator hint": "sep=;\n" + GERMAN,
    "labels": f"{HEADER}\n,,Persons,Mean weight\n{BODY}",
    "empty rows": CLEAN.replace("\n02", "\n\n  \n,,,\n02") + ",,,\n\n",
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators in the body": f"{HEADER}\n" + BODY.replace("\n", ",\n"),
    "padding": CLEAN.replace(",", " , "),
    "space after separators": HEADER.replace(",", ", ") + "\n" + BODY,
    "NA": CLEAN.replace("35,", "35,NA"),
    "point": GERMAN.replace("35;", "35;."),
    "n/a": CLEAN.replace("35,", "35,n/a"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_saved_file_reads_like_the_clean_one(read, form):
    assert repr(read(FORMS[form])) == repr(TRUTH)


def test_clean_files_stay_on_duckdbs_reader(read):
    tabs = gzip.compress(CLEAN.replace(",", "\t").encode())
    for content, name in [(CLEAN, "a [1].csv"), (FORMS["NA"], "b.CSV"), (tabs, "c.tsv.gz")]:
        assert read(content, name) == TRUTH
        assert "read_csv(" in read.sql
    assert read(gzip.compress(GERMAN.encode("utf-16")), "d.csv.gz") == TRUTH


@pytest.mark.parametrize(
    ("content", "message", "options", "expected"),
    [
        (CLEAN.encode("cp850"), "line 2 .*`encoding`", {"encoding": "cp850"}, TRUTH),
        ("a;n\nx;1.200\n", "'n', '1.200'.*`decimal`", {"decimal": ","}, {"n": [1200]}),
        ("a;n\nx;1,200\n", "'n', '1,200'.*`decimal`", {"decimal": ","}, {"n": [1.2]}),
        ('a,n\nx,"1,200"\n', "`decimal`", {"decimal": "."}, {"n": [1200]}),
        ('a,n\nx,"1,2"\n', "`text`", {"text": "N"}, {"n": ["1,2"]}),
        ("a;n\nx;1,5\ny;2.5\n", "both '2.5' and '1,5'", {"text": "n"}, {"n": ["1,5", "2.5"]}),
        ("a,n\nx,3\ny,..C\n", "'n' has '..C'.*`marks", {"marks": {"..C": 1.1}}, {"n": [3, 1.1]}),
        ("a,n\np,x\nq,3\n", "'n' has 'x'.*`missing", {"missing": "x"}, {"n": [None, 3]}),
        ("a,n\np,1.5\nq,ca. 2\n", "'ca. 2'", {"marks": {"ca. 2": 2}}, {"n": [1.5, 2]}),
        ("c,n\nZA,1\nNA,2\n", "'c'.*may be a code", {"missing": []}, {"c": ["ZA", "NA"]}),
        ("a,n\nx,1\nSource: census,\n", "`footer_rows: 1`", {"footer_rows": 1}, {"a": ["x"]}),
        ("a,n\nArea,All\nx,1\ny,2\nz,3\n", "`label_rows", {"label_rows": 1}, {"n": [1, 2, 3]}),
        ("By,Ann\nOn,May\n\na,n\nx,1\n", "`header_row`", {"header_row": 4}, {"n": [1]}),
        ("a,,n\nx,1,2\ny,3,4\n", "`header_row`", {"header_row": 1}, {"column1": [1, 3]}),
        ("a,n\n-,-\nx,1\n", "`label_rows", {"label_rows": 1}, {"n": [1]}),
        ("w\n1,5\n2,5\n", "`separator`", {"separator": ";"}, {"w": [1.5, 2.5]}),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(
    read, content, message, options, expected
):
    with pytest.raises(PopsmithError, match=f"file.csv: .*{message}"):
        read(content)
    assert expected.items() <= read(content, **options).items()


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "is empty"),
        ("a,b,c\n1,2,3\n4,5\n6,7,8\n", {}, "line 3 has 2 cells"),
        ("a,b\n1,2\n3,4\n5,6,7\n", {}, "line 4 has 3 cells"),
        ('a,b\n1,"2\n3,4\n', {}, "quotes from line 2"),
        ("a,A\n1,2\n", {}, "more than one column named 'a', 'A'"),
        ("id,w\n1,2\n2,3\nTOTAL,5\n", {}, "'Total' looks like a total"),
        ("1,2\n3,4\n", {}, "holds the column names"),
        (CLEAN, {"sheet": "one"}, "'sheet' has no effect on text files"),
        ("\na,b\n1,2\n", {"header_row": 1}, "line 1 is empty. Correct `header_row`"),
        (CLEAN, {"text": "zome"}, "Did you mean 'zone'"),
    ],
)
def test_a_broken_file_is_refused(read, content, options, message):
    with pytest.raises(PopsmithError, match=message):
        read(content, **options)


def test_a_classification_with_subdivisions_and_a_word_is_read_as_labels(read):
    labels = ["1.1", "1.2", "2", "3", "4", "Other"]
    rows = "".join(f"{n},{label}\n" for n, label in enumerate(labels))
    assert read("id,class\n" + rows)["class"] == labels


def test_both_readers_agree_on_random_tables(read, tmp_path):
    kinds = [
        ["1", "-20", "9007199254740993"],
        ["1.5", "2", "1e-05", "-0.25"],
        ["007", "12"],
        ["true", "FALSE"],
        ["yes", "no", "O'Brien\"; --", "two\nlines", "Größe, netto", "# 1"],
        ["1", "2", "3+"],
        ["12E3", "2018HU01"],
    ]
    rng, native = np.random.default_rng(1), 0
    for _ in range(25):
        chosen = [kinds[k] + ["", "NA"] for k in rng.integers(len(kinds), size=4)]
        rows = [[row, *(str(rng.choice(kind)) for kind in chosen)] for row in range(12)]
        text = io.StringIO()
        csv.writer(text, delimiter=str(rng.choice([",", "\t"]))).writerows([list("iabcd"), *rows])
        result = read(text.getvalue())
        native += "read_csv(" in read.sql
        assert repr(result) == repr(
            pq.read_table(parquet_copy(Source(tmp_path / "file.csv"))[0]).to_pydict()
        )
        assert result["i"] == list(range(12))
    assert native > 12


def test_stored_sql_follows_a_changed_file(read, connection, tmp_path):
    read(GERMAN)
    (tmp_path / "file.csv").write_text(GERMAN.replace("1200", "12000"), encoding="utf-8")
    assert connection.sql(f"select max(n) from {read.sql}").fetchall() == [(12000,)]
    (tmp_path / "file.csv").write_text("")
    with pytest.raises(duckdb.Error, match=r"^Invalid Input Error: \S+file.csv is empty"):
        connection.sql(f"from {read.sql}").fetchall()


@pytest.mark.parametrize(
    ("rows", "total"),
    [
        ("a,1 b,5 c,9 north,15", "north"),
        ("a,1 a,2 b,5 c,9 north,8 north,9", "north"),
        ("a,1 b,5 Total,7", "Total"),
        (" ".join(f"z{i},10" for i in range(10)) + " east,40 west,60 land,100", "land"),
        ("a,10 b,10 c,10 d,10", None),
        ("a,10 b,20 c,30", None),
    ],
)
def test_a_total_among_the_zones_is_found(catalog_of, tmp_path, rows, total):
    (path := tmp_path / "zones.csv").write_text("zone,n\n" + rows.replace(" ", "\n"))
    catalog = catalog_of(path, check_totals=total is None)
    refuse_total_rows(catalog.query, catalog.table("file"), "zone", ["n"])
    if total:
        catalog = catalog_of(path)
        with pytest.raises(PopsmithError, match=f"'{total}' looks like a total"):
            refuse_total_rows(catalog.query, catalog.table("file"), "zone", ["n"])


def test_a_census_download(read, catalog_of, shared):
    path = shared / "data" / "leeds" / "raw" / "cars-raw.csv"
    catalog = catalog_of(path)
    with pytest.raises(PopsmithError, match="'E11000006' looks like a total"):
        refuse_total_rows(catalog.query, catalog.table("file"), "GEO_CODE", ["F989", "F991"])
    wards = read(path, where="geo_typ2 = 'WED'")
    assert (len(wards), len(wards["F989"])) == (7, 124)
    assert (sum(wards["F989"]), sum(wards["F991"])) == (922452, 271399)


def test_a_build_reads_saved_files(host):
    header, *rows = ZONES.splitlines()
    host.write(zones="\n".join(["By size", "", header.upper(), *rows, "Total,130,45,50,35"]))
    (host.folder / "households.csv").write_text(HOUSEHOLDS.replace(",", ";"), encoding="utf-16")
    built = host.build(settings(top={"files": {"./zones.csv": {"where": "zone <> 'Total'"}}}))
    assert counts(host, "zone, size") == {
        (row[0], size): int(n) for row in rows for size, n in enumerate(row.split(",")[2:], 1)
    }
    assert "zones.csv: line 1 is not read as data: By size" in built.log

    read = host.select("{{ popsmith.read_file('zones.csv', text=['total']) }}")
    assert read["TOTAL"].tolist() == ["100", "30"]
    host.configure(settings(top={"files": {"zone.csv": {"decimal": ","}}}))
    with pytest.raises(DbtFailed, match="There is no file .*zone.csv"):
        host.select("{{ popsmith.read_file('zones.csv') }}")


@pytest.mark.parametrize("usual", ["7", "2.5", "007", "own", "true", ""])
def test_a_late_cell_types_a_clean_file_as_it_does_a_converted_one(read, usual):
    """The scan of a clean file passes over the cells that are like its first rows'."""
    for late in ["8", "0.25", "08", "rent", "NA", "N", "x", "n/a", " 9", "1e+3", "12E3", "#3", "é"]:
        rows = [f"{n},{usual},{usual}" for n in range(250)]
        text = "\n".join(["id,a,b", *rows, f"250,{late},{usual}", ""])
        clean = (read(text, uses=[]), read.table.types, list(read.table.problems))
        converted = read(text, uses=[], separator=",")
        assert "parquet" in read.sql
        assert clean == (converted, read.table.types, list(read.table.problems)), late
