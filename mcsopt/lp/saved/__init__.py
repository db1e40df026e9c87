"""Exported models, and their check without a solver."""

from mcsopt.lp.saved.folder import save_solved, verify_models

__all__ = ["save_solved", "verify_models"]
