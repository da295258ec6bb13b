"""Experiments on a cohort: what all kinds share, and a folder for each kind."""
