import gc
import signal

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# Numba and Hypothesis make so many objects that the default threshold is reached all the time.
gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    """CP-SAT with its default settings, as in some tests, leaves SIGINT to kill the process."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
