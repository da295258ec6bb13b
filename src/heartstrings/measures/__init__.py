"""Measures of a single recording."""
