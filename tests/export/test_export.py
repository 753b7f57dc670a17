"""Exports, maps and comparisons of two runs of one small project."""

import html
import json
import re

import numpy as np
import pandas as pd
import pytest

from support.host import PACKAGE, DbtFailed, Host
from support.manual import code_blocks

LABELS = ["=1+1", "+x", "-5", "@a", 'Größe, "groß"', "<b>"]
N_HOMES = 120
SETTINGS = {
    "survey": {"households": "homes.parquet", "persons": "people.parquet", "household_id": "id"},
    "reweight": {
        "controls": [
            {
                "table": "zones.csv",
                "zone": "zone",
                "level": "household",
                "total": "n",
                "columns": {"age": {"old": "is_old", "young": "not is_old"}},
            }
        ]
    },
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    ids = np.arange(N_HOMES)
    homes = pd.DataFrame({"id": ids, "is_old": ids % 2 == 0, "=kind": np.resize(LABELS, N_HOMES)})
    people = pd.DataFrame({"id": np.repeat(ids, 3), "sex": np.resize([2, 2, 1], 3 * N_HOMES)})
    people["age"] = np.where(people["id"] % 2, 5, 85)
    host, zones = Host(tmp_path_factory.mktemp("export") / "host"), "zone,n,old,young\n{}"
    host.build(
        SETTINGS, homes=homes, people=people, zones=zones.format("01,200,100,100\n02,400,100,300\n")
    )
    host.build(SETTINGS, zones=zones.format("01,300,240,60\n02,400,100,340\n03,10,5,5\n"))
    return host


def test_any_kept_run_is_exported_whole(built):
    built.operation("export_run", run=1, folder="first")
    for mart in ("reweighted_persons", "fit_cells"):
        stored = built.query(f"from from_run('{mart}', 1) order by all")
        exported = built.query(f"from '{built.folder}/first/{mart}.parquet'")
        pd.testing.assert_frame_equal(exported, stored)


def test_a_spreadsheet_takes_text_as_text(built):
    built.operation(
        "export_run", format="csv", marts=["reweighted_households", "reweighted_convergence"]
    )
    path = built.folder / "export/reweighted_households.csv"
    homes = pd.read_csv(path, encoding="utf-8-sig", dtype=str)
    assert path.read_bytes().startswith(b"\xef\xbb\xbf") and len(homes) == 710
    assert set(homes["'=kind"]) == {"'=1+1", "'+x", "-5", "'@a", 'Größe, "groß"', "<b>"}
    assert set(homes["zone"]) == {"01", "02", "03"}
    assert (built.folder / "export/reweighted_convergence.csv").read_text().count("\n") == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"marts": "fit_cell"}, "Did you mean 'fit_cells'"),
        ({"format": "csv", "age": "age"}, "`age` has no effect"),
        ({"format": "covasim"}, "Which of '1', '2' in column 'sex'"),
        ({"format": "covasim", "female": 2, "age": "zone", "sex": "zone"}, "knows two sexes"),
        ({"format": "populationsim", "persons": {"columns": ["agee"]}}, "Did you mean 'age'"),
        (
            {"format": "populationsim", "population": "simulated"},
            "has the populations 'reweighted'",
        ),
    ],
)
def test_mistakes_write_nothing(built, options, message):
    with pytest.raises(DbtFailed, match=message):
        built.operation("export_run", folder="nothing", **options)
    assert not (built.folder / "nothing").exists()


@pytest.fixture(scope="module")
def for_covasim(built):
    built.operation("export_run", format="covasim", female=2)
    return [pd.read_csv(built.folder / f"export/{name}.csv") for name in ("people", "layers")]


def test_covasims_people_have_their_ages_sexes_and_households(built, for_covasim):
    people, layers = for_covasim
    persons = built.query("from reweighted_persons order by person_id")
    assert people["uid"].tolist() == list(range(len(persons)))
    assert (people["age"] == persons["age"]).all() and (
        people["female"] == (persons["sex"] == 2)
    ).all()
    homes = persons["household_id"].to_numpy()
    assert (
        len(layers.drop_duplicates()) == 3 * 710
        and (homes[layers["p1"]] == homes[layers["p2"]]).all()
    )


def test_the_manuals_recipe_gives_covasim_outcomes_by_age(built, for_covasim, monkeypatch):
    pytest.importorskip("covasim", "4", reason="Covasim 4 is optional and absent")
    monkeypatch.chdir(built.folder)
    [recipe], names = code_blocks(PACKAGE / "docs/export.md", "python"), {}
    exec(recipe.replace("pop_infected=50", "pop_infected=600"), names)
    agents, people = names["sim"].people, for_covasim[0]
    assert (agents.age.raw[: len(people)].astype(int) == people["age"]).all()
    assert (agents.female.raw[: len(people)] == people["female"]).all()
    deaths = pd.Series(np.asarray(agents.dead)).groupby(people["age"]).sum()
    assert deaths[5] == 0 and deaths[85] > 15


def square(code, west):
    ring = [[west, 0], [west + 1, 0], [west + 1, 1], [west, 1], [west, 0]]
    geometry = {"type": "Polygon", "coordinates": [ring]}
    return {"type": "Feature", "properties": {"GEOID": code}, "geometry": geometry}


@pytest.fixture(scope="module")
def page(built):
    features = [square(1, 0), square(2, 1), square("<script>", 2)]
    features.append(square(3, 3) | {"geometry": None})
    (built.folder / "zones.geojson").write_text(json.dumps({"features": features}))
    outlines = {"file": "zones.geojson", "level": "zone", "zone": "geoid"}
    built.operation(
        "write_report",
        compare=1,
        outlines=outlines,
        maps=["age", "age >= 65", "is_old"],
        mosaics=[["sex", "age"]],
    )
    return (built.folder / "report.html").read_text()


def cells(page):
    return html.unescape(re.sub(r"(\s*<[^>]*>\s*)+", "|", page))


def test_maps_show_each_zones_value(page):
    text = cells(page)
    # Zone 02 has 400 households, and targets for 440.
    assert f"|1|0.00%|2|{40 / 840:.2%}|Error, reweighted|" in text
    assert re.search(
        r"\|1\|69\|2\|2[0-5][.\d]*\|age, reweighted persons\|1\|80.0%\|2\|2[0-5].\d%\|", text
    )
    assert re.search(r"\|1\|80.0%\|2\|2[0-5].\d%\|is_old, reweighted households", text)
    assert "|1|4|2|6|Most copies of one household|" in text
    assert "These zones have no outline, and are not drawn: '03'" in text and "<script" not in page
    [errors, *_] = re.findall(r'<g id="zones">(.*?)</g>', page[page.index("<h2>Maps") :], re.S)
    assert re.findall(r"fill: (#\w+)", errors) == ["#fff5eb", "#7f2704", "#d9dee4"]


def test_two_runs_are_compared_by_zone_and_variable(page):
    text = cells(page)
    assert "|zone|Run 1|Run 2|Change|01|600|900|300|03|0|30|30|02|1,200|1,200|0|" in text
    assert "|1|+50.0%|2|+0.0%|" in text
    assert "|01|age|5|50|20|-30|01|age|85|50|80|30|" in text


def test_outlines_that_fit_no_zone_are_refused(built):
    built.write(
        shapes='zone,wkt\nx,"POLYGON ((0 0, 1 0, 1 1, 0 0))"\n', points="zone,wkt\n01,POINT (0 0)\n"
    )
    for table, message in (
        ("shapes", "such as '01', '02', '03', has an outline"),
        ("points", "no polygon: '01'"),
    ):
        with pytest.raises(DbtFailed, match=message):
            built.operation(
                "write_report", outlines={"table": f"{table}.csv", "level": "zone", "column": "wkt"}
            )
