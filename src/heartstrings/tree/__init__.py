"""Neighbour-joining trees."""
