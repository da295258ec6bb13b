"""Figures and pages, drawn from finished tables."""
