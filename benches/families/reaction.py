"""How soon a time limit or a cancel is honoured on large input, with set-up and validation included.

A solver looks at the clock and calls the progress function in the same places. So the longest silence of that function,
in one long run, is the longest that a limit could wait to be seen. Shorter runs are then ended at several moments, in
turn by a cancel and by the clock, to see how long it takes to return. Times are the library's own.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, pairwise
from typing import Any

import numpy as np

import planbound as pb
from harness import Bench, family

Solve = partial[Any]
Group = Callable[[float, np.random.Generator], Iterator[Solve]]
PROGRESS_INTERVAL = 0.01
# When the shorter runs end, as a share of the long one, and whether by a cancel.
MOMENTS = [(0.0, True), (0.1, False), (0.4, True)]


def networks(scale: float, rng: np.random.Generator) -> Iterator[Solve]:
    nodes = int(2**18 * scale)
    ring = np.arange(nodes, dtype=np.uint32)
    tail, head = (
        np.concatenate([ends, rng.integers(0, nodes, 7 * nodes, np.uint32)]) for ends in (ring, np.roll(ring, 1))
    )
    cost, upper = rng.integers(1, 10**4, (2, 8 * nodes)).astype(float)
    upper[:nodes] = np.inf
    supply = np.zeros(nodes)
    terminals = rng.choice(nodes, (2, int(nodes**0.5)), replace=False)
    supply[terminals[0]], supply[terminals[1]] = 1000, -1000
    yield partial(pb.flow_solve, supply, tail, head, cost, upper=upper)
    walk = rng.integers(0, nodes, 8 * nodes, np.uint32)
    yield partial(pb.flow_cycles, walk, np.roll(walk, -1), np.ones(len(walk)))


def layers(scale: float, rng: np.random.Generator) -> Iterator[Solve]:
    dims = [int(size * scale**0.5) for size in (2000, 2000, 3000)]
    demand = rng.integers(100, 1000, dims[2]).astype(float)
    tables = [pb.Table(2, exactly=demand)]
    for axis, spare in enumerate([1.2, 1.5]):
        tables.append(pb.Table(axis, upper=np.full(dims[axis], np.ceil(spare * demand.sum() / dims[axis]))))
        tables.append(pb.Table((axis, axis + 1), cost=rng.integers(1, 10**4, dims[axis : axis + 2]).astype(float)))
    yield partial(pb.transport_solve, tables)
    yield partial(pb.transport_project, tables)
    tuples = rng.integers(0, dims, (int(10**6 * scale), 3), np.uint32)
    yield partial(pb.transport_totals, dims, tuples, np.ones(len(tuples)), [2, 0])


def tensors(scale: float, rng: np.random.Generator) -> Iterator[Solve]:
    n = int(251 * scale ** (1 / 3)) | 1
    cost = rng.random((n, n, n))
    for solve in (pb.axial_solve, pb.axial_improve, pb.axial_greedy, pb.cyclic_solve, pb.cyclic_gimadi_serdyukov):
        yield partial(solve, cost)
    yield partial(pb.axial_solve, cost, threads=2)
    tables = [pb.Table(axis, exactly=np.full(n, 3.0)) for axis in range(3)] + [pb.Table((0, 1, 2), cost=cost)]
    yield partial(pb.transport_solve, tables)
    yield partial(pb.transport_project, tables)


def listed_tuples(scale: float, rng: np.random.Generator) -> Iterator[Solve]:
    n = int(250_000 * scale)
    tuples = np.stack([np.stack([rng.permutation(n) for _ in range(3)], axis=1) for _ in range(4)]).astype(np.uint32)
    cost = rng.random((4, n))
    yield partial(pb.axial_solve_sparse, [n] * 3, tuples.reshape(-1, 3), cost.ravel())
    for solve in (pb.combine_solve, pb.combine_in_order, pb.combine_random, pb.combine_sorted):
        yield partial(solve, tuples, cost)
    yield partial(pb.combine_shuffled, tuples, cost, 10)


def cities(scale: float, rng: np.random.Generator) -> Iterator[Solve]:
    n = int(1250 * scale**0.5) * 2
    first, second = (np.abs(places - places.T) for places in rng.random((2, n, 1)) + 1j * rng.random((2, n, 1)))
    degrees = np.full(n, 3, np.uint32)
    for solve in (
        *(pb.assignment_solve, pb.matching_solve, pb.tour_solve, pb.two_tours_solve),
        *(pb.min_tour_christofides, pb.max_tour_serdyukov, pb.max_tour_kostochka_serdyukov),
        *(pb.max_two_tours_ageev, pb.min_two_tours_one_metric),
    ):
        yield partial(solve, first)
    for solve in (pb.assignment_solve, pb.matching_solve, pb.tour_solve):
        yield partial(solve, first, maximize=True)
    yield partial(pb.two_tours_solve, first, second, maximize=True)
    yield partial(pb.min_two_tours_two_metrics, first, second)
    yield partial(pb.factor_solve, first, degrees, maximize=True)
    yield partial(pb.subgraph_solve, first, degrees)
    yield partial(pb.subgraph_solve, first, np.full(n, n // 5, np.uint32), maximize=True)
    yield partial(pb.tour_solve, first, threads=2)
    yield partial(pb.max_subgraph_baburin_gimadi, first, degrees)
    yield partial(pb.regular_subgraph_greedy, first, 5)
    yield partial(pb.degrees_realize, np.full(n, n // 2, np.uint32), True)


def points(scale: float, rng: np.random.Generator) -> Iterator[Solve]:
    n = int(10**6 * scale)
    plane, space, degrees = rng.random((n, 2)), rng.standard_normal((n, 3)), np.full(n, 4, np.uint32)
    for solve in (pb.max_tour_points_solve, pb.max_tour_points_serdyukov, pb.max_tour_points_gimadi):
        yield partial(solve, plane)
    yield partial(pb.max_tour_points_lattice, np.round(1000 * plane))
    yield partial(pb.max_tour_points_solve, space)
    yield partial(pb.max_subgraph_points_baburin_gimadi, plane, degrees)
    yield partial(pb.degrees_realize, degrees, True)
    yield partial(pb.longest_sum_solve, plane - 0.5)
    yield partial(pb.longest_sum_solve, space)
    yield partial(pb.longest_sum_solve, space, p=1)
    yield partial(pb.longest_sum_baburin_pyatkin, np.round(100 * space))
    yield partial(pb.longest_sum_polyhedral, space, rng.standard_normal((50, 3)))


GROUPS: list[Group] = [networks, layers, tensors, listed_tuples, cities, points]


def named(group: Group, scale: float) -> Iterator[tuple[str, Solve]]:
    for number, solve in enumerate(group(scale, np.random.default_rng(1))):
        yield f"{group.__name__} {number}: {solve.func.__name__}", solve


def watch(solve: Solve, moment: float, *, cancel: bool) -> tuple[float, float, pb.Result]:
    """The longest silence, the time from the cancel or the limit to the return, and the result."""
    calls = [0.0]

    def progress(now: pb.Progress) -> bool:
        calls.append(now.seconds)
        return cancel and now.seconds >= moment

    result = solve(progress=progress, time_limit=np.inf if cancel else moment)
    ended = result.seconds
    silence = max(later - earlier for earlier, later in pairwise([*calls, min(ended, max(moment, calls[-1]))]))
    return max(0, silence - PROGRESS_INTERVAL), max(0, ended - moment), result


def check(name: str, solve: Solve, results: list[pb.Result]) -> None:
    """Each run has a solution or is STOPPED, and its bound holds against every run's solution."""
    sign = -1 if solve.keywords.get("maximize") or solve.func.__name__.startswith(("max_", "longest_")) else 1
    best = min((sign * result.objective for result in results if result.status == pb.Status.OK), default=np.inf)
    for result in results:
        if result.status not in (pb.Status.OK, pb.Status.STOPPED) or sign * result.bound > best + 1e-9 * abs(best):
            raise AssertionError(f"{name}: {result}, where another run found {sign * best}")


@family
def reaction(bench: Bench) -> None:
    scale, longest = bench.pick(full=(1.0, 1.5), quick=(0.0005, 0.02))
    worst = 0.0
    for name, solve in chain.from_iterable(named(group, scale) for group in GROUPS):
        if bench.wants(name):
            runs = [watch(solve, longest, cancel=False)]
            seconds = runs[0][2].seconds
            runs += [watch(solve, share * seconds, cancel=cancel) for share, cancel in MOMENTS]
            silences, delays, results = zip(*runs, strict=True)
            check(name, solve, list(results))
            bench.row(name, **{"silence ms": 1000 * max(silences), "late ms": 1000 * max(delays), "ran s": seconds})
            worst = max(worst, *silences, *delays)
    bench.figure("slowest reaction", 1000 * worst, " ms", at_most=100)
