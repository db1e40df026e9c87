"""Cutting from stock: a first plan, the covering LP with its dive, and a search."""
