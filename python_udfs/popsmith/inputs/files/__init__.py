"""Readers for the files that DuckDB would refuse or misread."""
