"""The state of a running solve, and a live line that shows it."""

import math
import sys
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """What a progress function is given."""

    objective: float
    """Of the best solution so far. NaN while there is none."""
    bound: float
    """The best proven bound so far. Infinite while there is none."""
    seconds: float
    work: int

    @property
    def gap(self) -> float:
        """As in a result: relative, and at most 1."""
        if not (math.isfinite(self.objective) and math.isfinite(self.bound)):
            return 1.0
        distance = abs(self.objective - self.bound)
        return distance and min(1.0, distance / max(abs(self.objective), abs(self.bound)))


class Line:
    """Redraws one line on standard error, ten times a second."""

    def __init__(self) -> None:
        self._due = 0.1
        self._width = 0

    def __call__(self, now: Progress) -> None:
        if now.seconds >= self._due:
            self._due = now.seconds + 0.1
            self._draw(now, now.gap, "")

    def finish(self, last: Progress, gap: float) -> None:
        """Leaves the final state on the line."""
        self._draw(last, gap, "\n")

    def _draw(self, now: Progress, gap: float, end: str) -> None:
        objective, bound = (f"{value:.10g}" if math.isfinite(value) else "-" for value in (now.objective, now.bound))
        line = f"{now.seconds:6.1f} s  objective {objective}  bound {bound}  gap {gap:.3%}"
        print("\r" + line.ljust(self._width), end=end, file=sys.stderr, flush=True)
        self._width = len(line)
