"""One instance or answer for each value of a column, such as a material."""

import logging
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from mcsopt.support.clock import Deadline
from mcsopt.support.errors import InputError
from mcsopt.support.notebook import Drawn

if TYPE_CHECKING:
    from mcsopt.problem.cutting.stock import Stock

_Part = TypeVar("_Part")
_Other = TypeVar("_Other")
_log = logging.getLogger("mcsopt")
_SECONDS_AFTER_CTRL_C = 1


def group_name(values: Sequence[str]) -> str:
    """From a value for each column. Quotes keep two groups from getting one name."""
    if len(values) == 1:
        return values[0]
    return ", ".join(
        repr(value) if "," in value or value[:1] in ("'", '"') else value for value in values
    )


class Groups(dict[str, _Part], Drawn):
    """By value, in the order of first appearance."""

    unplanned: tuple[str, ...] = ()  # The groups that Ctrl-C left without an answer.
    spare_stock: "tuple[Stock, ...]" = ()  # For `cut`: the stock that serves none of the groups.

    def map(self, work: Callable[[_Part], _Other]) -> "Groups[_Other]":
        return Groups({value: work(part) for value, part in self.items()})

    def each(self, run: Callable[..., _Other], options: Mapping[str, object]) -> "Groups[_Other]":
        """Run every group with the whole time limit."""
        for name in ("start", "export_models"):
            if options.get(name) is not None:
                raise InputError(f"{name} is for one plan; solve the groups one by one")
        hurried = {**options, "time_limit": 0}
        return self.in_turn(lambda part, hurry: run(part, **(hurried if hurry else options)))

    def in_turn(self, run: Callable[[_Part, bool], _Other]) -> "Groups[_Other]":
        """After Ctrl-C, `run` is told to hurry. Groups that even so take long stay `unplanned`."""
        answers: Groups[_Other] = Groups()
        grace: Deadline | None = None
        for value, part in self.items():
            try:
                answers[value] = run(part, grace is not None)
            except InputError as error:
                raise InputError(f"group {value!r}: {error}") from None
            except KeyboardInterrupt:
                if not answers:
                    raise
                break
            if grace is None and getattr(answers[value], "interrupted", False):
                grace = Deadline(_SECONDS_AFTER_CTRL_C)
            if grace is not None and grace.expired():
                break
        answers.unplanned = tuple(value for value in self if value not in answers)
        if answers.unplanned:
            count, first = len(answers.unplanned), answers.unplanned[0]
            _log.warning("%d of %d groups have no plan, from %r on", count, len(self), first)
        return answers

    @property
    def interrupted(self) -> bool:
        stopped = (getattr(part, "interrupted", False) for part in self.values())
        return bool(self.unplanned) or any(stopped)

    def summary(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        parts: dict[str, Any] = self
        summary = {"groups": {value: part.summary() for value, part in parts.items()}}
        return summary | {"unplanned": list(self.unplanned)} if self.unplanned else summary

    def __str__(self) -> str:
        return "\n\n".join(f"{'group':<12} {value}\n{part}" for value, part in self.items())
