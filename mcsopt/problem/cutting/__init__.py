"""Cutting from stock: the order, its plan and its result."""
