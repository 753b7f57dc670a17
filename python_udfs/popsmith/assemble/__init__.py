"""Households, school places and networks, from ages and counts."""
