"""Moves the excess of heaped values back to their neighbours."""
