"""Glue items into pieces without waste, and search those."""
