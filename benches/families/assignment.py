"""Two-index assignment, against the better of SciPy and lap."""

from collections.abc import Callable

import lap
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import planbound
from harness import Bench, family

Costs = NDArray[np.float64]
Peers = dict[str, Callable[[], float]]

KINDS: dict[str, Callable[[np.random.Generator, int], Costs]] = {
    "uniform reals": lambda rng, n: rng.random((n, n)),
    "whole 0 to 100": lambda rng, n: rng.integers(0, 101, (n, n)).astype(float),
    "distances": lambda rng, n: cdist(rng.random((n, 2)), rng.random((n, 2))),
    "(i+1)(j+1)": lambda _, n: np.outer(np.arange(1.0, n + 1), np.arange(1.0, n + 1)),
}


def scipy_on(cost: Costs) -> Peers:
    return {"SciPy": lambda: float(cost[linear_sum_assignment(cost)].sum())}


def lap_on(cost: Costs) -> Peers:
    """lap is wrong on costs above 10^6, so it gets them divided by a power of two, before its clock starts."""
    scale = 2.0 ** max(0, np.ceil(np.log2(cost.max() / 5e5)))
    scaled = cost / scale
    return {"lap": lambda: float(lap.lapjv(scaled)[0] * scale)}


def solver(cost: Costs, start: planbound.Result | None = None) -> Callable[[], planbound.Result]:
    return lambda: planbound.assignment_solve(cost, start=start)


@family
def assignment(bench: Bench) -> None:
    """Our time is that of the whole C call, without the Python binding, which matters only at n = 100."""
    for kind, make in KINDS.items():
        for n in bench.pick(full=[100, 1000, 4000], quick=[30, 200]):
            if bench.wants(f"{kind} {n}"):
                cost = make(np.random.default_rng(n), n)
                peers = scipy_on(cost) | lap_on(cost)
                bench.compare(f"{kind} {n}", solver(cost), peers, own_clock=True)
    bench.mean(at_least=2, each_at_least=1)


@family
def assignment_awkward(bench: Bench) -> None:
    """Ties, a big M, forbidden pairs and rectangles, against SciPy: lap takes only the first."""
    n = bench.pick(full=1000, quick=100)
    rng = np.random.default_rng(5)
    reals, distances = KINDS["uniform reals"](rng, n), KINDS["distances"](rng, n)
    half, most = rng.random((n, n)) < 0.5, rng.random((n, n)) < 0.98
    instances = {
        "all equal": np.ones((n, n)),
        "whole 0 to 2": np.floor(3 * reals),
        "distances rounded to 0 to 14": np.round(10 * distances),
        "reals, half at 1e9": np.where(half, 1e9, reals),
        "distances, 98% at 1e9": np.where(most, 1e9, distances),
        "distances, half forbidden": np.where(half, np.inf, distances),
        "distances, longest": -distances,
        "distances, 1% fewer columns": distances[:, : n - n // 100].copy(),
        "reals, a quarter of the rows": reals[: n // 4],
        "(i+1)(j+1) / 7, half the rows": KINDS["(i+1)(j+1)"](rng, n)[: n // 2] / 7,
    }
    for name, cost in instances.items():
        bench.compare(name, solver(cost), scipy_on(cost))
    bench.mean(each_at_least=1)


@family
def assignment_warm(bench: Bench) -> None:
    """A re-solve after 1% of the costs change by up to 10%."""
    n = bench.pick(full=1000, quick=100)
    rng = np.random.default_rng(6)
    for kind in ["uniform reals", "distances"]:
        cost = KINDS[kind](rng, n)
        start = planbound.assignment_solve(cost)
        changed = cost * np.where(rng.random((n, n)) < 0.01, rng.uniform(0.9, 1.1, (n, n)), 1)
        cold, warm = bench.time(solver(changed)), bench.time(solver(changed, start))
        if not np.isclose(cold.answer.objective, warm.answer.objective, rtol=1e-9, atol=0):
            raise AssertionError(f"{kind}: {warm.answer} from a start, but {cold.answer} without")
        times = {"cold s": cold.seconds, "warm s": warm.seconds, "ratio": cold.seconds / warm.seconds}
        bench.row(f"{kind} {n}", **times)
