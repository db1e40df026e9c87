"""The scheme for rectangles (Theorem 4)."""

from mcsopt.aeptas.strips.stages import STRIP_STAGES, fill_strip

__all__ = ["STRIP_STAGES", "fill_strip"]
