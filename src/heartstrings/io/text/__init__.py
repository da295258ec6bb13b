"""Bytes become text, rows, cells and numbers."""
