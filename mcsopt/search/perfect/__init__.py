"""Depth-first search for a packing without waste."""
