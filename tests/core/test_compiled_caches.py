"""Compiled loops and macros are kept between processes, and never outlive their source."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import jinja2
import numba
import pytest

import popsmith
from popsmith.compiling import QUICK_CACHE_RELEASES
from popsmith.templates import kept_template

STEP = """
from popsmith.compiling import subroutine

@subroutine
def step(value):
    return value + {increment}
"""
LOOP = """
import json, sys
import numpy as np
from popsmith.compiling import compiled
from step import step

@compiled
def last_place(values, rng):
    places = np.flatnonzero(values)
    if len(places) == 0:
        raise ValueError("all zero")
    return step(places[-1:]) + int(rng.random())

rng, found = np.random.default_rng(1), {}
found["place"] = int(last_place(np.array([1.0, 2.0, 0.0]), rng)[0])
try:
    last_place(np.zeros(2), rng)
except ValueError as error:
    found["error"] = str(error)
found["compiled"] = bool(last_place.stats.cache_misses)
found["loaded_scipy"] = "scipy.linalg" in sys.modules
if sys.argv[1:]:
    found["of_another_type"] = int(last_place(np.array([True]), rng)[0])
print(json.dumps(found))
"""


def test_a_loop_is_loaded_without_the_compiler_until_its_subroutine_changes(tmp_path):
    def run(*arguments):
        environment = os.environ | {
            "NUMBA_CACHE_DIR": str(tmp_path / "cache"),
            "PYTHONPATH": str(Path(popsmith.__file__).parents[1]),
        }
        command = [sys.executable, "-B", tmp_path / "loop.py", *arguments]
        return json.loads(subprocess.check_output(command, env=environment))

    (tmp_path / "loop.py").write_text(LOOP)
    (tmp_path / "step.py").write_text(STEP.format(increment=10))
    first = run()
    assert first == {"place": 11, "error": "all zero", "compiled": True, "loaded_scipy": True}
    assert run("also compile") == first | {
        "compiled": False,
        "loaded_scipy": numba.version_info.short not in QUICK_CACHE_RELEASES,
        "of_another_type": 10,
    }

    (tmp_path / "step.py").write_text(STEP.format(increment=20))
    assert run() == first | {"place": 21}


class CountingEnvironment(jinja2.Environment):
    compilations = 0

    def compile(self, *arguments, **options):
        self.compilations += 1
        return super().compile(*arguments, **options)


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    folder = tmp_path / "temporary"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def test_a_template_is_compiled_once_for_each_source_and_dialect(temporary):
    environment = CountingEnvironment()
    for source, dialect, text, compilations in [
        ("{{ x + 1 }}", "1", "3", 1),
        ("{{ x + 1 }}", "1", "3", 1),
        ("{{ x + 2 }}", "1", "4", 2),
        ("{{ x + 1 }}", "2", "3", 3),
        ("{{ x + 1 }}", "1", "3", 3),
    ]:
        assert kept_template(source, environment, dialect).render(x=2) == text
        assert environment.compilations == compilations


@pytest.mark.parametrize("bytes_left", [0, 20, 90])
def test_a_damaged_template_is_compiled_again(temporary, bytes_left):
    environment = jinja2.Environment()
    kept_template("{{ x + 1 }}", environment, "1")
    (kept,) = temporary.rglob("*.cache")
    kept.write_bytes(kept.read_bytes()[:bytes_left])
    assert kept_template("{{ x + 1 }}", environment, "1").render(x=2) == "3"


def test_templates_need_no_temporary_folder(temporary):
    temporary.rmdir()
    assert kept_template("{{ x + 1 }}", jinja2.Environment(), "1").render(x=2) == "3"


def test_only_the_packages_own_macros_are_kept(host, temporary):
    from dbt_common.clients.jinja import template_cache

    host.select("select 1")
    template_cache.clear()
    assert host.select("select {{ popsmith.exact_sum('2') }}").iloc[0, 0] == 2
    kept = b"".join(path.read_bytes() for path in temporary.rglob("*.cache"))
    assert b"dbt_macro__exact_sum" in kept
    assert b"dbt_macro__select_into" not in kept and b"dbt_macro__run_query" not in kept
