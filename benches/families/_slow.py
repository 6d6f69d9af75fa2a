"""Keeps the slowest peers affordable."""

import time
from collections.abc import Callable

from harness import Timed

LONG = 3.0


def once_if_long(peer: Callable[[], float]) -> Callable[[], Timed[float]]:
    """A peer that is not run again once a run has taken LONG seconds: that run stands for the others."""
    last = Timed(0.0, 0.0)

    def timed() -> Timed[float]:
        nonlocal last
        if last.seconds < LONG:
            started = time.perf_counter()
            last = Timed(peer(), time.perf_counter() - started)
        return last

    return timed
