"""Draws each step's columns for a population, household by household."""
