"""The table of methods: the only place that knows them all."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from mcsopt.problem.rule_table import (
    AFTER,
    ALLOWED,
    FIXED,
    FRAMED,
    GUILLOTINE,
    RELEASES,
    RESOURCES,
    ROTATE,
    Rule,
)
from mcsopt.support.errors import InputError

if TYPE_CHECKING:
    from mcsopt.problem.instance import Instance
    from mcsopt.problem.options import Options
    from mcsopt.problem.result import Outcome
    from mcsopt.support.clock import Deadline

_BOTH = ("schedule", "pack")


class Method(NamedTuple):
    """`module` has `run(instance, options, deadline) -> Outcome`, and loads on first use.

    `rules` are those that it honours. It is never handed another.
    """

    module: str
    problems: tuple[str, ...] = _BOTH
    unequal_clusters: bool = False
    rules: tuple[Rule, ...] = ()

    def load(self) -> Callable[["Instance", "Options", "Deadline"], "Outcome"]:
        return import_module(self.module).run


_FOR_JOBS = (RESOURCES, RELEASES, AFTER, FIXED, ALLOWED)
METHODS = {
    "auto": Method("mcsopt.methods.auto", _BOTH, True, (ROTATE, GUILLOTINE, *_FOR_JOBS)),
    "list": Method("mcsopt.greedy.list_scheduling", ("schedule",), True, _FOR_JOBS),
    "skyline": Method("mcsopt.greedy.skyline", ("pack",), unequal_clusters=True),
    "patterns": Method("mcsopt.patterns.method", _BOTH, True, (ROTATE, GUILLOTINE, RESOURCES)),
    "nfdh": Method("mcsopt.greedy.nfdh", unequal_clusters=True),
    "steinberg": Method("mcsopt.classic.steinberg"),
    "multifit": Method("mcsopt.classic.multifit"),
    "fast": Method("mcsopt.methods.fast", ("schedule",)),
    "aeptas": Method("mcsopt.aeptas.method"),
    "two-approx": Method("mcsopt.aeptas.two_approx"),
    "exact": Method("mcsopt.methods.exact", _BOTH, True, (ROTATE, GUILLOTINE, *_FOR_JOBS)),
    "cp-sat": Method("mcsopt.methods.cp_sat", _BOTH, True, (ROTATE, GUILLOTINE, *_FOR_JOBS)),
}


def methods_for(instance: "Instance") -> list[str]:
    """The methods to try on this instance. `cp-sat` seldom ends, so it runs only when named."""
    return [name for name in _methods_that_take(instance) if name != "cp-sat"]


def _methods_that_take(instance: "Instance") -> list[str]:
    return [
        name
        for name, method in METHODS.items()
        if instance.words.problem in method.problems
        and (method.unequal_clusters or instance.equal_clusters)
        and instance.rules.within(*method.rules, *FRAMED)
    ]


def choose(name: str, instance: "Instance") -> Method:
    """The named method, or an error that says what to use instead."""
    usable = _methods_that_take(instance)
    if name in usable:
        return METHODS[name]
    words = instance.words
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"unknown method {name!r}; choose from {', '.join(usable)}")
    if words.problem not in METHODS[name].problems:
        raise InputError(f"method {name} cannot {words.problem}; choose from {', '.join(usable)}")
    if refused := instance.rules.without(*METHODS[name].rules, *FRAMED).in_force:
        first = min(refused, key=lambda rule: rule.keyword)
        raise InputError(
            f"method {name} does not take {first.words}; choose from {', '.join(usable)}"
        )
    raise InputError(f"method {name} needs {words.cluster}s of equal size; use method auto")
