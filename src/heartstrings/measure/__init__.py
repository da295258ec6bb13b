"""Measures of one recording."""
