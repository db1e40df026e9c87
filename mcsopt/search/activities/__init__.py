"""The searches for jobs under rules."""
