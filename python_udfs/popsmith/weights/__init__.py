"""Weights that make a survey fit the controls of nested zones."""
