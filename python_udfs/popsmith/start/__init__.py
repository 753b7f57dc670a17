"""Starts a project: on example files, or from a PopulationSim set-up."""
