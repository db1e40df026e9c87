"""A lower bound from the sets of jobs that can run at one moment. See models/antichains.md."""

from mcsopt.bounds.antichains.bound import antichain_bound, antichains_suit

__all__ = ["antichain_bound", "antichains_suit"]
