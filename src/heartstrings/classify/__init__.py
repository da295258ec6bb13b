"""Assigning subjects to groups, and judging how well that went."""
