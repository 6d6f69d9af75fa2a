"""The harness computes what it says, and refuses to compare answers that differ."""

import sys

import numpy as np
import pytest

import planbound
from harness import Bench, Timed, peak_memory


def ours() -> planbound.Result:
    """A result that claims to have taken one second."""
    result = planbound.result_new()
    result.objective, result.optimal, result.seconds = 5.0, True, 1.0
    return result


def test_the_ratio_is_of_the_fastest_peer_and_the_mean_is_geometric() -> None:
    bench, times = Bench(), iter([9.0, 2.0, 1.0])
    bench.compare("a", ours, {"A": lambda: Timed(5.0, next(times)), "B": lambda: Timed(5.0, 3.0)}, own_clock=True)
    bench.compare("b", ours, {"A": lambda: Timed(5.0, 8.0)}, own_clock=True)
    bench.mean(at_least=3.9, each_at_least=2.1)
    assert [(figure["value"], figure["met"]) for figure in bench.figures] == [(pytest.approx(4), True), (2, False)]


def test_objectives_must_agree() -> None:
    with pytest.raises(AssertionError, match="but A's is 6"):
        Bench().compare("a", ours, {"A": lambda: 6.0})


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_peak_memory_counts_what_was_freed_again() -> None:
    np.ones(20_000_000)
    _, used = peak_memory(lambda: np.ones(5_000_000).sum())
    assert 38e6 < used < 46e6
