"""Longest sums of Gaussian vectors under l2, with default options. No other library solves the problem."""

from functools import partial

import numpy as np

import planbound
from harness import Bench, Timed, family


def measure(bench: Bench, n: int, dim: int) -> Timed[planbound.Result]:
    vectors = np.random.default_rng([n, dim]).standard_normal((n, dim))
    run = bench.time(partial(planbound.longest_sum_solve, vectors))
    result = run.answer
    if not np.isclose(np.linalg.norm(result.values @ vectors), result.objective, rtol=1e-9):
        raise AssertionError(f"{n} x {dim}: the coefficients do not give the objective")
    bench.row(f"{n} x {dim}", seconds=run.seconds, objective=result.objective, gap=result.gap, optimal=result.optimal)
    return run


@family
def longest_sums(bench: Bench) -> None:
    for n, dim in bench.pick(full=[(10**6, 2), (10**4, 3), (100, 6)], quick=[(1000, 2), (100, 3)]):
        if bench.wants(f"{n} x {dim}"):
            run = measure(bench, n, dim)
            bench.figure(f"{n} x {dim}, proof", run.seconds if run.answer.optimal else np.inf, " s", at_most=3)
    n, dim = bench.pick(full=(1000, 100), quick=(60, 20))
    if bench.wants(f"{n} x {dim}"):
        bench.figure(f"{n} x {dim}, proven gap", 100 * measure(bench, n, dim).answer.gap, "%", at_most=15)
