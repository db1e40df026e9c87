"""The independent check of plans and bounds. It shares no code with the algorithms."""

from mcsopt.checks.verdict import Verdict, verify

__all__ = ["Verdict", "verify"]
