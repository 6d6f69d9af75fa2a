"""Options, progress, Ctrl-C and the GIL."""

import math
import os
import re
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pytest

import planbound
from planbound import Progress, Status, Stop

HARD = np.random.default_rng(0).integers(0, 10**6, (60, 60, 60)).astype(float)
"""No solver proves this within the limits below."""


def test_options_reach_the_library() -> None:
    assert planbound.assignment_solve([[6, 2], [3, 1]], maximize=True, threads=planbound.ALL_CORES).objective == 7
    assert planbound.axial_solve(HARD, work_limit=10**6).stop is Stop.WORK
    assert planbound.axial_solve(HARD, time_limit=0.02).stop is Stop.TIME
    assert planbound.axial_solve(HARD, time_limit=60, gap=0.99).stop is Stop.GAP
    first, again, other = (planbound.axial_improve(HARD, seed=seed).indices.tolist() for seed in (1, 1, 2))
    assert first == again != other


def test_a_start_is_used() -> None:
    cold = planbound.assignment_solve(HARD.reshape(360, 600))
    assert planbound.assignment_solve(HARD.reshape(360, 600), start=cold).work < cold.work


@pytest.mark.parametrize("option", [{"seed": -1}, {"threads": 1.5}, {"time_limit": -1}, {"gap": "1"}, {"start": [0]}])
def test_bad_options(option: Any) -> None:
    with pytest.raises(ValueError, match=next(iter(option))):
        planbound.assignment_solve([[1]], **option)


def test_an_unknown_option_is_not_ignored() -> None:
    with pytest.raises(TypeError, match="maximise"):
        planbound.assignment_solve([[1]], maximise=True)  # type: ignore[call-arg]


def test_infeasible_is_a_result_that_says_why() -> None:
    result = planbound.assignment_solve([[4, math.inf, math.inf], [2, math.inf, math.inf], [1, 6, 3]])
    assert result.status is Status.INFEASIBLE and not result.ok and not result and math.isnan(result.objective)
    assert {(each.group, each.cell) for each in result.conflicts} == {(0, 0), (0, 1), (1, 0)}
    assert f"{result.status} {result.stop}" == "INFEASIBLE FINISHED"
    assert result.message and result.message in repr(result)


def test_a_progress_function_can_cancel() -> None:
    seen: list[Progress] = []

    def until_a_solution(now: Progress) -> bool:
        seen.append(now)
        return now.gap < 1

    result = planbound.axial_solve(HARD, time_limit=60, progress=until_a_solution)
    assert result.ok and result.stop is Stop.CANCELLED
    assert seen[-1].bound <= result.bound <= result.objective <= seen[-1].objective


def test_an_exception_in_a_progress_function_reaches_the_caller(capfd: pytest.CaptureFixture[str]) -> None:
    with pytest.raises(ZeroDivisionError):
        planbound.axial_solve(HARD, time_limit=60, progress=lambda now: now.work / 0 > 1)
    assert capfd.readouterr() == ("", "")


def test_the_live_line(capsys: pytest.CaptureFixture[str]) -> None:
    result = planbound.axial_solve(HARD, time_limit=1, progress=True)
    out, line = capsys.readouterr()
    assert out == "" and line.count("\r") > 1 and line.count("\n") == 1
    last = re.search(r"objective (\S+)  bound (\S+)  gap (\S+)% *\n", line)
    assert last and list(map(float, last.groups())) == pytest.approx(
        [result.objective, result.bound, 100 * result.gap], abs=1e-2
    )


def while_solving(action: Callable[[], object]) -> None:
    """Starts a solve that will not end by itself, and runs `action` on another thread once it is under way."""
    timer = threading.Timer(0.2, action)
    timer.start()
    try:
        planbound.axial_solve(HARD, time_limit=math.inf)
    finally:
        timer.join()


def test_ctrl_c_stops_a_long_solve(capfd: pytest.CaptureFixture[str]) -> None:
    # A process started in the background inherits SIGINT ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            while_solving(lambda: os.kill(os.getpid(), signal.SIGINT))
    finally:
        signal.signal(signal.SIGINT, before)
    assert capfd.readouterr() == ("", "")
    assert planbound.assignment_solve([[1]]).ok


def test_a_call_releases_the_gil() -> None:
    """Off the main thread a solve has no callback, so only a released GIL lets this thread see it under way."""
    with ThreadPoolExecutor() as pool:
        solve = pool.submit(planbound.axial_solve, HARD, time_limit=1)
        turns = 0
        while not solve.done():
            threading.Event().wait(0.001)
            turns += 1
    assert solve.result().ok and turns > 20
