"""Copies of survey households that fit the controls, and calibrated weights."""
