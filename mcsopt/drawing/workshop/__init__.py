"""The PDF that is taken to the saw."""
