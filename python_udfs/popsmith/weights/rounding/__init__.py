"""Whole weights from real ones: balanced rounding, a swap search, then shares within classes."""
