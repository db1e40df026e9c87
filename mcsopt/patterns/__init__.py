"""Plans built from a configuration LP's solution: the `patterns` method, and a stage of `auto`."""

from collections.abc import Iterator
from importlib import import_module
from typing import Protocol

from mcsopt.problem.instance import Instance
from mcsopt.problem.options import Options
from mcsopt.problem.plan import Plan
from mcsopt.support.clock import Deadline


class Builder(Protocol):
    """A module that builds plans under some rules."""

    def suits(self, instance: Instance) -> bool:
        """Whether the LP is likely to beat a greedy pass, so that `auto` should try it."""

    def plans(self, instance: Instance, options: Options, deadline: Deadline) -> Iterator[Plan]:
        """A few plans. The first is quick, and comes even if the deadline has passed."""


def builder_for(instance: Instance) -> Builder | None:
    """None under rules that a sliced plan cannot express."""
    rules = instance.rules
    if rules.releases is not None or rules.after is not None:
        return None
    name = "resources" if rules.resources else "bands.builder"
    return import_module(f"mcsopt.patterns.{name}")
