"""Readers of DNA and protein sequences."""
