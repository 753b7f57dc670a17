"""Excel, SPSS, Stata, SAS and R files, against the values that were written."""

import shutil
import subprocess
import sys

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest
import rdata

from popsmith.core.errors import PopsmithError
from popsmith.inputs.expressions import parse_condition

FRAME = pd.DataFrame(
    {
        "zone": ["01", "NA", "10"],
        "sex": [1.0, 2.0, 9.0],
        "age": [34.0, 99.0, None],
        "w": [1.234, 0.1 + 0.2, 2.0],
    }
)
CODES = {"zone": ["01", "NA", "10"], "sex": [1, 2, 9], "age": [34, 99, None], "w": list(FRAME["w"])}
LABELS = {"sex": {1: "male", 2: "female", 9: "refused"}, "age": {99: "99 or more"}}


def test_spss_labels_and_missing_values(read, tmp_path):
    path = tmp_path / "survey.sav"
    pyreadstat.write_sav(FRAME, path, variable_value_labels=LABELS, missing_ranges={"sex": [9]})
    assert repr(read(path)) == repr(CODES | {"sex": ["male", "female", None]})
    assert read(path, user_missing="keep")["sex"] == ["male", "female", "refused"]
    assert read(path, labels=False, user_missing="keep") == CODES
    assert read(path, labels=["AGE"]) == CODES | {
        "sex": [1, 2, None],
        "age": ["34", "99 or more", None],
    }
    with pytest.raises(PopsmithError, match="'w' has no value labels"):
        read(path, labels="w")


def test_stata_keeps_codes_with_one_label_apart(read, tmp_path):
    path = tmp_path / "survey.dta"
    labels = {"sex": {1: "known", 2: "known", 9: "refused"}}
    FRAME.astype({"sex": int}).to_stata(path, write_index=False, value_labels=labels)
    assert read(path, missing=[9]) == CODES | {"sex": ["known (1)", "known (2)", None]}


def test_sas_transport(read, tmp_path):
    pyreadstat.write_xport(FRAME, path := tmp_path / "survey.xpt")
    assert read(path) == CODES


def test_r_workspaces(read, tmp_path):
    frame = FRAME.assign(sex=pd.Categorical(["m", "f", "m"])).astype({"zone": object})
    rdata.write_rda(path := tmp_path / "all.RData", {"survey": frame, "other": frame[["w"]]})
    with pytest.raises(PopsmithError, match="'survey', 'other'.*`object`"):
        read(path)
    with pytest.raises(PopsmithError, match="no table 'survy'. Did you mean 'survey'"):
        read(path, object="survy")
    rdata.write_rda(empty := tmp_path / "none.RData", {"years": np.array([2020, 2021])})
    with pytest.raises(PopsmithError, match="none.RData holds no table"):
        read(empty)
    assert read(path, object="survey") == CODES | {"sex": ["m", "f", "m"]}


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_a_tibble_that_r_wrote(read, tmp_path):
    script = """
        d <- data.frame(n = c(1L, NA, 3L), ok = c(TRUE, NA, FALSE), name = c("a", NA, "NA"),
            day = as.Date(c("2020-02-29", NA, "1969-12-31")), size = ordered(c("s", "l", NA)))
        d$sex <- structure(c(1, 2, 9), labels = c(male = 1, female = 2), na_values = 9,
            class = c("haven_labelled_spss", "haven_labelled", "vctrs_vctr", "double"))
        class(d) <- c("tbl_df", "tbl", "data.frame")
        saveRDS(d, "survey.rds")
        fit <- glm(am ~ wt, binomial, mtcars)
        f <- compiler::cmpfun(function(x, ...) for (i in x) print(i + 1))
        odd <- list(as.raw(1:3), 1i, new.env(), quote(a + b), sum, getClass("numeric"))
        save(fit, f, odd, d, file = "all.RData", compress = "xz")
        save(fit, f, odd, d, file = "ascii.RData", ascii = TRUE)
    """
    subprocess.run(["Rscript", "-"], input=script, text=True, cwd=tmp_path, check=True)
    expected = {
        "n": [1, None, 3],
        "ok": [True, None, False],
        "name": ["a", None, "NA"],
        "day": ["2020-02-29", None, "1969-12-31"],
        "size": ["s", "l", None],
        "sex": ["male", "female", None],
    }
    for name in ("survey.rds", "all.RData", "ascii.RData"):
        assert read(tmp_path / name) == expected


def test_a_workbook_with_a_title_and_notes(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("Data")
    rows = [["Table 1"], [], ["zone", "n", "w"], ["01", 1200, 1.234], ["02", "..C", 2], ["A note"]]
    for row in rows:
        sheet.append(row)
    book.save(path := tmp_path / "zones.xlsx")
    with pytest.raises(PopsmithError, match="'Sheet', 'Data'.*`sheet`"):
        read(path)
    assert repr(read(path, sheet="Data", footer_rows=1, marks={"..C": 0})) == repr(
        {"zone": ["01", "02"], "n": [1200, 0], "w": [1.234, 2.0]}
    )


def test_a_number_typed_as_text_in_a_workbook(read, tmp_path):
    pd.DataFrame({"n": ["1.450", 2.125]}).to_excel(path := tmp_path / "n.xlsx", index=False)
    with pytest.raises(PopsmithError, match="row 2 has '1.450' as text.*`decimal`"):
        read(path)
    assert read(path, decimal=",") == {"n": [1450, 2.125]}
    pd.DataFrame({"w": ["4548,44", "12,5"], "answers": ["1,2", "3"]}).to_excel(path, index=False)
    assert read(path) == {"w": [4548.44, 12.5], "answers": ["1,2", "3"]}


@pytest.mark.parametrize("name", ["a.xlsx", "a.sav", "a.sas7bdat", "a.rds", "a.csv.gz"])
def test_a_file_of_another_kind_is_refused(read, name):
    with pytest.raises(PopsmithError, match=f"{name} could not be read"):
        read("a,b\n1,2\n", name)


def test_a_missing_library_is_explained(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(PopsmithError, match=r"pip install 'dbt-popsmith\[files\]'"):
        read("", "survey.dta")


def test_stata_floats_and_labelled_amounts(read, query, tmp_path):
    frame = pd.DataFrame(
        {"share": np.float32([0.3, 0.1, 2**25]), "age": [0, 5, 90], "size": [1, 2, 4]}
    )
    ages = {n: str(n) for n in range(90)} | {0: "Under 1 year", 90: "90 or more"}
    sizes = {1: "1 person", 2: "2 persons", 4: "4 or more"}
    path = tmp_path / "survey.dta"
    frame.to_stata(path, write_index=False, value_labels={"age": ages, "size": sizes})
    assert read(path) == {"share": [0.3, 0.1, 2**25], "age": [0, 5, 90], "size": [*sizes.values()]}
    condition = parse_condition("size >= 2", [read.table], "s", query).sql
    assert query(f"select count(*) from {read.sql} where {condition}") == [(2,)]


def test_a_date_beyond_the_calendar_stops_only_its_column(read, tmp_path):
    frame = pd.DataFrame({"n": [1.0, 2.0], "born": [1e10, 9e15], "asked": [86400.0, 86400.0]})
    formats = {"born": "DATE11", "asked": "DATE11"}
    pyreadstat.write_sav(frame, path := tmp_path / "survey.sav", variable_format=formats)
    assert read(path, uses=["n", "asked"])["asked"] == ["1582-10-15"] * 2
    with pytest.raises(PopsmithError, match="'born' has a date"):
        read(path)


def test_r_factors_infinities_and_row_names(read, tmp_path):
    frame = pd.DataFrame({"rooms": pd.Categorical(["10", "2"]), "top": [1.5, np.inf]})
    rdata.write_rds(path := tmp_path / "a.rds", frame.set_axis(pd.Index(["a", "b"], dtype=object)))
    expected = {"rooms": [10, 2], "top": [1.5, np.inf], "row_names": ["a", "b"]}
    assert read(path) == read(path, labels=False) == expected


def r_text(value, **attributes):
    """A vector in the ASCII form of R's `serialize`."""
    kind = {str: 16, int: 13, bytes: 19}[type(value[0])]
    cell = {16: lambda v: f"262153\n{len(v)}\n{v}\n", 13: lambda v: f"{v}\n", 19: bytes.decode}[
        kind
    ]
    flags = kind + 512 * bool(attributes) + 256 * ("class_" in attributes)
    text = f"{flags}\n{len(value)}\n" + "".join(map(cell, value))
    for name, own in attributes.items():
        name = name.rstrip("_")
        text += f"1026\n1\n262153\n{len(name)}\n{name}\n{own.decode()}"
    return (text + "254\n" * bool(attributes)).encode()


def test_r_tables_matrices_and_list_columns(read):
    def saved(value, **attributes):
        return read(b"A\n2\n262400\n131840\n" + r_text(value, **attributes), "a.rds")

    names = r_text([r_text(["a", "b"]), r_text(["f", "m"])], names=r_text(["zone", "sex"]))
    shape = {"dim": r_text([2, 2]), "dimnames": names}
    assert saved([1, 2, 3, 4], **shape) == {"zone": ["a", "b"], "f": [1, 2], "m": [3, 4]}
    assert saved([1, 2, 3, 4], **shape, class_=r_text(["table"])) == {
        "zone": ["a", "b", "a", "b"],
        "sex": ["f", "f", "m", "m"],
        "Freq": [1, 2, 3, 4],
    }
    columns = [r_text([7, 8]), r_text([r_text([1, 2]), r_text([3])])]
    frame = {"names": r_text(["n", "geometry"]), "class_": r_text(["sf", "data.frame"])}
    assert saved(columns, **frame) == {"n": [7, 8]}
