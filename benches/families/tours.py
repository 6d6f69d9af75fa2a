"""One tour and two disjoint tours with default options, against known optima and the published algorithms."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

import numpy as np
from numpy.typing import NDArray

import planbound
from harness import Bench, data, family

Matrix = NDArray[np.float64]
Solver = Callable[..., planbound.Result]

# TSPLIB's published optima.
SHORTEST = {
    "burma14": 3323, "gr17": 2085, "ulysses22": 7013, "gr24": 1272, "bayg29": 1610, "bays29": 2020, "dantzig42": 699,
    "att48": 10628, "eil51": 426, "berlin52": 7542, "kroA100": 21282, "si175": 21407, "a280": 2579, "pcb442": 50778,
    "att532": 27686, "gr666": 294358, "dsj1000": 18660188, "pr1002": 259045,
}  # fmt: skip
SHORTEST_LARGE = {"pr2392": 378032, "fnl4461": 182566}
# Proved by integer programming, on the files' own rounded distances.
LONGEST = {
    "burma14": 9139, "gr17": 6160, "ulysses22": 22046, "gr24": 4929, "bayg29": 6654, "bays29": 8442, "dantzig42": 4355,
    "att48": 70347, "eil51": 2356, "berlin52": 39701, "kroA100": 253306,
}  # fmt: skip
SHORTEST_TWO = {
    "burma14": 7537, "gr17": 4915, "ulysses22": 16554, "gr24": 3147, "bayg29": 3737, "bays29": 4694, "dantzig42": 1723,
}  # fmt: skip
LONGEST_TWO = {
    "burma14": 18055, "gr17": 12246, "ulysses22": 43936, "gr24": 9770, "bayg29": 13252, "bays29": 16792,
    "dantzig42": 8676, "att48": 140490, "eil51": 4704, "berlin52": 79323,
}  # fmt: skip


def _misses(bench: Bench, solve: Solver, optima: Mapping[str, int], maximize: bool) -> Iterator[float]:
    """How far each answer is from its optimum, in percent. The answers do not vary, so each is solved once."""
    folder = data("tsplib")
    for name in bench.pick(full=list(optima), quick=list(optima)[:3]):
        instance, best = f"{name} {'longest' if maximize else 'shortest'}", optima[name]
        if folder is None or not bench.wants(instance):
            continue
        result = solve(planbound.tsplib_read(folder / f"{name}.tsp").cost, maximize=maximize)
        low, high = (result.objective, result.bound) if maximize else (result.bound, result.objective)
        if not low <= best <= high:
            raise AssertionError(f"{instance}: the optimum is {best}, but we have {result}")
        miss = 100 * abs(result.objective - best) / best
        columns = {"objective": result.objective, "off by %": miss, "proven gap %": 100 * result.gap}
        bench.row(instance, **columns, seconds=result.seconds)
        yield miss


def _worst(bench: Bench, name: str, misses: Iterator[float], at_most: float | None) -> None:
    if found := list(misses):
        bench.figure(f"{name}, furthest from the optimum", max(found), "%", at_most=at_most)


@family
def tours(bench: Bench) -> None:
    solve = planbound.tour_solve
    _worst(bench, "longest tours", _misses(bench, solve, LONGEST, True), 0)
    _worst(bench, "shortest tours to 1,002 cities", _misses(bench, solve, SHORTEST, False), 1)
    if not bench.quick:
        _worst(bench, "larger shortest tours", _misses(bench, solve, SHORTEST_LARGE, False), None)


def _distances(n: int, seed: int) -> Matrix:
    points = np.random.default_rng(seed).random((n, 2))
    distances: Matrix = np.linalg.norm(points[:, None] - points, axis=2)
    return distances


@family
def two_tours(bench: Bench) -> None:
    solve = planbound.two_tours_solve
    _worst(bench, "shortest two tours", _misses(bench, solve, SHORTEST_TWO, False), 0.5)
    _worst(bench, "longest two tours", _misses(bench, solve, LONGEST_TWO, True), 0.5)

    n = bench.pick(full=1000, quick=20)
    plane, other = _distances(n, 1), _distances(n, 2)
    upper = np.triu(np.random.default_rng(3).random((n, n)), 1)
    longest = partial(solve, maximize=True)
    contests: list[tuple[str, Solver, Solver, list[Matrix]]] = [
        ("Ageev, plane", longest, planbound.max_two_tours_ageev, [plane]),
        ("Ageev, uniform weights", longest, planbound.max_two_tours_ageev, [upper + upper.T]),
        ("one metric, plane", solve, planbound.min_two_tours_one_metric, [plane]),
        ("two metrics, two planes", solve, planbound.min_two_tours_two_metrics, [plane, other]),
        ("two metrics, alike", solve, planbound.min_two_tours_two_metrics, [plane, 2 * plane + 0.02 * other]),
    ]
    leads = []
    for name, ours, published, costs in contests:
        if bench.wants(name):
            best, theirs = ours(*costs), published(*costs)
            leads.append(100 * (best.objective / theirs.objective - 1) * (1 if ours is longest else -1))
            columns = {"better by %": leads[-1], "proven gap %": 100 * best.gap, "published s": theirs.seconds}
            bench.row(f"{n}: {name}", **columns, seconds=best.seconds)
    if leads:
        bench.figure("published algorithms not beaten", sum(lead <= 0 for lead in leads), at_most=0)
        bench.figure("least lead over a published algorithm", min(leads), "%")
