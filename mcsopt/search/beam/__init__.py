"""Beam search under a target height."""
