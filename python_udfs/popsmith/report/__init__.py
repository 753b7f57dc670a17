"""A self-contained HTML report on one run, drawn from aggregates."""
