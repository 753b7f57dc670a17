"""Converted copies of files last no longer than they are needed."""

import subprocess
import sys
import tempfile

import pytest

from popsmith.core import scratch
from popsmith.inputs.files.convert import parquet_copy
from popsmith.inputs.files.source import Source
from support.host import PACKAGE
from support.town import HOUSEHOLDS, settings, tables

JOB = "from popsmith.core.scratch import new_file; new_file('.parquet').touch(); print(); input()"


@pytest.fixture
def copies(tmp_path, monkeypatch):
    scratch.discard_files()
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", None)
    yield lambda: list(tmp_path.glob(f"{scratch.PREFIX}*/*.parquet"))
    scratch.discard_files()


def test_a_build_removes_its_own_copies_and_a_killed_jobs_but_not_a_running_jobs(copies, host):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "cwd": PACKAGE / "python_udfs"}
    with subprocess.Popen([sys.executable, "-uc", JOB], **pipes) as job:
        job.stdout.readline()
        scratch.remove_abandoned_folders()
        assert len(copies()) == 1
        job.kill()
    wanted = settings(top={"files": {"households.csv": {"missing": ["?"]}}})
    host.build(
        wanted,
        "--select",
        "+stg_plan",
        "--indirect-selection",
        "empty",
        **tables(households=HOUSEHOLDS),
    )
    assert "popsmith_parquet_copy" in host.value("select plan from main_popsmith_work.stg_plan")
    assert copies() == []


def test_a_changed_file_replaces_its_copy(copies, tmp_path):
    survey = tmp_path / "survey.csv"
    for text in ("a,b\n1,2\n", "a,b\n1,2\n3,4\n"):
        survey.write_text(text)
        copy, _ = parquet_copy(Source(survey))
        assert copies() == [copy]
