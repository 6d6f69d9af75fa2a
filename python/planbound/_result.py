"""What a solver returns, and which statuses become exceptions."""

import math
import re
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np

from ._arrays import Doubles, Indices, view
from ._native import ffi, lib, text


class _Named(IntEnum):
    def __str__(self) -> str:
        return self.name


class Status(_Named):
    """How a call ended. The library's other statuses are raised as exceptions."""

    OK = lib.PLANBOUND_OK
    INFEASIBLE = lib.PLANBOUND_INFEASIBLE
    UNBOUNDED = lib.PLANBOUND_UNBOUNDED
    STOPPED = lib.PLANBOUND_STOPPED


class Stop(_Named):
    """What ended a run."""

    FINISHED = lib.PLANBOUND_STOP_FINISHED
    TIME = lib.PLANBOUND_STOP_TIME
    WORK = lib.PLANBOUND_STOP_WORK
    GAP = lib.PLANBOUND_STOP_GAP
    CANCELLED = lib.PLANBOUND_STOP_CANCELLED


class UnsupportedError(ValueError):
    """The input is valid, but outside what this function solves."""


class TooLargeError(ValueError):
    """The input is past a documented limit of size or magnitude."""


_EXCEPTIONS: dict[int, type[Exception]] = {
    lib.PLANBOUND_INVALID_INPUT: ValueError,
    lib.PLANBOUND_UNSUPPORTED: UnsupportedError,
    lib.PLANBOUND_TOO_LARGE: TooLargeError,
    lib.PLANBOUND_OUT_OF_MEMORY: MemoryError,
    lib.PLANBOUND_IO_ERROR: OSError,
    lib.PLANBOUND_INTERNAL_ERROR: RuntimeError,
}


def raise_for(status: int, message: str) -> None:
    """Raises the exception that a status stands for, if any."""
    if status == lib.PLANBOUND_IO_ERROR and (code := re.search(r" \(os error (\d+)\)$", message)):
        # Given the code, OSError picks its subclass, such as FileNotFoundError. Only Windows reads the last argument.
        raise OSError(int(code[1]), message[: code.start()], None, int(code[1]))
    if status in _EXCEPTIONS:
        raise _EXCEPTIONS[status](message)


@dataclass(frozen=True)
class Conflict:
    """One of a set of bounds that cannot all hold."""

    group: int
    """Transport: the table. Flow: 0 for arcs, 1 for nodes. Assignment: 0 for rows, 1 for columns."""
    upper: bool
    """Whether it is the upper bound or the lower."""
    cell: int
    """The position in that group's buffer."""


class Result:
    """A solution with its proven bound, or why there is none. The arrays are read-only views of the library's."""

    status: Status
    stop: Stop
    optimal: bool
    """Whether it is proven: exactly for whole numbers, else to a gap of 1e-9."""
    message: str
    objective: float
    """NaN when there is no solution."""
    bound: float
    """No solution is better. Infinite when none was computed."""
    gap: float
    guarantee: float
    """The theorem's worst-case ratio to the optimum if this input meets its premises, else NaN."""
    seconds: float
    work: int
    indices: Indices
    """The solution, rows x width."""
    values: Doubles
    duals: Doubles
    conflicts: tuple[Conflict, ...]
    shortfall: float
    """By how much the conflicting bounds miss each other."""

    def __init__(self, owner: Any) -> None:
        """Wraps a result of the library's. To make one from your own solution, call `result_new`."""
        self._owner = owner
        self.message = text(owner.message)
        raise_for(owner.status, self.message)
        self.status, self.stop, self.optimal = Status(owner.status), Stop(owner.stop), bool(owner.optimal)
        self.objective, self.bound, self.gap, self.guarantee = owner.objective, owner.bound, owner.gap, owner.guarantee
        self.seconds, self.work, self.shortfall = owner.seconds, owner.work, owner.shortfall
        self.indices = view(owner, owner.indices, (owner.rows, owner.width), np.uint32)
        self.values = view(owner, owner.values, (owner.value_count,), np.float64)
        self.duals = view(owner, owner.duals, (owner.dual_count,), np.float64)
        conflicts = (owner.conflicts[at] for at in range(owner.conflict_count))
        self.conflicts = tuple(Conflict(each.group, bool(each.upper), each.cell) for each in conflicts)

    @property
    def ok(self) -> bool:
        """Whether there is a solution."""
        return self.status is Status.OK

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        if not self.ok:
            return f"<{type(self).__name__} {self.status.name}: {self.message}>"
        if math.isnan(self.objective):
            return f"<{type(self).__name__} {self.indices.shape[0]} rows of indices, values {self.values}>"
        proof = "optimal" if self.optimal else f"bound {self.bound:.12g}, gap {self.gap:.3%}"
        return f"<{type(self).__name__} objective {self.objective:.12g}, {proof}>"

    def __getstate__(self) -> dict[str, Any]:
        """Everything but the library's pointer, so that a result can be sent to another process."""
        return {**self.__dict__, "_owner": None}


def own(pointer: Any) -> Any:
    """Frees a result of the library's once nothing refers to it."""
    return ffi.gc(pointer, lib.planbound_result_free)
