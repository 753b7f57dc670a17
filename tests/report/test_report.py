"""The report, as a browser shows it."""

import os
import re
import shutil
import subprocess
from html.parser import HTMLParser

import pytest

from demo.country import make_country
from support.host import DbtFailed
from support.town import SIZES, csv, settings, tables

LABEL = '<img src=x onerror="document.body.remove()">$a$'


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.texts, self.headings = [], [], [], []
        self.feed(html)
        self.text = " ".join(" ".join(self.texts).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href", "xlink:href")]

    def handle_data(self, data):
        self.texts.append(data)
        if self.tags[-1:] == ["h2"] and data.strip():
            self.headings.append(data)


def in_browser(path, profile):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not installed")
    offline = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
    ]
    command = [
        chromium,
        "--headless",
        "--disable-gpu",
        "--no-first-run",
        *offline,
        f"--user-data-dir={profile}",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")
    return subprocess.run(
        [*command, "--dump-dom", path.as_uri()],
        capture_output=True,
        text=True,
        timeout=120,
        check=True,
    ).stdout


def test_a_report_with_misses_and_hostile_labels(host, tmp_path):
    country = make_country(60)
    persons = country.persons[["household", "age", "sex", "relation", "income"]]
    persons = persons.assign(relation=persons["relation"].replace("child", "<b>$x^$</b>"))
    wanted = settings(
        survey={"persons": "persons.csv", "household_id": "household", "weight": None},
        control={"columns": {LABEL: SIZES}},
        top={"report": {"title": LABEL}, "heaping": {"column": "age"}},
    )
    zones = 'zone,total,one,two,more\n"</td><script>",{0},400,300,290\n'
    host.build(
        wanted, households=csv(country.households), persons=csv(persons), zones=zones.format(1000)
    )
    small = (host.folder / "report.html").stat().st_size
    page = Page(in_browser(host.folder / "report.html", tmp_path / "profile"))

    assert (
        "misses its targets by over 1%" in page.text and "total absolute error of 10" in page.text
    )
    assert page.headings == [
        "Warnings",
        "Fit to the targets",
        "Weights",
        "Age and sex",
        "Age heaping",
        "Categories: survey against population",
        "Numbers: survey against population",
        "Provenance",
    ]
    assert all(label in page.text for label in (LABEL, "</td><script>", "<b>$x^$</b>"))
    assert not {"script", "img", "b"} & set(page.tags)
    assert all(re.match("#|data:", link) for link in page.links)

    host.build(wanted, zones=zones.format(200_000))
    assert (host.folder / "report.html").stat().st_size < 1.1 * small


def test_sections_appear_only_where_they_apply_and_any_run_can_be_reported(host):
    host.build(settings(), **tables())
    host.operation("write_report", path="out/first.html")
    page = Page((host.folder / "out/first.html").read_text())
    assert page.headings == [
        "Warnings",
        "Fit to the targets",
        "Weights",
        "Categories: survey against population",
        "Provenance",
    ]
    assert "meets every target" in page.text and "130 households" in page.text

    host.build(settings(survey={"weight": None}), "--exclude", "resource_type:test")
    host.operation("write_report", run=1)
    assert "survey has changed since this run" in (host.folder / "report.html").read_text()
    host.operation("write_report")
    assert "Do not use this run: it is untested" in (host.folder / "report.html").read_text()
    with pytest.raises(DbtFailed, match="names 'incme'.*Did you mean 'income'"):
        host.operation("write_report", continuous=["incme"])
