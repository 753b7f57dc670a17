"""The package as the root project, with its demo."""

import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

from demo.country import make_country
from demo.seeds import SEEDS_FOLDER, seed_files
from support.host import PACKAGE
from support.manual import code_blocks


def test_the_seeds_are_what_the_generator_writes():
    assert {path.name: path.read_text() for path in SEEDS_FOLDER.glob("*.csv")} == seed_files()


@pytest.mark.oldest
def test_the_demo_and_the_manuals_examples_build(tmp_path):
    ignored = shutil.ignore_patterns(".*", "target", "logs", "examples", "*.duckdb", "python_udfs")
    project = shutil.copytree(PACKAGE, tmp_path / "demo", ignore=ignored)
    for page in (project / "docs").glob("*.md"):
        for number, sql in enumerate(code_blocks(page, "sql")):
            (project / "models" / f"example_{page.stem}_{number}.sql").write_text(sql)
    subprocess.run(
        [Path(sys.executable).with_name("dbt"), "build", "-q", "--warn-error"],
        cwd=project,
        check=True,
    )

    truth = make_country()
    with duckdb.connect(project / "demo.duckdb", read_only=True) as warehouse:
        warehouse.execute("use main_popsmith")

        def value(sql):
            return warehouse.sql(sql).fetchall()[0][0]

        assert value("select count(*) from reweighted_households") == len(truth.households)
        assert value("select count(*) from reweighted_persons") == len(truth.persons)
        assert (
            value("select sum(absolute_error) from fit_cells where population = 'reweighted'") == 0
        )
        # Work status is not controlled, so only the survey can get it right.
        employed = value(
            "select avg((status is not distinct from 'employed')::int) from reweighted_persons"
        )
        assert employed == pytest.approx((truth.persons["status"] == "employed").mean(), abs=0.02)
        for population, place in (("reweighted", "school"), ("simulated", "work")):
            contacts = f"main_popsmith_work.demo_{population}_contacts"
            assert value(f"select count(*) from {contacts} where layer = '{place}'") > 1000
        assert value("select count(*) from diagnostics where step = 'assemble'") == 0
        assert value("select count(*) from assembled_households") == len(truth.households)
        assert value("select max(distance) from main_popsmith_work.demo_coresident_ages") < 0.15
        index = "select whipple from heaping_indices where source = '{}'"
        assert value(index.format("survey")) > 150
        assert value(index.format("survey_corrected")) == pytest.approx(100, abs=5)

        examples = value(
            "select list(table_name) from duckdb_tables() where table_name ^@ 'example_'"
        )
        assert len(examples) >= 8
        assert all(value(f"select count(*) from main_popsmith_work.{name}") for name in examples)
    report = (project / "report.html").read_text()
    assert all(text in report for text in ("meets every target", "<h2>Age gaps", "<h2>Contacts"))
    assert "<h2>Contacts by age" in report
