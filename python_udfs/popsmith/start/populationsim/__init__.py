"""Translates a PopulationSim set-up into popsmith's settings."""
