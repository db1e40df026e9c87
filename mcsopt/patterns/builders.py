"""Which builder makes plans from the LP under the rules in force."""

from collections.abc import Iterator
from importlib import import_module
from typing import Protocol

from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.problem.plan import Plan
from mcsopt.problem.rule_table import GUILLOTINE, RESOURCES, ROTATE
from mcsopt.support.clock import Deadline

# Each builder's module, and the rules that it honours.
_BUILDERS = {"bands.builder": (ROTATE, GUILLOTINE), "resources": (RESOURCES,)}


class Builder(Protocol):
    """A module that builds plans under some rules."""

    def suits(self, instance: Instance) -> bool:
        """Whether the LP is likely to beat a greedy pass, so that `auto` should try it."""

    def plans(self, instance: Instance, options: Options, deadline: Deadline) -> Iterator[Plan]:
        """A few plans. The first is quick, and comes even if the deadline has passed."""


def builder_for(instance: Instance) -> Builder | None:
    """None if no builder honours all the rules."""
    for name, honoured in _BUILDERS.items():
        if instance.rules.within(*honoured):
            return import_module(f"mcsopt.patterns.{name}")
    return None
