"""The one way in: files, tables, labels, conditions, the survey and its controls."""
