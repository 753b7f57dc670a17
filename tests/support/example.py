"""Builds a case of examples/public_data in a scratch copy."""

import shutil

import yaml

from support.host import PACKAGE, Host

EXAMPLE = PACKAGE / "examples" / "public_data"


def example_host(folder, shared, case):
    host = Host(folder / "host")
    variables = yaml.safe_load((EXAMPLE / "cases" / f"{case}.yml").read_text())
    if (EXAMPLE / "models" / case).is_dir():
        shutil.copytree(EXAMPLE / "models" / case, host.folder / "models")
        host.add_node("models/.keep", "")
    host.build(
        variables["popsmith"],
        "--vars",
        yaml.safe_dump({"popsmith_data_folder": str(shared / "data")}),
    )
    return host
