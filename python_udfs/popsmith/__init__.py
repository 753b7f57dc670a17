"""The Python half of popsmith: settings checks and the solvers behind the dbt package's macros."""

__version__ = "0.4.1"
