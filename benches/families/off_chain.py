"""Transport with costs off the chain: plan and bound against the linear optimum, and time against HiGHS."""

import math
from functools import partial

import numpy as np
from numpy.typing import NDArray

import planbound
from harness import Bench, Timed, family
from planbound import Table

Array = NDArray[np.float64]
Shape = tuple[int, ...]


def sums_for(rng: np.random.Generator, dims: Shape, total: int) -> list[Array]:
    """For each index, whole sums that add up to `total`, each between about 0.5 and 1.5 times their mean."""
    weights = [rng.uniform(0.5, 1.5, size) for size in dims]
    return [rng.multinomial(total, each / each.sum()).astype(np.float64) for each in weights]


def uniform(dims: Shape, seed: int, most: int) -> tuple[Array, list[Array]]:
    """Whole costs, uniform on 1 ... most, and sums of about 1000 to 3000 on the longest index."""
    rng = np.random.default_rng([*dims, seed, most])
    return rng.integers(1, most, dims, endpoint=True).astype(np.float64), sums_for(rng, dims, 2000 * max(dims))


def tables_of(cost: Array, sums: list[Array]) -> list[Table]:
    return [*(Table(axis, exactly=each) for axis, each in enumerate(sums)), Table(range(cost.ndim), cost=cost)]


def highs(cost: Array, sums: list[Array], presolve: bool) -> float:
    from scipy.optimize import linprog
    from scipy.sparse import csc_array

    firsts = np.cumsum([0, *cost.shape[:-1]])
    rows = (np.indices(cost.shape).reshape(cost.ndim, -1).T + firsts).ravel()
    uses = csc_array((np.ones(len(rows)), rows, cost.ndim * np.arange(cost.size + 1)))
    return float(linprog(cost.ravel(), A_eq=uses, b_eq=np.concatenate(sums), options={"presolve": presolve}).fun)


def check(result: planbound.Result, cost: Array, sums: list[Array]) -> None:
    """The plan is whole, meets every sum, and costs what the result says."""
    assert (result.values > 0).all() and (result.values % 1 == 0).all()
    for column, each in zip(result.indices.T, sums, strict=True):
        assert (np.bincount(column, result.values, len(each)) == each).all()
    assert math.isclose(cost[tuple(result.indices.T)] @ result.values, result.objective, rel_tol=1e-12)


@family
def off_chain(bench: Bench) -> None:
    """A call with no options, against the faster of HiGHS with and without presolve on the linear program."""
    ratios, misses = [], []
    shapes: list[Shape] = bench.pick([(30,) * 3, (12,) * 4], [(8,) * 3])
    for dims in shapes:
        for seed, most in enumerate(bench.pick([100, 1000, 10**4, 10**6], [1000])):
            if not bench.wants(name := f"{dims[0]}^{len(dims)}, costs 1..{most}"):
                continue
            cost, sums = uniform(dims, seed, most)
            ours = bench.time(partial(planbound.transport_solve, tables_of(cost, sums)))
            check(ours.answer, cost, sums)
            columns = {"planbound s": ours.seconds, "gap %": 100 * ours.answer.gap}
            if bench.with_peers:
                runs: list[Timed[float]] = [bench.time(partial(highs, cost, sums, each)) for each in (True, False)]
                linear, seconds = runs[0].answer, min(run.seconds for run in runs)
                # With whole costs, the bound is rounded up.
                assert (
                    ours.answer.bound <= math.ceil(linear * (1 + 1e-9)) and linear * (1 - 1e-9) <= ours.answer.objective
                )
                above, below = 100 * (ours.answer.objective / linear - 1), 100 * (1 - ours.answer.bound / linear)
                ratios.append(seconds / ours.seconds)
                misses.append((above, below))
                columns |= {"HiGHS s": seconds, "ratio": ratios[-1], "plan over %": above, "bound under %": below}
            bench.row(name, **columns)
    if ratios:
        bench.figure("plan above the linear optimum, worst", max(miss[0] for miss in misses), "%", at_most=1)
        bench.figure("bound below the linear optimum, worst", max(0, *(miss[1] for miss in misses)), "%", at_most=1)
        bench.figure("least ratio to HiGHS", min(ratios), "x", at_least=1)


@family
def off_chain_large(bench: Bench) -> None:
    """The proven gap of a call with no options, on larger arrays, and what the published heuristic's plan costs."""
    shapes: list[Shape] = bench.pick([(80,) * 3, (24,) * 4, (15, 25, 4000)], [(4, 5, 400)])
    for dims in shapes:
        cost, sums = uniform(dims, 1, 10**4)
        rng = np.random.default_rng(dims)
        chain = sum(
            rng.integers(0, 10**4, [size if at <= axis <= at + 1 else 1 for axis, size in enumerate(dims)])
            for at in range(len(dims) - 1)
        )
        kinds = {"uniform": cost, "nearly decomposable": chain + cost // 50, "decomposable": chain + 0 * cost}
        for kind, costs in kinds.items():
            if bench.wants(name := f"{' x '.join(map(str, dims))}, {kind}"):
                tables = tables_of(costs, sums)
                solved, projected = planbound.transport_solve(tables), planbound.transport_project(tables)
                check(solved, costs, sums)
                check(projected, costs, sums)
                columns = {"solve s": solved.seconds, "gap %": 100 * solved.gap, "project s": projected.seconds}
                bench.row(name, **columns, **{"project / solve": projected.objective / solved.objective})
