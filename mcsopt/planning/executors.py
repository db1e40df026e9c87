"""Where a batch runs: on local processes, or on a Dask cluster."""

import contextlib
import logging
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any

from mcsopt.support.errors import InputError, McsoptError

_CONNECT_SECONDS = 10
# They print a traceback for each connection that breaks.
_DASK_LOGS = ("distributed", "distributed.client", "tornado.application", "asyncio")


class SchedulerLost(McsoptError):
    """The runs that were handed to it will never end."""


class LocalProcesses(ThreadPoolExecutor):
    """Each thread feeds a process of its own.

    Unlike in a ProcessPoolExecutor, a process that is killed fails its own task and no other, and
    the calling script needs no `if __name__ == "__main__"`.
    """

    def __init__(self, workers: int) -> None:
        super().__init__(workers)
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()
        self._killed = False

    def submit(self, fn: Callable[..., object], /, *args: object, **kwargs: object) -> Future[Any]:
        return super().submit(self._call, (fn, args, kwargs))

    def kill(self) -> None:
        """End the processes without waiting for their tasks."""
        with self._lock:
            self._killed = True
            for process in self._processes.values():
                process.kill()
        self.shutdown(cancel_futures=True)
        for process in self._processes.values():
            _close(process)

    def _call(self, task: object) -> object:
        message, process = pickle.dumps(task), self._own_process()
        assert process.stdin and process.stdout
        try:
            pickle.dump(message, process.stdin)
            process.stdin.flush()
            succeeded, answer = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            status = _close(process)
            cause = f"signal {-status}" if status < 0 else f"status {status}"
            raise McsoptError(f"the worker process ended with {cause}; out of memory?") from None
        if not succeeded:
            raise McsoptError(answer)
        return answer

    def _own_process(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._killed:
                raise McsoptError("the batch was stopped")
            process = self._processes.get(threading.get_ident())
            if process is None or process.poll() is not None:
                process = self._processes[threading.get_ident()] = subprocess.Popen(
                    [sys.executable, "-P", "-m", "mcsopt.planning.worker"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                    # Ctrl-C is for the parent, which saves the table.
                    start_new_session=True,
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                )
            return process


def _close(process: subprocess.Popen[bytes]) -> int:
    for pipe in (process.stdin, process.stdout):
        with contextlib.suppress(OSError):
            if pipe:
                pipe.close()
    return process.wait()


@contextlib.contextmanager
def on_dask(address: str) -> Iterator[Executor]:
    """An executor on a running Dask scheduler, whose workers have mcsopt installed."""
    try:
        from distributed import Client
    except ImportError:
        raise McsoptError("--scheduler needs Dask; install mcsopt with its extra [dask]") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with contextlib.ExitStack() as stack:
        for log in map(logging.getLogger, _DASK_LOGS):
            stack.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL)
        stack.enter_context(client)
        yield client.get_executor(pure=False)


def scheduler_lost(executor: Executor) -> bool:
    """Whether this is a Dask executor that is cut off. Its futures do not all say so."""
    client = getattr(executor, "_client", None)
    return getattr(client, "status", None) in ("connecting", "closing", "closed")
