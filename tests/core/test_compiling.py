"""Compiled loops are kept between processes where they can be, and never outlive their source."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import popsmith

STEP = """
from popsmith.core.compiling import subroutine

@subroutine
def step(value):
    return value + {increment}
"""
LOOP = """
import json, sys
import numpy as np
from popsmith.core.compiling import compiled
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
if sys.argv[1:]:
    found["of_another_type"] = int(last_place(np.array([True]), rng)[0])
print(json.dumps(found))
"""


@pytest.fixture
def run_loop(tmp_path):
    def run(*arguments, **variables):
        environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | variables
        environment["PYTHONPATH"] = str(Path(popsmith.__file__).parents[1])
        command = [sys.executable, "-B", tmp_path / "loop.py", *arguments]
        return json.loads(subprocess.check_output(command, env=environment))

    (tmp_path / "loop.py").write_text(LOOP)
    (tmp_path / "step.py").write_text(STEP.format(increment=10))
    return run


def test_a_loop_is_loaded_from_the_cache_until_its_subroutine_changes(tmp_path, run_loop):
    first = run_loop()
    assert first == {"place": 11, "error": "all zero", "compiled": True}
    assert run_loop("also compile") == first | {"compiled": False, "of_another_type": 10}
    (tmp_path / "step.py").write_text(STEP.format(increment=20))
    assert run_loop() == first | {"place": 21}


def test_a_loop_compiles_where_nothing_can_be_written(tmp_path, run_loop):
    # Permissions would not stop root, but nobody can make a folder inside a file.
    blocked = tmp_path / "__pycache__"
    blocked.touch()
    found = run_loop(HOME=str(blocked / "home"), XDG_CACHE_HOME=str(blocked / "cache"))
    assert found == {"place": 11, "error": "all zero", "compiled": True}
    assert not list(tmp_path.rglob("*.nbi"))


def test_the_plugin_leaves_its_host_as_it_was():
    script = """
import gc, duckdb
from dbt_common.clients.jinja import template_cache
before = gc.get_threshold(), gc.get_freeze_count(), set(vars(template_cache))
from popsmith.plugin import Plugin
Plugin("popsmith", {}).configure_connection(duckdb.connect())
print(before == (gc.get_threshold(), gc.get_freeze_count(), set(vars(template_cache))))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "True\n"
