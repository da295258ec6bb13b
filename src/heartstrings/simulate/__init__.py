"""Seeded stand-ins for recordings and genomes."""
