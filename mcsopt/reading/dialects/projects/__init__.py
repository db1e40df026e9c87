"""Formats that state their own dependencies."""
