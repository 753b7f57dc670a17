"""Turns checked settings into plans: plain data, with names resolved, that macros render as SQL."""
