"""The SQL functions of the simulate steps."""
