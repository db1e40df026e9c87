"""What a run does about a kernel that is not compiled yet.

The first plan and the check wait for it, while the clock stands still. What only improves a plan
has it compiled in other processes, and under a time limit goes without it if it comes too late.
"""

import contextlib
import logging
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import wait
from contextvars import ContextVar, copy_context
from dataclasses import dataclass, replace
from typing import ParamSpec, TypeVar

from mcsopt.support.clock import CLOCK, Deadline
from mcsopt.support.kernels.compilers import Compilers, Job

_Parameters = ParamSpec("_Parameters")
_Value = TypeVar("_Value")
_log = logging.getLogger("mcsopt")
# The rest of a time limit goes to whatever is ready by then.
_WAITING_SHARE = 0.5
_MOST_COMPILERS = 4
_UNANNOUNCED = threading.Lock()


class NotCompiled(BaseException):
    """Like Ctrl-C, this must pass the handlers that guard against a failing solver."""


@dataclass
class Run:
    compilers: Compilers
    patience: Deadline
    interprets: bool = True
    weakened: bool = False


_RUN: ContextVar[Run | None] = ContextVar("run", default=None)
_OPTIONAL = ContextVar("optional", default=False)


@contextlib.contextmanager
def run_within(time_limit: float | None, threads: int) -> Iterator[Run]:
    """A run inside another shares its processes and its patience.

    A limit of 0 means a fixed amount of work, so it waits for its kernels as no limit does.
    """
    outer = _RUN.get()
    patience = Deadline(_WAITING_SHARE * time_limit if time_limit else None)
    compilers = Compilers(min(threads, _MOST_COMPILERS))
    run = replace(outer, weakened=False) if outer else Run(compilers, patience)
    token = _RUN.set(run)
    try:
        yield run
    finally:
        _RUN.reset(token)
        compilers.close()
        if outer:
            outer.weakened |= run.weakened
    if run.weakened and not outer:
        _log.warning(
            "not all kernels were compiled within the time limit, so a better plan or bound is "
            "likely; run `mcsopt compile` once for full strength"
        )


def full_strength() -> contextlib.AbstractContextManager[Run]:
    """For runs that are compared: each waits for its kernels, whatever its time limit."""
    return run_within(None, 1)


@contextlib.contextmanager
def if_compiled() -> Iterator[None]:
    """Leave the block if it needs a kernel that is not ready in time."""
    token = _OPTIONAL.set(True)
    try:
        yield
    except NotCompiled:
        run = _RUN.get()
        assert run is not None
        run.weakened = True
    finally:
        _OPTIONAL.reset(token)


def compile_for(tasks: Iterable[Callable[[], object]], threads: int) -> None:
    """Run each task until it misses no kernel. One that waits for a kernel lets the next go on."""
    with run_within(None, threads) as run:
        run.patience, run.interprets = Deadline(0), False

        def is_held_up(task: Callable[[], object]) -> bool:
            run.weakened = False
            with if_compiled():
                task()
            return run.weakened

        while tasks := list(filter(is_held_up, tasks)):
            run.compilers.finish()


def may_interpret() -> bool:
    run = _RUN.get()
    return run is None or run.interprets


def in_this_run(function: Callable[_Parameters, _Value]) -> Callable[_Parameters, _Value]:
    """The function, for another thread to call as a part of the present run."""
    context = copy_context()
    return lambda *args, **kwargs: context.copy().run(function, *args, **kwargs)


def compile_elsewhere(*jobs: Job) -> None:
    """Raises NotCompiled when patience ends. After a return, a job may still be to do."""
    run = _RUN.get()
    if run is None or not _OPTIONAL.get() or not jobs:
        return
    try:
        compiling = [run.compilers.submit(job) for job in jobs]
    except OSError:  # No process can be started here.
        return
    announce()
    if run.patience.unlimited:
        CLOCK.pause()
        try:
            wait(compiling)
        finally:
            CLOCK.resume()
    elif wait(compiling, run.patience.remaining()).not_done:
        raise NotCompiled
    for each in compiling:
        each.result()


@contextlib.contextmanager
def compiling_here() -> Iterator[None]:
    """The kernels that this one calls are compiled along with it."""
    token = _OPTIONAL.set(False)
    try:
        yield
    finally:
        _OPTIONAL.reset(token)


def announce() -> None:
    if _UNANNOUNCED.acquire(blocking=False):
        _log.info("compiling kernels for this machine; later runs reuse them")
