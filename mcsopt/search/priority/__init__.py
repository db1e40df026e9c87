"""Anneal the priorities of a best-fit pass."""
