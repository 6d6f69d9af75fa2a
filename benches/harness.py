"""What the benchmark families share. run.py says how to run one on a library of your own.

A speed is a ratio to a peer in the same run, on the same instance, with one thread each, from buffers in memory to
the answer. Each time is the median of at least three runs, and the objectives must agree. A family is a function in
a file of benches/families:

    import planbound
    from harness import Bench, cpp_peer, family

    @family
    def assignment(bench: Bench) -> None:
        lemon = cpp_peer("lemon_assignment", "solve")  # extern "C" double solve(size_t n, const double *cost)
        for n in bench.pick(full=[100, 1000], quick=[20]):
            cost = np.random.default_rng(n).random((n, n))
            bench.compare(f"uniform {n}", lambda: planbound.assignment_solve(cost), {"LEMON": lambda: lemon(n, cost)})
        bench.mean(at_least=2)
"""

import ctypes
import gc
import math
import os
import re
import statistics
import subprocess
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np

import planbound

ROOT = Path(__file__).resolve().parents[1]
T = TypeVar("T")


@dataclass(frozen=True)
class Timed(Generic[T]):
    """An answer and how long it took. A peer that reads its own clock returns its objective in one of these."""

    answer: T
    seconds: float


@dataclass(frozen=True)
class Comparison:
    """One instance's median times."""

    result: planbound.Result
    seconds: float
    peers: dict[str, float]
    ratio: float
    """The fastest peer's time over ours. NaN with no peers."""


def _once(call: Callable[[], Any]) -> Timed[Any]:
    started = time.perf_counter()
    answer = call()
    seconds = time.perf_counter() - started
    return answer if isinstance(answer, Timed) else Timed(answer, seconds)


def _show(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e15 else f"{value:.4g}"


class Bench:
    """Measures, prints and records one family."""

    def __init__(self, quick: bool = False, runs: int = 3, only: str = "", with_peers: bool = True) -> None:
        self.quick, self.runs, self.only, self.with_peers = quick, runs, only, with_peers
        self.rows: list[dict[str, Any]] = []
        self.figures: list[dict[str, Any]] = []
        self._ratios: list[float] = []

    def pick(self, full: T, quick: T) -> T:
        """Sizes or limits for the full run, or for the quick one."""
        return quick if self.quick else full

    def wants(self, instance: str) -> bool:
        """Whether --only lets this instance through. `compare` asks too; ask first to save making the instance."""
        return self.only in instance

    def _medians(self, calls: list[Callable[[], Any]]) -> list[Timed[Any]]:
        """Runs the calls in turn, so that all meet the same noise. A short one runs until it has had 0.2 s."""
        times: list[list[float]] = [[] for _ in calls]
        answers: list[Any] = [None] * len(calls)
        for turn in range(self.runs if self.runs < 3 else max(self.runs, 101)):
            for at, call in enumerate(calls):
                if turn < self.runs or sum(times[at]) < 0.2:
                    answers[at] = None
                    run = _once(call)
                    answers[at] = run.answer
                    times[at].append(run.seconds)
                    del run
        return [Timed(answer, statistics.median(each)) for answer, each in zip(answers, times, strict=True)]

    def time(self, call: Callable[[], T]) -> Timed[T]:
        """The last answer of a call, and its median time."""
        return self._medians([call])[0]

    def time_each(self, *calls: Callable[[], T]) -> list[Timed[T]]:
        """As `time`, for calls that are to be compared: they run in turn."""
        return self._medians(list(calls))

    def compare(
        self,
        instance: str,
        ours: Callable[[], planbound.Result],
        peers: Mapping[str, Callable[[], float | Timed[float]]],
        *,
        tolerance: float = 1e-9,
        own_clock: bool = False,
    ) -> Comparison | None:
        """Times us and each peer, which returns its objective. Gives None if --only leaves the instance out.

        Our result must be proven optimal, and the objectives must agree to the relative tolerance. With `own_clock`
        our time is `result.seconds`, which is the whole C call without Python's part: use it against a C++ peer.
        """
        if not self.wants(instance):
            return None

        def by_own_clock() -> Timed[planbound.Result]:
            result = ours()
            return Timed(result, result.seconds)

        peers = peers if self.with_peers else {}
        mine, *theirs = self._medians([by_own_clock if own_clock else ours, *peers.values()])
        result: planbound.Result = mine.answer
        if not result.optimal:
            raise AssertionError(f"{instance}: not proven optimal: {result}")
        for name, peer in zip(peers, theirs, strict=True):
            if not math.isclose(result.objective, peer.answer, rel_tol=tolerance, abs_tol=tolerance * 1e-3):
                raise AssertionError(f"{instance}: our objective is {result.objective}, but {name}'s is {peer.answer}")
        times = {name: peer.seconds for name, peer in zip(peers, theirs, strict=True)}
        ratio = min(times.values(), default=math.nan) / mine.seconds
        columns = {f"{name} s": seconds for name, seconds in {"planbound": mine.seconds, **times}.items()}
        if times:
            self._ratios.append(ratio)
            columns["ratio"] = ratio
        self.row(instance, **columns, objective=result.objective)
        return Comparison(result, mine.seconds, times, ratio)

    def row(self, instance: str, /, **columns: object) -> None:
        """Prints and records one line of a table. New columns get a new heading."""

        def line(first: str, cells: Mapping[str, str]) -> None:
            print(first.ljust(40), *(cell.rjust(max(12, len(name))) for name, cell in cells.items()), flush=True)

        if not self.rows or list(self.rows[-1]) != ["instance", *columns]:
            line("", {name: name for name in columns})
        line(instance, {name: _show(value) for name, value in columns.items()})
        self.rows.append({"instance": instance, **columns})

    def figure(
        self, name: str, value: float, unit: str = "", *, at_least: float | None = None, at_most: float | None = None
    ) -> None:
        """Prints and records a figure, beside its target if it has one. Only a full run meets or misses one."""
        limits = {"at least": at_least, "at most": at_most}
        target = " and ".join(f"{word} {limit:g}{unit}" for word, limit in limits.items() if limit is not None)
        text, met = f"{name}: {_show(float(value))}{unit}", None
        if target and (self.quick or self.only):
            text += f" (the full run's target is {target})"
        elif target:
            met = bool((at_least is None or value >= at_least) and (at_most is None or value <= at_most))
            text += f" (target {target}: {'met' if met else 'MISSED'})"
        print(text, flush=True)
        self.figures.append({"name": name, "value": float(value), "target": target, "met": met, "text": text})

    def mean(self, name: str = "", *, at_least: float | None = None, each_at_least: float | None = None) -> None:
        """The geometric mean of the ratios since the last mean; and the least of them, if that has a target."""
        ratios, self._ratios = self._ratios, []
        prefix = f"{name}, " if name else ""
        if ratios:
            self.figure(f"{prefix}geometric mean", statistics.geometric_mean(ratios), "x", at_least=at_least)
        if ratios and each_at_least is not None:
            self.figure(f"{prefix}least ratio", min(ratios), "x", at_least=each_at_least)


def family(function: Callable[[Bench], None]) -> Callable[[Bench], None]:
    """Marks a function as a family, for run.py to find."""
    return function


def data(name: str) -> Path | None:
    """A file or folder of the public data, which is in PLANBOUND_DATA or else ../shared/data. None if it is absent."""
    folder = Path(os.environ.get("PLANBOUND_DATA") or ROOT.parent / "shared" / "data")
    if not folder.exists():
        print(f"skipped: no public data for {name}")
        return None
    return folder / name


def peak_memory(call: Callable[[], T]) -> tuple[T, int]:
    """A call's answer, and the most bytes that the process held during it beyond those before it. Linux only."""

    def status(field: str) -> int:
        return 1024 * int(re.findall(rf"{field}:\s*(\d+) kB", Path("/proc/self/status").read_text())[0])

    gc.collect()
    # Freed memory that the allocator kept would be used again without being counted.
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    before = status("VmRSS")
    answer = call()
    return answer, status("VmHWM") - before


@cache
def _built(name: str) -> ctypes.CDLL:
    source, library = ROOT / "benches" / "peers" / f"{name}.cpp", ROOT / "build" / "peers" / f"{name}.so"
    newest = max(path.stat().st_mtime for path in [source, *source.parent.glob("*.h*")])
    if not library.exists() or library.stat().st_mtime < newest:
        print(f"building {source.name}", flush=True)
        library.parent.mkdir(parents=True, exist_ok=True)
        flags = ["-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-shared", "-fPIC", "-fno-semantic-interposition"]
        unpacked = ["-isystem", str(ROOT / ".tools" / "root" / "usr" / "include")]
        subprocess.run([os.environ.get("CXX", "c++"), *flags, *unpacked, source, "-o", library], check=True)
    return ctypes.CDLL(str(library))


def cpp_peer(name: str, function: str) -> Callable[..., float]:
    """An `extern "C"` function of benches/peers/NAME.cpp that returns a double. The file is built when it has changed.

    An int is passed as an int64_t or size_t, a float as a double, None as NULL, and a contiguous array as a pointer.
    """
    entry = getattr(_built(name), function)
    entry.restype = ctypes.c_double

    def convert(argument: Any) -> Any:
        if isinstance(argument, np.ndarray):
            if not argument.flags.c_contiguous:
                raise ValueError(f"{function} was given an array that is not contiguous")
            return ctypes.c_void_p(argument.ctypes.data)
        if isinstance(argument, int | np.integer):
            return ctypes.c_int64(int(argument))
        return ctypes.c_double(argument) if isinstance(argument, float) else argument

    return lambda *arguments: float(entry(*map(convert, arguments)))
