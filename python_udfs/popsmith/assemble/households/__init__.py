"""Households that meet a census's tables. `solve` has the stages in order."""
