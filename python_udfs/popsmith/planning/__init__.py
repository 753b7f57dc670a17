"""Turns checked settings into plans: plain data, with names resolved, that macros render as SQL."""

from typing import Any

Plan = dict[str, Any]  # as it goes to the macros, through JSON
