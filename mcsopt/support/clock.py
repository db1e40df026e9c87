"""Time limits. The clock stands still while kernels compile, which happens once per install."""

import math
import time


class _Clock:
    def __init__(self) -> None:
        self._lost = 0.0
        self._depth = 0
        self._paused_at = 0.0

    @property
    def paused(self) -> bool:
        return self._depth > 0

    def now(self) -> float:
        return (self._paused_at if self._depth else time.monotonic()) - self._lost

    def pause(self) -> None:
        if self._depth == 0:
            self._paused_at = time.monotonic()
        self._depth += 1

    def resume(self) -> None:
        if self._depth == 1:
            self._lost += time.monotonic() - self._paused_at
        self._depth -= 1


CLOCK = _Clock()


class Deadline:
    """The moment at which a run should hand back what it has. None means never."""

    def __init__(self, seconds: float | None = None) -> None:
        self._began = CLOCK.now()
        self._seconds = math.inf if seconds is None else seconds

    @property
    def unlimited(self) -> bool:
        return self._seconds == math.inf

    def elapsed(self) -> float:
        return CLOCK.now() - self._began

    def remaining(self) -> float:
        """Seconds left: infinite without a limit, never negative."""
        return max(0.0, self._seconds - self.elapsed())

    def expired(self) -> bool:
        return self.remaining() == 0

    def share(self, fraction: float) -> "Deadline":
        """A deadline for one step, after a positive fraction of the time left."""
        return Deadline(self.remaining() * fraction)


class Stoppable(Deadline):
    """A deadline that another thread can bring forward to now."""

    def __init__(self, deadline: Deadline) -> None:
        super().__init__(deadline.remaining())
        self.stopped = False

    def remaining(self) -> float:
        return 0.0 if self.stopped else super().remaining()
