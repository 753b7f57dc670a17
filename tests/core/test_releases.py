"""What a release promised still holds: its names exist, and its warehouses open."""

import io
import json
import os
import re
import subprocess
import sys
import tarfile
from dataclasses import dataclass
from pathlib import Path

import duckdb
import jinja2
import pytest
import yaml

from support.host import MARTS, PACKAGE, Host
from support.runs import PUBLISHED, statuses, zones_with
from support.town import csv, persons, settings, tables

RELEASES = {"0.2.1": "fb213e9", "0.3.0": "583cf33", "0.4.0": "9147406"}
SETTINGS = settings(
    survey={"persons": "persons.csv"},
    top={
        "simulate": {"structure": {"keep": ["sex", "age"]}},
        "assemble": {"people": {"table": "people.csv", "count": "n"}},
        "heaping": {"column": "age", "correct": False},
        "prepare": {"table": "households.csv", "key": "id", "rules": {}},
    },
)
FUNCTIONS = (
    f"select function_name, parameters from duckdb_functions() where schema_name = '{MARTS}'"
)
COLUMNS = f"""
    select table_name, column_name, data_type from duckdb_columns()
    where schema_name in ('{MARTS}', '{PUBLISHED}')
"""


@dataclass
class Upgrade:
    """A project that a release built twice, and the present code once more."""

    release: Path
    host: Host
    before: dict
    after: dict


def published_size(host):
    return host.value(f"select count(*) from {PUBLISHED}.reweighted_households")


def python_of(package):
    # Without compiling, which would take far longer than these few rows do.
    return os.environ | {"PYTHONPATH": str(package / "python_udfs"), "NUMBA_DISABLE_JIT": "1"}


def state(host):
    with duckdb.connect(host.database, read_only=True) as warehouse:

        def rows(sql):
            return warehouse.sql(sql).fetchall()

        kept = rows(f"select run_id, unnest(outputs).name from {MARTS}.runs where run_id <= 2")
        return {
            "manifest": json.loads((host.folder / "target" / "manifest.json").read_text()),
            "functions": dict(rows(FUNCTIONS)),
            "columns": set(rows(COLUMNS)),
            "runs": rows(f"select run_id, label, settings, inputs, outputs, fit from {MARTS}.runs"),
            "rows": {
                (run, mart): rows(f"from {MARTS}.from_run('{mart}', {run}) order by all")
                for run, mart in kept
            },
        }


# CI has time for one upgrade: that from the oldest release, which passes through every migration.
@pytest.fixture(
    scope="module",
    params=[
        pytest.param(name, marks=[pytest.mark.slow] * bool(age))
        for age, name in enumerate(RELEASES)
    ],
)
def upgrade(request, tmp_path_factory):
    archive = subprocess.run(
        ["git", "archive", RELEASES[request.param]], cwd=PACKAGE, capture_output=True
    )
    if archive.returncode:
        pytest.skip(f"this copy lacks the git history of release {request.param}")
    release = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(release, filter="data")

    host = Host(tmp_path_factory.mktemp("upgrade") / "host")
    host.installs_functions = host.writes_artifacts = True
    host.add_node("models/.keep", "")
    host.configure(SETTINGS)
    host.write(**tables(persons=csv(persons().assign(age=40))), people="age,n\n30,4\n61,3\n")
    installed = host.folder / "dbt_packages" / "popsmith"
    installed.unlink()
    installed.symlink_to(release)
    dbt = [Path(sys.executable).with_name("dbt"), "build", "--quiet"]
    for label, households in (("first", 130), ("second", 140)):
        host.write(zones=zones_with(households))
        command = [*dbt, "--vars", f"popsmith_label: {label}"]
        subprocess.run(command, cwd=host.folder, env=python_of(release), check=True)
    before = state(host)

    installed.unlink()
    installed.symlink_to(PACKAGE)
    assert "second" in host.operation("list_runs").log
    assert len(host.select("{{ popsmith.from_run('reweighted_households', 'first') }}")) == 130
    host.build(SETTINGS, zones=zones_with(150))
    return Upgrade(release, host, before, state(host))


def signatures(package):
    """Each public macro's and generic test's arguments in order, with their defaults."""
    described = [*package.glob("macros/*/_*.yml"), package / "tests/generic/_generic.yml"]
    public = {
        macro["name"]
        for path in described
        if path.name != "_internal.yml"
        for macro in yaml.safe_load(path.read_text())["macros"]
    }
    found = {}
    for path in (*package.glob("macros/**/*.sql"), *package.glob("tests/generic/*.sql")):
        kind, head = re.search(
            r"{% (macro|test|materialization) (.*?)-?%}", path.read_text(), re.S
        ).groups()
        if (
            name := "test_" * (kind == "test") + path.stem
        ) in public and "internal" not in path.parts:
            [macro] = jinja2.Environment().parse(f"{{% macro {head} %}}{{% endmacro %}}").body
            defaults = ["required"] * (len(macro.args) - len(macro.defaults)) + macro.defaults
            found[name] = [(arg.name, own) for arg, own in zip(macro.args, defaults, strict=True)]
    assert set(found) == public
    return found


def selectors(manifest):
    disabled = (node for own in manifest["disabled"].values() for node in own)
    return {
        tuple(node["fqn"])
        for node in (*manifest["nodes"].values(), *disabled)
        if node["package_name"] == "popsmith"
    }


def setting_names(package):
    script = PACKAGE / "tests" / "support" / "released_settings.py"
    listed = subprocess.check_output([sys.executable, "-P", script], env=python_of(package))
    return set(json.loads(listed))


def project_vars(package):
    source = "".join(path.read_text() for path in package.glob("m*/**/*.sql"))
    return set(re.findall(r"var\('(\w+)'", source))


def test_every_released_name_still_exists(upgrade):
    before, after, present = upgrade.before, upgrade.after, signatures(PACKAGE)
    for name, arguments in signatures(upgrade.release).items():
        for old, new in zip(arguments, present[name][: len(arguments)], strict=True):
            assert new == old or old == (new[0], "required"), name
        assert all(default != "required" for _, default in present[name][len(arguments) :]), name
    for name, parameters in before["functions"].items():
        assert after["functions"][name][: len(parameters)] == parameters
    assert len(before["functions"]) > 30 and len(before["columns"]) > 150
    assert before["columns"] <= after["columns"]
    assert selectors(before["manifest"]) <= selectors(after["manifest"])
    assert project_vars(upgrade.release) <= project_vars(PACKAGE)
    released = setting_names(upgrade.release)
    assert "Project.reweight.method=ipu2" in released
    assert released - setting_names(PACKAGE) == set()


def test_a_released_warehouse_is_read_whole_and_built_on(upgrade):
    host, before, after = upgrade.host, upgrade.before, upgrade.after
    assert len(before["rows"]) > 30 and after["rows"] == before["rows"]
    assert sorted(after["runs"])[:2] == sorted(before["runs"])
    assert (statuses(host), published_size(host)) == (["passed"] * 3, 150)
    host.operation("publish_run", run="first")
    assert published_size(host) == 130
    host.operation("prune_runs", runs="second")
    assert host.value("select list(run_id) from runs where is_pruned").tolist() == [2]
