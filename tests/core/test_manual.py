"""The manual's links work, and it names every setting. Other tests run its examples."""

import importlib
import pkgutil
import re
from collections import defaultdict

import pytest
import yaml

import popsmith
from popsmith.core.settings import Settings
from popsmith.weights.plan import STRENGTH, _plan_iteration
from popsmith.weights.settings import Fitting
from support.host import PACKAGE

PAGES = [*PACKAGE.glob("*.md"), *sorted((PACKAGE / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def definitions():
    for module in pkgutil.walk_packages(popsmith.__path__, "popsmith."):
        for member in vars(importlib.import_module(module.name)).values():
            if isinstance(member, type) and issubclass(member, Settings):
                yield member


def test_every_setting_is_documented():
    words = set(re.findall(r"\w+", " ".join(page.read_text() for page in PAGES)))
    for definition in definitions():
        assert set(definition.model_fields) - words == set(), definition


def stated_defaults():
    """(name, value) for each row of a table with a Default column, where that is one literal."""
    for page in PAGES:
        for table in re.findall(r"^\|[^|]*\| Default \|.*\n((?:\|.*\n)+)", page.read_text(), re.M):
            for name, value in re.findall(
                r"^\| `(\w+)` \| (`[^`]+`|[\d.,]+|true|false) \|", table, re.M
            ):
                yield name, yaml.safe_load(value.strip("`").replace(",", ""))


def test_every_stated_default_is_real():
    real = defaultdict(list)
    for definition in definitions():
        for name, field in definition.model_fields.items():
            default = field.get_default(call_default_factory=True)
            real[name] += default if isinstance(default, list) else [default]
    for macro in PACKAGE.glob("macros/*/*.sql"):
        head = re.search(r"{% macro .*?%}", macro.read_text(), re.S)[0]
        for name, value in re.findall(r"(\w+)=('[^']*'|[\w.]+)", head):
            real[name].append(yaml.safe_load(value))
    # These depend on the method, so the plan fills them in.
    planned = _plan_iteration(Fitting.model_construct(method="ipu2"), []) | {"strength": STRENGTH}
    stated = list(stated_defaults())
    assert len(stated) > 30
    assert [(n, v) for n, v in stated if v not in real[n] and v != planned.get(n)] == []
