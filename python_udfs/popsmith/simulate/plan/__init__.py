"""Turns the simulate settings into a pipeline of steps that SQL renders."""
