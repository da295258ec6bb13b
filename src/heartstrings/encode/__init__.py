"""Recordings and sequences become strings."""
