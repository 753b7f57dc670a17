"""Names that several subjects share."""

HOUSEHOLD, PERSON = "household", "person"
POPULATIONS = ("reweighted", "simulated", "assembled")
