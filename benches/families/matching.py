"""Heaviest perfect matchings against LEMON, and the gaps that connected subgraphs are proven to have."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

import planbound
from harness import Bench, cpp_peer, family


def uniform(n: int) -> NDArray[np.float64]:
    upper = np.triu(np.random.default_rng([5, n]).random((n, n)), 1)
    return upper + upper.T


def distances(n: int, towns: int = 0) -> NDArray[np.float64]:
    """Between points that are uniform in the square, or close round so many towns."""
    rng = np.random.default_rng([6, n])
    x, y = rng.random((2, towns or n))
    if towns:
        x, y = np.array([x, y])[:, rng.integers(0, towns, n)] + rng.normal(0, 0.01, (2, n))
    return np.asarray(np.hypot(x[:, None] - x, y[:, None] - y), dtype=np.float64)


@family
def matching(bench: Bench) -> None:
    lemon = cpp_peer("lemon_matching", "max_perfect")
    for make in (distances, uniform):
        for n in bench.pick(full=[1000, 2000], quick=[200]):
            cost = make(n)
            ours = partial(planbound.matching_solve, cost, maximize=True)
            peers = {"LEMON": partial(lemon, n, cost)}
            bench.compare(f"{make.__name__} {n}", ours, peers, own_clock=True)
    bench.mean(at_least=5, each_at_least=1)


@family
def subgraph(bench: Bench) -> None:
    n = bench.pick(full=500, quick=60)

    def gap(kind: str, cost: NDArray[np.float64], degree: int, maximize: bool) -> float:
        run = bench.time(partial(planbound.subgraph_solve, cost, degree, maximize=maximize))
        greedy = planbound.regular_subgraph_greedy(cost, degree, maximize=maximize)
        columns = {"seconds": run.seconds, "objective": run.answer.objective, "greedy": greedy.objective}
        bench.row(f"{kind} {n}, degree {degree}", **columns, **{"gap %": 100 * run.answer.gap})
        return 100 * run.answer.gap

    gaps = {degree: gap("heaviest, uniform", uniform(n), degree, True) for degree in (2, 5)}
    gap("shortest, distances", distances(n), 3, False)
    gap("shortest, ten towns", distances(n, towns=10), 4, False)
    for degree, percent in gaps.items():
        bench.figure(f"proven gap for uniform weights, degree {degree}", percent, "%", at_most=0.1)
