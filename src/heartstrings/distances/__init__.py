"""Distances between strings or series, and the store that keeps them."""
