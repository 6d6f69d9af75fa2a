"""Longest tours of points: the gap proven with default options, and the time and memory that it takes."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

import planbound
from harness import Bench, data, family, peak_memory


def instances(bench: Bench) -> Iterator[tuple[str, NDArray[np.float64], float]]:
    """Each with the gap to prove, in per cent."""
    rng, fewer = np.random.default_rng(1), bench.pick(full=1, quick=100)
    for n, dim, target in [(10**6, 2, 0.001), (10**5, 3, 0.1), (2000, 10, 1)]:
        yield f"{n // fewer} uniform in {dim} dimensions", rng.random((n // fewer, dim)), target
    corners, n = np.array([[0, 0], [1, 0], [0.5, 0.75**0.5]]), 5000 // fewer
    yield f"{n} in three tight clusters", corners[np.arange(n) % 3] + rng.normal(0, 0.01, (n, 2)), 0.1
    for name in bench.pick(full=["dsj1000", "usa13509"], quick=["berlin52"]):
        if path := data(f"tsplib/{name}.tsp"):
            points = planbound.tsplib_read(path).points
            assert points is not None
            yield name, points, 0.1


@family
def point_tours(bench: Bench) -> None:
    gaps, slowest = [], 0.0
    for name, points, target in instances(bench):
        if bench.wants(name):
            timed, memory = peak_memory(partial(bench.time, partial(planbound.max_tour_points_solve, points)))
            gap = 100 * timed.answer.gap
            bench.row(name, **{"gap %": gap, "seconds": timed.seconds, "bytes a point": memory // len(points)})
            gaps.append((name, gap, target))
            slowest = max(slowest, timed.seconds)
    for name, gap, target in gaps:
        bench.figure(f"{name}, proven gap", gap, "%", at_most=target)
    bench.figure("slowest", slowest, " s", at_most=10)


@family
def point_tours_published(bench: Bench) -> None:
    points = np.random.default_rng(2).random((bench.pick(full=2000, quick=100), 2))
    for name in ["serdyukov", "gimadi", "lattice"]:
        timed = bench.time(partial(getattr(planbound, f"max_tour_points_{name}"), points))
        columns = {"gap %": 100 * timed.answer.gap, "guarantee": timed.answer.guarantee, "seconds": timed.seconds}
        bench.row(f"{name}, {len(points)} uniform", **columns)
