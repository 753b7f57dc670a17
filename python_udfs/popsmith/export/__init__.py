"""Writes a kept run to files."""
