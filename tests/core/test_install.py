"""A user's project outside the checkout, with both halves installed from git."""

import os
import shutil
import subprocess
import sys
import venv

import duckdb
import pytest
import yaml

from support.host import PACKAGE, DbtFailed, Host
from support.populationsim import set_up
from support.town import settings, tables


def run(*command, **options):
    ended = subprocess.run(command, capture_output=True, text=True, **options)
    assert ended.returncode == 0, ended.stdout[-3000:] + ended.stderr[-3000:]
    return ended.stdout


@pytest.mark.slow
def test_a_fresh_environment_runs_every_route(tmp_path):
    repository = tmp_path / "popsmith"
    for name in run("git", "ls-files", "-co", "--exclude-standard", cwd=PACKAGE).splitlines():
        if (PACKAGE / name).is_file():
            (repository / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(PACKAGE / name, repository / name)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init", "-b", "main"], ["add", "."], [*author, "commit", "-m", "Snapshot"]):
        run("git", *step, cwd=repository)

    # The environment has nothing else, so an undeclared dependency shows.
    venv.create(tmp_path / "env")
    scripts = tmp_path / "env" / "bin"
    pip = [sys.executable, "-m", "pip", "--python", scripts / "python", "install", "--no-compile"]
    run(*pip, "--constraint", PACKAGE / "constraints.txt", f"git+{repository.as_uri()}")

    host = Host(tmp_path / "host")
    (host.folder / "dbt_packages" / "popsmith").unlink()
    shutil.copytree(
        PACKAGE / "seeds", host.folder / "seeds", ignore=shutil.ignore_patterns("*.yml")
    )
    packages = {
        "packages": [{"git": repository.as_uri(), "revision": "main", "warn-unpinned": False}]
    }
    host.add_node("packages.yml", yaml.safe_dump(packages))
    # The host's own model may share a mart's name.
    host.add_node("models/runs.sql", "select 'mine' as owner")
    host.configure(
        yaml.safe_load((PACKAGE / "dbt_project.yml").read_text())["vars"]["popsmith_demo"]
    )
    for command in ("deps", "build"):
        # A new install has no compiled solvers, and the demo takes less time than compiling them.
        run(scripts / "dbt", command, cwd=host.folder, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})

    with duckdb.connect(host.database, read_only=True) as warehouse:
        assert warehouse.sql("from main.runs").fetchall() == [("mine",)]
        for population in ("reweighted", "simulated", "assembled"):
            count = warehouse.sql(
                f"select count(*) from main_popsmith_published.{population}_persons"
            )
            assert count.fetchall()[0][0] > 20_000
    assert (host.folder / "report.html").is_file()

    # The same environment starts projects with no checkout, as installed from git and from a wheel.
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", tmp_path / "wheel", repository)
    shutil.rmtree(repository)
    uncompiled = {"env": os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": ""}}
    starts = {"example": [], "translated": ["--populationsim", set_up(tmp_path)]}
    for name, options in starts.items():
        run(scripts / "popsmith", "init", tmp_path / name, *options, **uncompiled)
    for origin in ("git", "wheel"):
        if origin == "wheel":
            run(*pip, "--force-reinstall", "--no-deps", *(tmp_path / "wheel").glob("*.whl"))
        for name, size in (("example", 2340), ("translated", 20)):
            project = {"cwd": tmp_path / name, **uncompiled}
            for command in ["deps"] * (origin == "wheel") + ["build"]:
                run(scripts / "dbt", command, **project)
            run(scripts / "popsmith", "export", "--format", "csv", "--folder", origin, **project)
            homes = tmp_path / name / origin / "reweighted_households.csv"
            assert len(homes.read_text().splitlines()) == 1 + size


def test_halves_of_different_versions_are_refused(host, monkeypatch):
    monkeypatch.setattr("popsmith.plugin.__version__", "9.9.9")
    with pytest.raises(
        DbtFailed, match=r"dbt package is version .* Python package is version 9\.9\.9"
    ):
        host.build(settings(), **tables())
