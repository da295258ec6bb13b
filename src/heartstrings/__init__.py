"""Exact Lempel-Ziv distances between heartbeat recordings and between genomes."""

from heartstrings.api import complexity, distance, distance_matrix
from heartstrings.errors import InputError

__version__ = "0.1.0"
__all__ = ["InputError", "complexity", "distance", "distance_matrix"]
