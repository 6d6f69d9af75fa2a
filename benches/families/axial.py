"""Axial assignment: time to a proof against HiGHS, quality beyond proof, memory, and combining."""

import math
import statistics
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

import planbound
from harness import Bench, data, family, peak_memory

Costs = NDArray[np.float64]
Indices = NDArray[np.uint32]


def uniform(n: int, seed: int, most: int = 10**6) -> Costs:
    """Whole costs, uniform on 0 ... most."""
    return np.random.default_rng([n, seed, most]).integers(0, most, (n, n, n), endpoint=True).astype(np.float64)


def of_pairs(ij: Costs, jk: Costs, ik: Costs) -> Costs:
    return ij[:, :, None] + jk[None, :, :] + ik[:, None, :]


def perimeters(n: int, seed: int) -> Costs:
    """Triangles between three sets of points in a square of side 1000, with each side rounded."""
    a, b, c = np.random.default_rng([n, seed]).random((3, n, 2)) * 1000
    return of_pairs(*(np.linalg.norm(p[:, None] - q[None], axis=2).round() for p, q in [(a, b), (b, c), (a, c)]))


def pair_sums(n: int, seed: int) -> Costs:
    """Sums of three pair costs, each uniform on 1 ... 100."""
    return of_pairs(*np.random.default_rng([n, seed]).integers(1, 101, (3, n, n)).astype(np.float64))


def products(n: int, seed: int) -> Costs:
    """Products of three factors from 1 to 10, so that many slices are equal."""
    a, b, c = np.random.default_rng([n, seed]).integers(1, 11, (3, n)).astype(np.float64)
    return np.asarray(a[:, None, None] * b[None, :, None] * c[None, None, :])


def highs(cost: Costs) -> float:
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csc_array

    n, cells = len(cost), cost.size
    values = np.indices(cost.shape).reshape(3, -1) + n * np.arange(3)[:, None]
    uses = csc_array((np.ones(3 * cells), (values.ravel(), np.tile(np.arange(cells), 3))))
    answer = milp(
        cost.ravel(),
        constraints=LinearConstraint(uses, 1, 1),
        integrality=np.ones(cells),
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0},
    )
    return float(round(answer.fun))


def report(bench: Bench, name: str, result: planbound.Result) -> None:
    bench.row(name, seconds=result.seconds, objective=result.objective, bound=result.bound, proven=result.optimal)


@family
def axial(bench: Bench) -> None:
    """Time to a proof, against HiGHS."""
    sizes = [(16, 100), (18, 10**6), (19, 300), (20, 100), (22, 10**6), (24, 300), (26, 100)]
    instances = {f"uniform 0..{most}, n = {n}": uniform(n, 1, most) for n, most in bench.pick(sizes, [(8, 100)])}
    for n, seed in bench.pick([(30, 1), (30, 2)], [(8, 1)]):
        instances[f"perimeters, n = {n}, #{seed}"] = perimeters(n, seed)
    for name, cost in instances.items():
        bench.compare(name, partial(planbound.axial_solve, cost, time_limit=math.inf), {"HiGHS": partial(highs, cost)})
    bench.mean(at_least=300)


@family
def axial_proofs(bench: Bench) -> None:
    """Time to a proof where HiGHS takes too long to wait for."""
    if folder := data("axial"):
        costs = [planbound.tensor_read(path) for path in sorted(folder.glob("balas-*"))]
        solved = bench.time(lambda: [planbound.axial_solve(cost) for cost in costs])
        bench.figure("Balas and Saltzman's instances proven", sum(each.optimal for each in solved.answer), at_least=60)
        bench.figure("their time together", solved.seconds, " s")
    kinds: list[tuple[str, Callable[[int, int], Costs], int]] = [
        ("uniform 0..300", partial(uniform, most=300), 19),
        ("uniform 0..1000000", uniform, 30),
        ("uniform 0..1000000", uniform, 40),
        ("perimeters", perimeters, 66),
        ("pair sums", pair_sums, 50),
        ("products", products, 40),
    ]
    for kind, make, full in kinds:
        n = bench.pick(full, 10)
        for seed in range(1, bench.pick(4, 2)):
            if bench.wants(name := f"{kind}, n = {n}, #{seed}"):
                report(bench, name, planbound.axial_solve(make(n, seed), time_limit=8))


def tracks(n: int) -> tuple[Indices, Costs]:
    """Three frames of n noisy moving points. A track steps to one of the 10 nearest points, and costs its bend."""
    from scipy.spatial import KDTree

    rng = np.random.default_rng(n)
    a, step = rng.random((n, 2)) * math.sqrt(n), rng.uniform(-0.5, 0.5, (n, 2))
    b, c = rng.permutation(a + step), rng.permutation(a + 2 * step + rng.uniform(-0.3, 0.3, (n, 2)))
    i, j = np.arange(n).repeat(100), KDTree(b).query(a, 10)[1].ravel()
    j, k = j.repeat(10), KDTree(c).query(b, 10)[1][j].ravel()
    return np.stack([i, j, k], axis=1).astype(np.uint32), np.linalg.norm(a[i] - 2 * b[j] + c[k], axis=1)


def banded(n: int) -> tuple[Indices, Costs]:
    """Each i may take 10 values of j and 10 of k from a band, at uniform costs. Names and order are shuffled."""
    rng = np.random.default_rng(n)
    i, j, k = np.indices((n, 10, 10)).reshape(3, -1)
    tuples = np.stack([rng.permutation(n)[value % n] for value in (i, i + j, i + k)], axis=1)
    return rng.permutation(tuples).astype(np.uint32), rng.integers(0, 10**6, len(tuples)).astype(np.float64)


@family
def axial_large(bench: Bench) -> None:
    """Solutions and bounds within a time limit, and memory."""
    limit, ratios = bench.pick(2.0, 0.1), []
    for seed in range(1, bench.pick(6, 2)):
        result = planbound.axial_solve(uniform(bench.pick(100, 40), seed), time_limit=limit)
        report(bench, f"uniform, n = {result.indices.shape[0]}, #{seed}", result)
        ratios.append(result.objective / result.bound)
    bench.figure("objective over bound, mean", statistics.mean(ratios), "x", at_most=2.3)
    bench.figure("objective over bound, worst", max(ratios), "x", at_most=2.3)

    cost = uniform(bench.pick(300, 60), 1)
    result, peak = peak_memory(lambda: planbound.axial_solve(cost, time_limit=2 * limit))
    report(bench, f"uniform, n = {len(cost)}", result)
    bench.figure("memory beyond the buffer, over the buffer", peak / cost.nbytes, "x", at_most=1)

    n, late = bench.pick(10**4, 300), []
    for make in (tracks, banded):
        tuples, costs = make(n)
        result = planbound.axial_solve_sparse([n] * 3, tuples, costs, time_limit=limit)
        report(bench, f"{make.__name__}, n = {n}, {len(costs)} tuples", result)
        late.append(result.seconds - limit)
    bench.figure("time past the limit, on lists", max(0.0, *late), " s", at_most=0.1)


@family
def cyclic(bench: Bench) -> None:
    """The single-cycle search against the published algorithm, and A(phi) against its expected cost."""
    n, ratios = bench.pick(51, 11), []
    for seed in range(1, 4):
        cost = np.random.default_rng(seed).random((n, n, n))
        paper, ours = planbound.cyclic_gimadi_serdyukov(cost), planbound.cyclic_solve(cost)
        columns = {"published": paper.objective, "solve": ours.objective, "bound": ours.bound, "seconds": ours.seconds}
        bench.row(f"uniform, n = {n}, #{seed}", **columns)
        ratios.append(ours.objective / paper.objective)
    bench.figure("cyclic_solve over the published algorithm, worst", max(ratios), "x", at_most=0.5)

    rng, runs = np.random.default_rng(1), bench.pick(3000, 100)
    for n, window in [(10, 3), (30, 4), (30, 30)]:
        totals = [planbound.axial_greedy(rng.random((n, n, n)), window).objective for _ in range(runs)]
        bench.row(
            f"A({window}), n = {n}",
            simulated=statistics.mean(totals),
            error=statistics.stdev(totals) / math.sqrt(runs),
            expected=sum(1 / (min(window, n - row) + 1) for row in range(n)),
            Q=float(planbound.axial_greedy_estimate(n, window, 1, 2, 2).values[0]),
        )


@family
def combine_pair(bench: Bench) -> None:
    """The optimal combination of two random solutions takes linear time."""
    rng, times = np.random.default_rng(1), {}
    for n in bench.pick([10**3, 10**4, 10**5, 10**6], [10**3, 10**4]):
        tuples = np.array([[rng.permutation(n) for _ in range(3)] for _ in range(2)], dtype=np.uint32)
        tuples, cost = np.ascontiguousarray(tuples.transpose(0, 2, 1)), rng.random((2, n))
        timed = bench.time(partial(planbound.combine_in_order, tuples, cost))
        times[n] = timed.seconds
        bench.row(f"n = {n}", seconds=timed.seconds, ns_a_row=1e9 * timed.seconds / n, work_a_row=timed.answer.work / n)
    slope = statistics.linear_regression([math.log(n) for n in times], [math.log(t) for t in times.values()]).slope
    bench.figure("exponent of n in the time", slope, at_most=1.2)


@family
def combine_experiment(bench: Bench) -> None:
    """Afraimovich and Emelin's experiment (2021): the mean excess over the optimum, in percent.

    For n = 10 ... 19, ten instances each, with whole costs uniform on 0 ... 300, it combines n^3 local optima.
    """
    columns = ["single", "strategy 1", "strategy 2", "strategy 3", "optimal", "optimal of 100"]
    means = []
    for n in bench.pick(range(10, 20), range(6, 8)):
        excess = []
        for instance in range(bench.pick(10, 2)):
            cost = uniform(n, instance, 300)
            optimum = planbound.axial_solve(cost, time_limit=math.inf).objective
            tuples = np.array([planbound.axial_improve(cost, seed=seed).indices for seed in range(n**3)])
            costs = cost[tuples[..., 0], tuples[..., 1], tuples[..., 2]]
            results = [
                planbound.combine_random(tuples, costs),
                planbound.combine_sorted(tuples, costs),
                planbound.combine_shuffled(tuples, costs, 0),
                planbound.combine_solve(tuples, costs),
                planbound.combine_solve(tuples[:100], costs[:100]),
            ]
            totals = np.array([costs.sum(axis=1).min(), *(result.objective for result in results)])
            excess.append(100 * (totals - optimum) / optimum)
        means.append(np.mean(excess, axis=0))
        bench.row(f"n = {n}", **dict(zip(columns, means[-1].tolist(), strict=True)))
    mean = np.mean(means, axis=0).tolist()
    bench.row("mean", **dict(zip(columns, mean, strict=True)))
    bench.row("mean in the paper", **dict(zip(columns, [47.6, 43.7, 43.7, 37.8, "", ""], strict=True)))
    bench.figure("the optimal combination's mean excess", mean[4], "%", at_most=0.1)
