"""`popsmith init`, on the example files and on PopulationSim's set-ups."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest
import yaml
from click.testing import CliRunner

from benchmarks.populationsim_peer import executable
from popsmith.cli import main
from popsmith.project import checked_settings
from support.host import PACKAGE
from support.populationsim import CONTROLS, SETTINGS, set_up


def popsmith(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def var_of(project):
    return yaml.safe_load((project / "dbt_project.yml").read_text())["vars"]["popsmith"]


def test_the_example_builds_calmly_and_nothing_is_overwritten(host, tmp_path):
    project = tmp_path / "new"
    assert popsmith("init", project).exit_code == 0
    assert (project / "dbt_packages/popsmith").resolve() == PACKAGE.resolve()
    shutil.copytree(project / "data", host.folder / "data")
    host.project = {"flags": yaml.safe_load((project / "dbt_project.yml").read_text())["flags"]}
    settings = var_of(project) | {"report": None}
    assert "did not publish" in host.build(settings, "--select", "+reweighted_persons").log
    host.build(settings, "--warn-error")
    zones = pd.read_csv(project / "data/zones.csv")
    assert host.value("select count(*) from reweighted_households") == zones["households"].sum()

    (project / "data/zones.csv").write_text("mine")
    (project / "dbt_project.yml").unlink()
    refused = popsmith("init", project)
    assert refused.exit_code == 1 and "Nothing was written" in refused.output
    assert (project / "data/zones.csv").read_text() == "mine"
    assert not (project / "dbt_project.yml").exists()


def test_a_project_is_linked_again_by_a_copy_where_links_are_forbidden(tmp_path, monkeypatch):
    def forbidden(*arguments, **options):
        raise OSError

    popsmith("init", tmp_path)
    monkeypatch.setattr(Path, "symlink_to", forbidden)
    for _ in range(2):
        assert popsmith("link", tmp_path).exit_code == 0
    installed = tmp_path / "dbt_packages/popsmith"
    assert not installed.is_symlink() and (installed / "models/marts/fit_cells.sql").is_file()
    (installed / ".copied_by_popsmith").unlink()
    assert "was not made by popsmith" in popsmith("link", tmp_path).output


def test_a_set_up_builds_with_populationsims_meaning(host, tmp_path):
    made = popsmith("init", tmp_path / "new", "--populationsim", set_up(tmp_path))
    assert "Ignored from PopulationSim's settings: USE_CVXPY, multiprocess." in made.output
    assert "the importance of not_young is lowered" in made.output
    host.adopt(tmp_path / "new", "population.duckdb")
    host.dbt("build", "--exclude", "popsmith.warehouse")
    homes, people = (
        pd.read_csv(tmp_path / "new/output" / name, dtype={"code": str})
        for name in ("homes.csv", "synthetic_persons.csv")
    )
    assert list(homes) == ["hid", "PUMA", "TAZ", "hh_id", "NP", "code"]
    assert list(people) == ["PUMA", "TAZ", "hid", "AGEP", "job"]
    assert host.query("select distinct job from reweighted_persons")["job"].dropna().tolist() == [
        "cook"
    ]
    # A missing age is not young. 38 such persons would take 18 couples, but the weights are scaled
    # to 10 each, and may grow to 15.
    assert homes.groupby(["hh_id", "code"]).size().to_dict() == {(1, "1.10"): 5, (2, "1.20"): 15}
    assert people.groupby("hid").size().to_dict() == homes.set_index("hid")["NP"].to_dict()


def test_all_that_cannot_be_carried_over_is_named_at_once(tmp_path):
    settings = SETTINGS.replace("x.csv}", "x.csv, expression_filename: e.csv}")
    settings += "absolute_lower_bound: 1\nmodels: [input_pre_processor, repop_balancing]\n"
    controls = (
        CONTROLS
        + "odd,TAZ,households,1,X,households.NP.map(f)\nfar,COUNTY,persons,1,Y,persons.A > 1\n"
    )
    refused = popsmith(
        "init", tmp_path / "new", "--populationsim", set_up(tmp_path, settings, controls)
    )
    for name in (
        "expression_filename",
        "absolute_lower_bound",
        "repop_balancing",
        "'odd'",
        "'COUNTY'",
    ):
        assert name in refused.output
    assert refused.exit_code == 1 and not (tmp_path / "new").exists()


def test_survey_weighting_keeps_its_absolute_bounds(tmp_path):
    settings = SETTINGS.replace("seed_geography: PUMA", "seed_geography: TAZ")
    settings += "absolute_upper_bound: 90\nabsolute_lower_bound: 2\nNO_INTEGERIZATION_EVER: true\n"
    popsmith("init", tmp_path / "new", "--populationsim", set_up(tmp_path, settings))
    var = var_of(tmp_path / "new")
    assert var["reweight"]["bounds"] == {"max_expansion": 1.5, "min": 2, "max": 90}
    assert checked_settings(var)["reweight"]["integerise"] == "none"


def test_every_control_of_the_calm_region_is_carried_over(tmp_path, shared):
    configs = shared / "data/populationsim/calm/configs"
    made = popsmith("init", tmp_path, "--populationsim", configs, "--data", shared / "data/oregon")
    assert "Missing, and needed for a build" in made.output and "seed_persons.csv" in made.output
    tables = checked_settings(var_of(tmp_path))["reweight"]["controls"]
    fields = [name for t in tables for group in t["columns"].values() for name in group]
    assert ["HHBASE", *fields] == pd.read_csv(configs / "controls.csv")["control_field"].tolist()


def weighted_error(folder, output):
    """Of the two synthetic files, by evaluating the set-up's own expressions."""
    crosswalk = pd.read_csv(folder / "data/geo_cross_walk.csv", comment="#")[["TAZ", "DISTRICT"]]
    tables = {
        unit: pd.read_csv(output / f"synthetic_{unit}.csv").merge(crosswalk)
        for unit in ("households", "persons")
    }
    files, error = {"TAZ": "taz", "TRACT": "tract", "DISTRICT": "region"}, {}
    for control in pd.read_csv(folder / "configs/controls.csv").itertuples():
        counted = eval(control.expression.replace("np.inf", "1e99"), dict(tables))
        achieved = counted.groupby(tables[control.seed_table][control.geography]).sum()
        targets = pd.read_csv(folder / f"data/{files[control.geography]}_controls.csv")
        missed = targets.set_index(control.geography)[control.control_field].sub(
            achieved, fill_value=0
        )
        error[control.target] = missed.abs().sum() * control.importance
    return error


@pytest.mark.slow
def test_beside_populationsim_on_its_own_test_folder(host, tmp_path, shared):
    folder = shutil.copytree(
        shared / "data/populationsim/test", tmp_path / "theirs", copy_function=shutil.copyfile
    )
    folder.chmod(0o755)
    settings = folder / "configs/settings.yaml"
    settings.write_text(settings.read_text().replace("EVER: True", "EVER: False"))
    (folder / "output").mkdir()
    command = [executable(), "-c", "configs", "-d", "data", "-o", "output"]
    subprocess.run(
        command, cwd=folder, check=True, capture_output=True, env=os.environ | {"PYTHONPATH": ""}
    )
    popsmith(
        "init", tmp_path / "ours", "--populationsim", folder / "configs", "--data", folder / "data"
    )
    host.adopt(tmp_path / "ours", "population.duckdb")
    host.dbt("build")

    outputs = (tmp_path / "ours/output", folder / "output")
    for name in ("synthetic_households.csv", "synthetic_persons.csv"):
        ours, theirs = (pd.read_csv(output / name) for output in outputs)
        assert list(ours) == list(theirs)
        assert ours["household_id"].nunique() == theirs["household_id"].nunique() == 1500
    ours, theirs = (weighted_error(folder, output) for output in outputs)
    print(ours, theirs)
    assert ours.pop("num_hh") == 0
    assert sum(ours.values()) < sum(theirs.values()) - theirs["num_hh"]


@pytest.mark.slow
def test_warming_compiles_every_loop(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert popsmith("warm").exit_code == 0
    source = "".join(path.read_text() for path in (PACKAGE / "python_udfs").rglob("*.py"))
    cached = " ".join(path.name for path in tmp_path.rglob("*.nbi"))
    loops = re.findall(r"^@compiled\ndef (\w+)", source, re.M)
    assert len(loops) > 15 and [name for name in loops if f".{name}_" not in cached] == []
