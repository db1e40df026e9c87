"""Run a solver on a thread of ours, while the caller watches the clock and takes Ctrl-C.

That also keeps HiGHS apart from the user's own calls: it has one pool of workers for each calling
thread, whose size is fixed by the first solve and which a forked child inherits without them.
"""

import math
import os
import queue
import threading
import time
from collections.abc import Callable

from mcsopt.lp.backends.protocol import Answer

# A solver gets this long to come back, after its limit and again after it is told to stop.
_GRACE_SECONDS = 0.2
# On Windows only a wait that ends lets Ctrl-C through.
_POLL_SECONDS = 0.1


class _Call:
    def __init__(self, solve: Callable[[], Answer]) -> None:
        self.solve = solve
        self.outcome: queue.SimpleQueue[Answer | BaseException] = queue.SimpleQueue()

    def wait(self, seconds: float) -> Answer | BaseException | None:
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            try:
                return self.outcome.get(timeout=min(left, _POLL_SECONDS))
            except queue.Empty:
                pass
        return None


# The inboxes of the threads that have nothing to do. A new thread costs more than a small LP.
_idle: list[queue.SimpleQueue[_Call]] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


def watched(
    solve: Callable[[], Answer], stop: Callable[[], object], time_limit: float | None
) -> Answer:
    """The answer of `solve`. A solver that heeds neither its limit nor `stop` is left behind."""
    call = _Call(solve)
    try:
        _free_inbox().put(call)
        outcome = call.wait(math.inf if time_limit is None else time_limit + _GRACE_SECONDS)
    except BaseException:
        stop()
        call.wait(_GRACE_SECONDS)
        raise
    if outcome is None:
        stop()
        outcome = call.wait(_GRACE_SECONDS)
    if isinstance(outcome, BaseException):
        raise outcome
    return outcome or Answer("unknown")


def _free_inbox() -> queue.SimpleQueue[_Call]:
    try:
        return _idle.pop()
    except IndexError:
        inbox: queue.SimpleQueue[_Call] = queue.SimpleQueue()
        threading.Thread(target=_serve, args=[inbox], name="mcsopt-lp", daemon=True).start()
        return inbox


def _serve(inbox: queue.SimpleQueue[_Call]) -> None:
    while True:
        _answer(inbox.get(), inbox)


def _answer(call: _Call, inbox: queue.SimpleQueue[_Call]) -> None:
    outcome: Answer | BaseException
    try:
        outcome = call.solve()
    except BaseException as error:
        outcome = error
    _idle.append(inbox)
    call.outcome.put(outcome)
