"""One-pass algorithms."""
