"""Rows of numbers become RR intervals in whole ticks."""
