"""Runs dbt, and sends itself a signal right after the first SQL that matches a pattern.

Usage: python dying_dbt.py SIGNAL PATTERN DBT_ARGUMENTS...
"""

import os
import re
import signal
import sys

from dbt.adapters.duckdb.environments.local import DuckDBCursorWrapper
from dbt.cli.main import cli

signal_name, pattern, *arguments = sys.argv[1:]
execute = DuckDBCursorWrapper.execute


def execute_then_die(self, sql, bindings=None):
    result = execute(self, sql, bindings)
    if re.search(pattern, sql):
        DuckDBCursorWrapper.execute = execute
        os.kill(os.getpid(), getattr(signal, signal_name))
    return result


# A test runner may have started this process with interrupts ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
DuckDBCursorWrapper.execute = execute_then_die
cli(arguments)
