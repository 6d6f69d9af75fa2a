"""The one way into a solver: options, progress, Ctrl-C, and the result. cffi releases the GIL for the call."""

import threading
from collections.abc import Callable
from typing import Any, TypedDict

import numpy as np

from . import _arrays
from ._arrays import ArrayLike, count, doubles, pointer_to, real
from ._native import ffi, lib
from ._progress import Line, Progress
from ._result import Result, own

ALL_CORES: int = lib.PLANBOUND_ALL_CORES
"""As `threads`: one thread for each core."""


class Options(TypedDict, total=False):
    """The keyword arguments that every solver takes. Zero or None means the default."""

    maximize: bool
    threads: int | None
    """The most threads to use: 1 by default, or ALL_CORES."""
    seed: int | None
    time_limit: float | None
    """In seconds. Infinity runs to a proof, where the method has a way to one."""
    work_limit: int | None
    """A limit that is the same on every machine."""
    gap: float | None
    """Stop once the proven relative gap is this small."""
    start: Result | None
    """An earlier result, as a hint. It is ignored if it does not fit."""
    progress: bool | Callable[[Progress], bool | None] | None
    """True for a live line, or a function that is called about every 10 ms and returns True to cancel."""


_CALLBACK = dict(ffi.typeof("planbound_options").fields)["progress"].type


def _start(start: Result | None) -> Any:
    if start is None:
        return ffi.NULL
    if not isinstance(start, Result):
        raise ValueError("start must be a Result: wrap your own solution with result_new")
    # A result that came from another process has only its arrays.
    return start._owner or result_new(start.indices, start.values)._owner


def _callback(watcher: Callable[[Progress], bool | None] | None, raised: list[BaseException]) -> Any:
    """A C callback that cancels the solve when Python raises in it, as Ctrl-C does, and keeps the exception."""

    def relay(_user: Any, now: Any) -> bool:
        return watcher is not None and bool(watcher(Progress(now.objective, now.bound, now.seconds, now.work)))

    return ffi.callback(_CALLBACK, relay, error=1, onerror=lambda _type, error, _traceback: raised.append(error))


def run(name: str, *arguments: Any, options: Options) -> Any:
    """Calls `planbound_NAME(*arguments, options)`, and gives the C result, which frees itself."""
    for unknown in options.keys() - Options.__optional_keys__:
        raise TypeError(f"{name}() got an unexpected keyword argument {unknown!r}")
    given = ffi.new("planbound_options *")
    lib.planbound_options_init(given, ffi.sizeof("planbound_options"))
    given.maximize = bool(options.get("maximize"))
    given.threads = count("threads", options.get("threads") or 0, 32)
    given.seed = count("seed", options.get("seed") or 0)
    given.time_limit = real("time_limit", options.get("time_limit") or 0.0)
    given.work_limit = count("work_limit", options.get("work_limit") or 0)
    given.gap = real("gap", options.get("gap") or 0.0)
    # C holds these two by bare pointers, so each has a name here until the call returns.
    given.start = _hint = _start(options.get("start"))
    progress = options.get("progress")
    watcher = progress if callable(progress) else Line() if progress else None
    raised: list[BaseException] = []
    # Python handles signals only on its main thread, and only while Python code runs there.
    if watcher is not None or threading.current_thread() is threading.main_thread():
        given.progress = _relay = _callback(watcher, raised)

    buffers = [pointer_to(each) if each is None or isinstance(each, np.ndarray) else each for each in arguments]
    answer = own(getattr(lib, "planbound_" + name)(*buffers, given))
    if isinstance(watcher, Line):
        watcher.finish(Progress(answer.objective, answer.bound, answer.seconds, answer.work), answer.gap)
    if raised:
        raise raised.pop(0)
    return answer


def solve(name: str, *arguments: Any, options: Options) -> Result:
    """As `run`, with the result wrapped."""
    return Result(run(name, *arguments, options=options))


def estimate(name: str, *arguments: Any) -> Result:
    """Calls one of the closed formulas, which take no options."""
    return Result(own(getattr(lib, "planbound_" + name)(*arguments)))


def result_new(indices: ArrayLike = (), values: ArrayLike = ()) -> Result:
    """Wraps your own solution, laid out as the solver would return it, to serve as `start`.

    A flat list of indices is one row, as a tour is.
    """
    rows = _arrays.indices("indices", indices)
    rows = _arrays.indices("indices", rows[np.newaxis] if rows.ndim == 1 and rows.size else rows, (None, None))
    amounts = doubles("values", values, [None])
    return solve("result_new", *rows.shape, rows, len(amounts), amounts, options={})
