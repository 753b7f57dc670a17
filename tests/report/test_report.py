"""The report, as a browser shows it."""

import os
import re
import shutil
import subprocess
from html.parser import HTMLParser

import pytest

from demo.country import make_country
from support.host import DbtFailed
from support.town import SIZES, csv, persons, settings, tables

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
    members = country.persons[["household", "age", "sex", "relation", "income"]]
    members = members.assign(relation=members["relation"].replace("child", "<b>$x^$</b>"))
    wanted = settings(
        survey={"persons": "persons.csv", "household_id": "household", "weight": None},
        control={"columns": {LABEL: SIZES}},
        top={"report": {"title": LABEL}, "heaping": {"column": "age"}},
    )
    zones = 'zone,total,one,two,more\n"</td><script>",{0},400,300,290\n'
    host.build(
        wanted, households=csv(country.households), persons=csv(members), zones=zones.format(1000)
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
        "Inputs",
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
        "Inputs",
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
    with pytest.raises(DbtFailed, match="cannot be written to dbt_project.yml/report.html"):
        host.operation("write_report", path="dbt_project.yml/report.html")


def test_the_worst_zones_and_controls_come_first(host):
    # No survey household is huge, so those targets are missed whole and others overshoot.
    columns = {"size": SIZES | {"more": "size = 3", "huge": "size > 3"}}
    zones = "zone,total,one,two,more,huge\nA,100,40,40,18,2\nB,30,5,10,8,7\nC,9,3,3,3,0\n"
    host.build(settings(control={"columns": columns}, top={"report": {}}), **tables(zones=zones))
    text = Page((host.folder / "report.html").read_text()).text
    worst_zones, worst_controls = text.split("The worst zones")[1].split("The worst controls")
    rows = re.findall(r"reweighted zone (\w) 5 \d (\d+) (\d+)", worst_zones)
    assert rows == [("B", "14", "7"), ("A", "4", "2")]
    assert "Largest error reweighted size huge 3 2 9 7 " in worst_controls


def test_options_choose_what_is_drawn(host):
    members = persons().rename(columns={"sex": "kind"}).assign(years=lambda rows: rows["id"] * 6)
    host.build(settings(survey={"persons": "persons.csv"}), **tables(persons=csv(members)))

    def page(**options):
        host.operation("write_report", **options)
        return Page((host.folder / "report.html").read_text())

    usual = page()
    chosen = page(age="years", sex="kind", mosaics=[["kind", "member"]], continuous=["member"])
    assert "Age and sex" in set(chosen.headings) - set(usual.headings)
    assert "female" in chosen.text.split("Shares of all persons")[1].split("Categories:")[0]
    assert "member by kind" in chosen.text and "member by kind" not in usual.text
    numbers = [
        own.text.split("Numbers: survey against population")[-1].split("Inputs")[0]
        for own in (usual, chosen)
    ]
    assert ["member" in text for text in numbers] == [False, True]


def test_the_preparation_audit(host):
    rules = {"keep": {"<i>owners</i>": "tenure = 'own' or size = 1"}}
    wanted = {"prepare": {"table": "households.csv", "key": "id", "rules": rules}, "report": {}}
    host.build(wanted, **tables())
    page = Page((host.folder / "report.html").read_text())
    assert "Preparation" in page.headings and "i" not in page.tags
    assert re.search(r"Rows changed keep <i>owners</i> \D*4 ", page.text)
