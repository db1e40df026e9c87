"""Ruin and recreate on a schedule."""
