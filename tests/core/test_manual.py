"""The manual's links work, and it names every setting. Other tests run its examples."""

import importlib
import pkgutil
import re

import pytest

import popsmith
from popsmith.core.settings import Settings
from support.host import PACKAGE

PAGES = [PACKAGE / "README.md", *sorted((PACKAGE / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_every_setting_is_documented():
    words = set(re.findall(r"\w+", " ".join(page.read_text() for page in PAGES)))
    for module in pkgutil.walk_packages(popsmith.__path__, "popsmith."):
        for definition in vars(importlib.import_module(module.name)).values():
            if isinstance(definition, type) and issubclass(definition, Settings):
                assert set(definition.model_fields) - words == set(), definition
