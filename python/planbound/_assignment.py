"""Assignment over two or more indices, and the combination of solutions. `indices` holds the chosen tuples, sorted."""

from collections.abc import Sequence
from typing import Unpack

from ._arrays import ArrayLike, Doubles, Indices, count, doubles, indices, real, sizes, square
from ._call import Options, estimate, solve
from ._result import Result


def assignment_solve(cost: ArrayLike, **options: Unpack[Options]) -> Result:
    """The best pairing of rows with columns. `duals` has the rows' prices, then the columns'."""
    costs = doubles("cost", cost, (None, None))
    return solve("assignment_solve", *costs.shape, costs, options=options)


def axial_solve(cost: ArrayLike, **options: Unpack[Options]) -> Result:
    """The best tuples of a cost array of any rank, with no index value used twice on an axis."""
    costs = doubles("cost", cost)
    return solve("axial_solve", costs.ndim, costs.shape, costs, options=options)


def axial_solve_sparse(dims: Sequence[int], tuples: ArrayLike, cost: ArrayLike, **options: Unpack[Options]) -> Result:
    """As `axial_solve`, where only the listed tuples (count x rank) may be used, each at its cost."""
    rows = indices("tuples", tuples, (None, len(dims)))
    costs = doubles("cost", cost, [len(rows)])
    return solve("axial_solve_sparse", len(dims), sizes("dims", dims), len(rows), rows, costs, options=options)


def axial_improve(cost: ArrayLike, tuples: ArrayLike | None = None, **options: Unpack[Options]) -> Result:
    """Local search by two-index assignments, from `tuples` or else from a random solution."""
    costs = doubles("cost", cost)
    rows = None if tuples is None else indices("tuples", tuples, (min(costs.shape, default=0), costs.ndim))
    return solve("axial_improve", costs.ndim, costs.shape, costs, rows, options=options)


def axial_greedy(cost: ArrayLike, window: int = 0, **options: Unpack[Options]) -> Result:
    """The greedy algorithm A(phi) on n x n x n costs. Window 0 means n."""
    costs = square("cost", cost, 3)
    return solve("axial_greedy", len(costs), costs, count("window", window), options=options)


def axial_greedy_estimate(n: int, window: int, low: float, high: float, h: float) -> Result:
    """`values` holds Q, epsilon and delta of A(phi), for costs uniform on [low, high]."""
    return estimate(
        "axial_greedy_estimate",
        count("n", n),
        count("window", window),
        real("low", low),
        real("high", high),
        real("h", h),
    )


def cyclic_solve(cost: ArrayLike, **options: Unpack[Options]) -> Result:
    """Three-index assignment in which i->j, j->k and i->k are each a single cycle."""
    costs = square("cost", cost, 3)
    return solve("cyclic_solve", len(costs), costs, options=options)


def cyclic_gimadi_serdyukov(cost: ArrayLike, **options: Unpack[Options]) -> Result:
    """Gimadi and Serdyukov's algorithm for the problem of `cyclic_solve`."""
    costs = square("cost", cost, 3)
    return solve("cyclic_gimadi_serdyukov", len(costs), costs, options=options)


def cyclic_estimate(n: int, low: float, high: float) -> Result:
    """`values` holds epsilon and delta of `cyclic_gimadi_serdyukov`, for costs uniform on [low, high]."""
    return estimate("cyclic_estimate", count("n", n), real("low", low), real("high", high))


def _solutions(tuples: ArrayLike, cost: ArrayLike) -> tuple[int, int, int, Indices, Doubles]:
    rows = indices("tuples", tuples, (None, None, None))
    solutions, n, rank = rows.shape
    return rank, n, solutions, rows, doubles("cost", cost, (solutions, n))


def combine_solve(tuples: ArrayLike, cost: ArrayLike, **options: Unpack[Options]) -> Result:
    """The best solution made of the tuples of given ones. `tuples` is count x n x rank, and `cost` count x n."""
    return solve("combine_solve", *_solutions(tuples, cost), options=options)


def combine_in_order(tuples: ArrayLike, cost: ArrayLike, **options: Unpack[Options]) -> Result:
    """Combines the solutions pair by pair in the order given: optimal, in linear time, for two."""
    return solve("combine_in_order", *_solutions(tuples, cost), options=options)


def combine_random(tuples: ArrayLike, cost: ArrayLike, **options: Unpack[Options]) -> Result:
    """Strategy 1 of Afraimovich and Emelin for the problem of `combine_solve`."""
    return solve("combine_random", *_solutions(tuples, cost), options=options)


def combine_sorted(tuples: ArrayLike, cost: ArrayLike, **options: Unpack[Options]) -> Result:
    """Strategy 2 of Afraimovich and Emelin for the problem of `combine_solve`."""
    return solve("combine_sorted", *_solutions(tuples, cost), options=options)


def combine_shuffled(tuples: ArrayLike, cost: ArrayLike, rounds: int = 0, **options: Unpack[Options]) -> Result:
    """Strategy 3 of Afraimovich and Emelin for the problem of `combine_solve`. 0 rounds means 10."""
    return solve("combine_shuffled", *_solutions(tuples, cost), count("rounds", rounds), options=options)
