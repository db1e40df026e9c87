"""Refute heights with a SAT solver, and keep its proof for the check to replay."""
