"""The manual's settings and shell commands, as one project. test_demo.py runs its SQL."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

from popsmith.assemble.settings import Households
from support.host import PACKAGE
from support.manual import code_blocks

DOCS = PACKAGE / "docs"


def manual_settings():
    """Every block that starts with `popsmith:`, and every list of controls."""
    pages = sorted(DOCS.glob("*.md"))
    blocks = [yaml.safe_load(block) for page in pages for block in code_blocks(page, "yaml")]
    settings = {name: own for block in blocks for name, own in block.get("popsmith", {}).items()}
    # The walk-through of simulating has a survey of its own, with the demo's columns.
    settings["survey"] = yaml.safe_load(code_blocks(DOCS / "inputs.md", "yaml")[0])["popsmith"][
        "survey"
    ]
    settings["reweight"]["controls"] = [c for block in blocks for c in block.get("controls", [])]
    return settings


@pytest.mark.slow
def test_the_settings_build_and_the_commands_run(host):
    settings = manual_settings()
    assert set(settings) == {"survey", "heaping", "reweight", "simulate", "assemble", "checks"}
    assert len(settings["reweight"]["controls"]) == 3
    host.configure(settings)
    host.write(
        people="region,sex,age,persons\nCoast,female,40,5\nCoast,male,9,2\n",
        sizes="region,size,households\nCoast,1,3\nCoast,2,2\n",
    )
    shutil.copytree(
        PACKAGE / "seeds", host.folder / "seeds", ignore=shutil.ignore_patterns("*.yml")
    )

    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for page in ("scheduling.md", "report.md"):
        (script,) = code_blocks(DOCS / page, "sh")
        subprocess.run(
            ["sh", "-ec", script], cwd=host.folder, env=os.environ | {"PATH": path}, check=True
        )

    homes = pd.read_parquet(host.folder / "reweighted_households.parquet")
    zones = pd.read_csv(PACKAGE / "seeds" / "demo_district_households.csv", index_col="district")
    assert homes["district"].value_counts().to_dict() == zones["households"].to_dict()
    # A label would keep every night's run from being pruned.
    assert host.value("select label is null from runs where is_published")
    assert "Synthetic population" in (host.folder / "reports" / "latest.html").read_text()
    (query,) = code_blocks(DOCS / "statistics.md", "text")
    assert len(host.query(query)) == len(zones)


def test_the_example_of_households_is_valid_and_every_option_is_explained():
    page = DOCS / "assemble.md"
    Households(**yaml.safe_load(code_blocks(page, "yaml")[1])["households"])
    assert [name for name in Households.model_fields if f"`{name}`" not in page.read_text()] == []


def test_the_readmes_settings(host):
    (host.folder / "data").mkdir()
    tables = {
        "households": "hh_id,size,weight\n1,1,5\n2,2,5\n",
        "persons": "hh_id,sex,age_band\n1,f,old\n2,f,young\n2,m,young\n",
        "zones": "zone,households,alone,shared\nnorth,7,3,4\n",
        "ages": "zone,sex,age_band,n\nnorth,f,old,3\nnorth,f,young,4\nnorth,m,young,4\n",
    }
    host.write(**{f"data/{name}": text for name, text in tables.items()})
    *_, block = code_blocks(PACKAGE / "README.md", "yaml")
    host.build(yaml.safe_load(block)["vars"]["popsmith"])
    assert host.value("select count(*) from reweighted_persons") == 11
