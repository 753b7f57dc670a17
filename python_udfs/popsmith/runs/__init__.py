"""The rules for judging, publishing and pruning runs."""
