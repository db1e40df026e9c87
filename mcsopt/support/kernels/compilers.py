"""Processes that compile kernels into the cache.

Numba's threads share one lock and cannot be stopped. Processes run side by side, and can be killed.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from importlib import import_module
from typing import NamedTuple

_SERVE = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class Job(NamedTuple):
    module: str
    kernel: str
    signature: object


class Compilers:
    """The processes start with the first job. None outlives `close`, or this process."""

    def __init__(self, count: int) -> None:
        self._count, self._lock = count, threading.Lock()
        self._jobs: dict[Job, Future[None]] = {}
        self._processes: list[subprocess.Popen[bytes]] = []
        self._idle: queue.SimpleQueue[subprocess.Popen[bytes]] = queue.SimpleQueue()
        self._threads = ThreadPoolExecutor(count)

    def submit(self, job: Job) -> Future[None]:
        """The future ends when the job does, even if it failed. Only the cache tells which."""
        with self._lock:
            while len(self._processes) < self._count:
                self._processes.append(_start())
                self._idle.put(self._processes[-1])
            if job not in self._jobs:
                self._jobs[job] = self._threads.submit(self._hand_over, job)
            return self._jobs[job]

    def finish(self) -> None:
        for job in list(self._jobs.values()):
            job.result()

    def close(self) -> None:
        for process in self._processes:
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes:
            with contextlib.suppress(OSError), process:
                pass  # Leaving the block closes its pipes and waits for it.

    def _hand_over(self, job: Job) -> None:
        process = self._idle.get()
        assert process.stdin is not None and process.stdout is not None
        try:
            with contextlib.suppress(OSError):
                pickle.dump(job, process.stdin)
                process.stdin.flush()
            if not process.stdout.read(1) and process.wait() == -signal.SIGINT:
                raise KeyboardInterrupt  # It ends the wait in every thread, not only the main one.
        finally:
            self._idle.put(process)


def _start() -> subprocess.Popen[bytes]:
    command = [sys.executable, "-c", _SERVE, *map(str, sys.path)]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)


def serve() -> None:
    """Compile the jobs that arrive on standard input, and answer each with one byte."""
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    answers = os.dup(sys.stdout.fileno())
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Whatever a library prints is no answer.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    import_module("numba")

    def listen() -> None:
        try:
            while True:
                jobs.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)  # The parent is gone.

    threading.Thread(target=listen, daemon=True).start()
    while job := jobs.get():
        getattr(import_module(job.module), job.kernel).compile(job.signature)
        os.write(answers, b".")
