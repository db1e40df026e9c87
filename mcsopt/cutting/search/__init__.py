"""Ruin and recreate on a few sheets at a time."""
