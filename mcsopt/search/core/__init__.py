"""Search the big items, and fill the holes with the small ones."""
