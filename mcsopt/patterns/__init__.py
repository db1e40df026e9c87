"""Plans built from a configuration LP's solution: the `patterns` method, and a stage of `auto`."""

from mcsopt.patterns.builders import builder_for

__all__ = ["builder_for"]
