"""Run a solver on a thread of ours, while the caller watches the clock and takes Ctrl-C.

That also keeps HiGHS apart from the user's own calls: it has one pool of workers for each calling
thread, whose size is fixed by the first solve and which a forked child inherits without them.
"""

import contextlib
import os
import queue
import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from mcsopt.lp.backends.protocol import Answer
from mcsopt.support.clock import Deadline

# A solver gets this long to come back, after its limit and again after it is told to stop.
_GRACE_SECONDS = 0.2
# On Windows only a wait that ends lets Ctrl-C through.
_POLL_SECONDS = 0.1
_Value = TypeVar("_Value")


class _Call(Generic[_Value]):
    def __init__(self, solve: Callable[[], _Value]) -> None:
        self.solve = solve
        self.outcome: queue.SimpleQueue[_Value | BaseException] = queue.SimpleQueue()

    def wait(self, deadline: Deadline) -> _Value | BaseException | None:
        while (left := deadline.remaining()) > 0:
            with contextlib.suppress(queue.Empty):
                return self.outcome.get(timeout=min(left, _POLL_SECONDS))
        return None


# The inboxes of the threads that have nothing to do. A new thread costs more than a small LP.
_idle: list[queue.SimpleQueue[_Call[Any]]] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


def watched(
    solve: Callable[[], Answer], stop: Callable[[], object], time_limit: float | None
) -> Answer:
    limit = None if time_limit is None else time_limit + _GRACE_SECONDS
    return watched_until(solve, stop, Deadline(limit)) or Answer("unknown")


def watched_until(
    solve: Callable[[], _Value], stop: Callable[[], object], deadline: Deadline
) -> _Value | None:
    """None if the solver heeds neither the deadline nor `stop`. It is then left behind."""
    call = _Call(solve)
    try:
        _free_inbox().put(call)
        outcome = call.wait(deadline)
    except BaseException:
        stop()
        call.wait(Deadline(_GRACE_SECONDS))
        raise
    if outcome is None:
        stop()
        outcome = call.wait(Deadline(_GRACE_SECONDS))
    if isinstance(outcome, BaseException):
        raise outcome
    return outcome


def _free_inbox() -> queue.SimpleQueue[_Call[Any]]:
    try:
        return _idle.pop()
    except IndexError:
        inbox: queue.SimpleQueue[_Call[Any]] = queue.SimpleQueue()
        threading.Thread(target=_serve, args=[inbox], name="mcsopt-solver", daemon=True).start()
        return inbox


def _serve(inbox: queue.SimpleQueue[_Call[Any]]) -> None:
    while True:
        _answer(inbox.get(), inbox)


def _answer(call: _Call[Any], inbox: queue.SimpleQueue[_Call[Any]]) -> None:
    try:
        outcome = call.solve()
    except BaseException as error:
        outcome = error
    _idle.append(inbox)
    call.outcome.put(outcome)
