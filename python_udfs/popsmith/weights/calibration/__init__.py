"""Weighting methods that iterate until they meet every target, and say so when they do not."""
