"""What a plan must obey besides keeping its items apart. `rule_table` declares the rules."""

from mcsopt.problem.rules.in_force import NO_RULES, NOT_FIXED, Resource, Rules

__all__ = ["NOT_FIXED", "NO_RULES", "Resource", "Rules"]
