"""Ruin and recreate on the tree of guillotine cuts."""
