"""Archives, code pages, publishers' layouts and unclear columns, against what was written."""

import gzip
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from popsmith.core.errors import PopsmithError
from popsmith.inputs.catalog import table_sql
from popsmith.inputs.expressions import parse_condition
from popsmith.inputs.files import archives, encodings, grid
from support.downloads import quoted

PLAIN, TRUTH = "zone,n\nAbbey,1\nBrook,2\n", {"zone": ["Abbey", "Brook"], "n": [1, 2]}


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def workbook(rows, merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def test_archives_and_misnamed_files(read):
    sheet = workbook([["zone", "n"], ["Abbey", 1], ["Brook", 2]])
    parquet = pd.DataFrame(TRUTH).to_parquet()
    extras = {"__MACOSX/._a.csv": "x", "README.txt": "About", "a.pdf": ""}
    for name, content in {
        "a.zip": zipped(**{"in/../a.csv": PLAIN}, **extras),
        "b.zip": zipped(**{"b.xlsx": sheet}),
        "c.zip": zipped(**{"c.parquet.gz": gzip.compress(parquet)}),
        "d.xlsx.gz": gzip.compress(sheet),
        "e.csv": sheet,
        "f.xls": sheet,
        "g.xls": PLAIN.replace(",", "\t"),
    }.items():
        assert read(content, name) == TRUTH, name
    both = zipped(**{"a.csv": "x\n1\n", "b.csv": PLAIN})
    with pytest.raises(PopsmithError, match="'a.csv', 'b.csv'.*`member`"):
        read(both, "two.zip")
    assert read(both, "two.zip", member="b.csv") == TRUTH
    with pytest.raises(PopsmithError, match="cut.zip could not be read"):
        read(both[:40], "cut.zip")


def test_limits(read, monkeypatch):
    assert len(read(f'zone,shape\na,"{"1 2," * 50_000}"\n')["shape"][0]) == 200_000
    monkeypatch.setattr(archives, "ALWAYS_UNPACKED", 2**20)
    monkeypatch.setattr(encodings, "LONGEST_LINE", 2**20)
    rows = b"a,b\n" + b"0,0\n" * 2**20
    for name, content in {
        "a.zip": zipped(**{"a.csv": rows}),
        "a.csv.gz": gzip.compress(rows),
    }.items():
        with pytest.raises(PopsmithError, match="200 times its size"):
            read(content, name)
    with pytest.raises(PopsmithError, match="a line of more than"):
        read("a,b\n1," + "x" * 2**21)


PLACES = {
    "cp1252": ["Zürich Genève Neuchâtel", "Cádiz León Logroño", "Tromsø Bodø Ålesund"],
    "cp1250": ["Łódź Kraków Gdańsk Wrocław", "Plzeň Třebíč Děčín", "Győr Pécs"],
    "cp1251": ["Москва Казань Самара"],
    "cp1253": ["Αθήνα Πάτρα Λάρισα"],
    "cp1254": ["İstanbul Muğla Şanlıurfa"],  # noqa: RUF001
    "cp1257": ["Šiauliai Klaipėda Panevėžys"],
    "mac-roman": ["Zürich Genève Neuchâtel"],
    "cp850": ["Köln Düsseldorf Gießen"],
}


def test_a_code_page_is_right_or_refused():
    read = set()
    for page, lists in PLACES.items():
        for names in lists:
            if found := encodings.code_page(names.encode(page).split()):
                assert names.encode(page).decode(found) == names
                read.add(found)
    assert read >= {"cp1252", "cp1250", "cp1251"}
    assert encodings.code_page(["Zürich".encode(), "Genève".encode("cp1252")]) is None


def test_an_unclear_column_stops_only_what_uses_it(read, catalog_of, query, tmp_path):
    marked = "zone,n,moe\na,1,4\nb,2,*****\n"
    assert read(marked, uses=["n"])["n"] == [1, 2] and "read_csv(" in read.sql
    sql = table_sql(catalog_of(tmp_path / "file.csv"), "file")
    assert query(f"select sum(n) from {sql}") == [(3,)]
    with pytest.raises(PopsmithError, match="'moe' has '.....' among its numbers"):
        query(f"select * from {sql}")
    odd = "n;x;X;w;land;_popsmith_id\n1;a;b;1.200;NA;7\n2;c;d;1.300;ZA;8\n"
    assert read(odd, uses=["n"])["n"] == [1, 2]
    assert set(read.table.problems) == {"x", "w", "land"}


def test_padded_amounts_are_numbers_only_where_used_as_such(read, query):
    assert read("state,age\n06,05\n36,40\n06,100\n")["state"] == ["06", "36", "06"]
    for text, rows in {
        "age < 18": 1,
        "age + 1 > 40": 2,
        "state = '06'": 2,
        "state in (6)": 2,
    }.items():
        condition = parse_condition(text, [read.table], "s", query).sql
        assert query(f"select count(*) from {read.sql} where {condition}") == [(rows,)]
    assert read("a,w\n01,0012.5\n02,0003\n", numbers="w") == {"a": ["01", "02"], "w": [12.5, 3]}


def test_missing_codes_go_by_value_and_column(read):
    text = "a,b,c\n-9.0,-9,99\n1.5,NA,099\n2,3,007\n"
    assert read(text, missing=[-9, "NA"])["a"] == [None, 1.5, 2]
    assert read(text, missing={"A": -9, "c": [99]}) == {
        "a": [None, 1.5, 2],
        "b": [-9, None, 3],
        "c": [None, None, "007"],
    }
    with pytest.raises(PopsmithError, match="no column 'd'"):
        read(text, missing={"d": [1]})


def test_merged_and_unrepeated_labels(read):
    rows = [["Table 1"], ["zone", "Male", None, "Female"], [None, "young", "old", "young"]]
    rows += [["a", 1, 2, 3], [None, 4, 5, 6]]
    names = ["zone", "Male / young", "Male / old", "Female / young"]
    expected = dict(zip(names, (["a", "a"], [1, 4], [2, 5], [3, 6]), strict=True))
    sheet = workbook(rows, ["A1:D1", "A2:A3", "B2:C2", "A4:A5"])
    with pytest.raises(PopsmithError, match="`header_row"):
        read(sheet, "a.xlsx")
    assert read(sheet, "a.xlsx", header_row=[2, 3]) == expected
    assert read(quoted(rows), header_row=[2, 3], fill_down="zone") == expected


def test_stored_numbers_beside_a_list_of_answers(read):
    sheet = workbook([["w", "modes"], [1.234, "1,2"], [2.345, "3"]])
    assert read(sheet, "a.xlsx") == {"w": [1.234, 2.345], "modes": ["1,2", "3"]}
    assert read('w,modes\n1.234,"1,2"\n2.345,3\n', uses=["w"])["w"] == [1.234, 2.345]


def test_eurostat(read):
    text = "unit,sex,geo\\TIME_PERIOD\t2020 \t2021 \nNR,F,AT11\t1200 p\t1.125 \nNR,T,NA\t: c\t2 \n"
    assert read(text, "a.tsv", missing=[]) == {
        "unit": ["NR", "NR"],
        "sex": ["F", "T"],
        "geo": ["AT11", "NA"],
        "2020": [1200, None],
        "2020_flag": ["p", "c"],
        "2021": [1.125, 2],
    }


def test_an_ipums_extract(read, tmp_path):
    def variable(name, start, end, kind="discrete", decimals=0, labels=()):
        categories = "".join(
            f"<catgry><catValu>{c}</catValu><labl>{n}</labl></catgry>" for c, n in labels
        )
        return (
            f'<var name="{name}" dcml="{decimals}" intrvl="{kind}">'
            f'<location StartPos="{start}" EndPos="{end}"/>{categories}</var>'
        )

    ages = [("000", "Less than 1 year old"), *((f"{n:03}", n) for n in range(1, 90))]
    variables = [
        variable("SERIAL", 1, 3, "contin"),
        variable("COUNTY", 4, 6),
        variable("PERWT", 7, 12, "contin", 2),
        variable("SEX", 13, 13, labels=[(1, "Male"), (2, "Female")]),
        variable("AGE", 14, 16, labels=ages),
    ]
    data = gzip.compress(b"0010010012501000\n0020370100002034\n")
    with pytest.raises(PopsmithError, match="no usa_1.xml beside it"):
        read(data, "usa_1.dat.gz")
    book = (
        f'<codeBook xmlns="ddi:codebook:2_5"><dataDscr>{"".join(variables)}</dataDscr></codeBook>'
    )
    (tmp_path / "usa_1.xml").write_text(book)
    assert read(data, "usa_1.dat.gz") == {
        "SERIAL": [1, 2],
        "COUNTY": ["001", "037"],
        "PERWT": [12.5, 100],
        "SEX": ["Male", "Female"],
        "AGE": [0, 34],
    }
    with pytest.raises(PopsmithError, match="line 1 has 4 characters, and its codebook 16"):
        read("0010\n", "other.dat", codebook="usa_1.xml")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (PLAIN + "\nA note\n", {"footer_rows": 2}, "`footer_rows` would leave out line 3, 'Brook'"),
        (PLAIN, {"label_rows": 1}, "`label_rows` would leave out line 2"),
        (PLAIN, {"header_row": 2}, "`header_row` would leave out line 2"),
        ("id,age\nId,Age?\n{id},{q}\na,34\nb,51\n", {}, "`label_rows: 2`"),
        ("sex,a,b\nm,none,some\nm,1,2\nf,3,4\n", {}, "`label_rows"),
        ("Units,Persons\nDate,2021\n\nward,2021\na,1\nb,2\n", {}, "`header_row`"),
        ("name:,n\n\na,1\nb,2\n", {}, "`header_row`"),
        ("a,b,c;n\nx,y,z;1\n", {}, "`separator`"),
    ],
)
def test_data_is_never_left_out_or_made_up(read, content, options, message):
    with pytest.raises(PopsmithError, match=message):
        read(content, **options)


@pytest.mark.parametrize("width", [2, 3, 5])
@pytest.mark.parametrize(
    "note",
    [
        "Source: National Statistics Office, Census 2021.",
        "Counts were changed before release, so sums may differ, a little, from totals, or not.",
        "Made in the year 2021\nNote: rounded, suppressed.",
    ],
)
def test_a_closing_note_may_have_commas(read, width, note):
    rows = [["zone", *"abcd"], ["x", *"1234"], ["y", *"5678"], ["z", *"9123"]]
    table = "".join(",".join(row[:width]) + "\n" for row in rows)
    found = read(f"{table}\n{note}\n")
    assert (found["zone"], found["a"]) == (["x", "y", "z"], [1, 5, 9])


@pytest.mark.parametrize(
    "end",
    [
        "\nIsle of Man and others, 12",
        "\nIsle of Man and others,not known",
        "\nZone: Isle of Man,12",
        "Source: National Statistics Office, Census 2021.",
        "\nSource: National Statistics Office, Census 2021.\nw,1,2",
    ],
)
def test_a_short_line_that_may_be_data_is_refused(read, end):
    with pytest.raises(PopsmithError, match="has 2 cells"):
        read(f"zone,a,b\nx,1,2\ny,3,4\nz,5,6\n{end}\n")


def test_a_dressed_table_is_read_right_or_refused(read):
    rng, right = np.random.default_rng(3), 0
    tops = [["Table 3: people"], ["# made, in May"], ["Units :", "Persons"], ["Date :", "2021"], []]
    notes = [
        ["Source: the census of 2021"],
        ["", "Counts were changed before release"],
        ["# end"],
        [],
    ]
    for _ in range(60):
        width, height = rng.integers(1, 4), rng.integers(3, 7)
        names = ["zone", *(str(n) for n in rng.permutation(["2021", "men", "0-4", "a b"])[:width])]
        rows = [[f"Zone {n}", *rng.integers(0, 900, width).tolist()] for n in range(height)]
        above, beneath = (
            [own[i] for i in rng.permutation(len(own))[: rng.integers(4)]] for own in (tops, notes)
        )
        text = quoted(
            [*above, *[[]] * bool(above), names, *[[]] * rng.integers(2), *rows, *beneath]
        )
        text = text.replace(",", str(rng.choice([",", ";", "\t"])))
        try:
            found = read(text)
        except PopsmithError:
            continue
        right += 1
        assert found == dict(zip(names, map(list, zip(*rows, strict=True)), strict=True)), text
    assert right > 20


def test_a_late_value_decides_a_type_across_batches(read, monkeypatch):
    monkeypatch.setattr(grid, "_BATCH_BYTES", 1)
    rows = [f"{'a' * (n == 0)};{n + 1000};{n + 1000};{n + 1000};{n + 1000}" for n in range(1500)]
    text = "\n".join(["zone;whole;fraction;code;marked", *rows, ";7;0,5;007;..C"])
    found = read(text, uses=["whole"], fill_down="zone")
    assert [column[-2:] for column in found.values()] == [
        ["a", "a"],
        [2499, 7],
        [2499, 0.5],
        ["2499", "007"],
        ["2499", "..C"],
    ]
    assert list(read.table.problems) == ["marked"]
