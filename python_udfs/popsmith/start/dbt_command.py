"""Finds the dbt of the environment that popsmith is installed in."""

import sys


def dbt_command(*arguments: str) -> list[str]:
    # -P keeps a file of the project from standing in for a module.
    return [sys.executable, "-P", "-c", "from dbt.cli.main import cli; cli()", *arguments]
