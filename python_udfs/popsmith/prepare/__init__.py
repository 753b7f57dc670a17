"""Turns the rules for preparing a census sample into stages of SQL."""
