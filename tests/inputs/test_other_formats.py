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
    """
    subprocess.run(["Rscript", "-"], input=script, text=True, cwd=tmp_path, check=True)
    assert read(tmp_path / "survey.rds") == {
        "n": [1, None, 3],
        "ok": [True, None, False],
        "name": ["a", None, "NA"],
        "day": ["2020-02-29", None, "1969-12-31"],
        "size": ["s", "l", None],
        "sex": ["male", "female", None],
    }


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


@pytest.mark.parametrize("name", ["a.xlsx", "a.sav", "a.sas7bdat", "a.rds", "a.csv.gz"])
def test_a_file_of_another_kind_is_refused(read, name):
    with pytest.raises(PopsmithError, match=f"{name} could not be read"):
        read("a,b\n1,2\n", name)


def test_a_missing_library_is_explained(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(PopsmithError, match=r"pip install 'dbt-popsmith\[files\]'"):
        read("", "survey.dta")
