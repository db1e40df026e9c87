"""The columns that state the rules of a queue."""
