"""One-pass plans for items that may turn, and for guillotine cuts."""

from mcsopt.greedy.cutting.plans import cutting_plans, shelves_above

__all__ = ["cutting_plans", "shelves_above"]
