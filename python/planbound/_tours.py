"""Tours of a symmetric n x n `cost`, or of n x dim `points`. Each row of `indices` is a visiting order from 0."""

from typing import Unpack

from ._arrays import ArrayLike, count, doubles, optional, square
from ._call import Options, solve
from ._result import Result


def tour_solve(cost: ArrayLike, **options: Unpack[Options]) -> Result:
    """The shortest tour, or the longest, with a proven bound."""
    costs = square("cost", cost)
    return solve("tour_solve", len(costs), costs, options=options)


def min_tour_christofides(cost: ArrayLike, **options: Unpack[Options]) -> Result:
    """Christofides' algorithm: within 3/2 of the shortest tour of a metric."""
    costs = square("cost", cost)
    return solve("min_tour_christofides", len(costs), costs, options=options)


def max_tour_serdyukov(cost: ArrayLike, **options: Unpack[Options]) -> Result:
    """Serdyukov's algorithm: at least 3/4 of the longest tour."""
    costs = square("cost", cost)
    return solve("max_tour_serdyukov", len(costs), costs, options=options)


def max_tour_kostochka_serdyukov(cost: ArrayLike, **options: Unpack[Options]) -> Result:
    """Kostochka and Serdyukov's algorithm: at least 5/6 of the longest tour of a metric."""
    costs = square("cost", cost)
    return solve("max_tour_kostochka_serdyukov", len(costs), costs, options=options)


def max_tour_points_solve(points: ArrayLike, **options: Unpack[Options]) -> Result:
    """The longest tour through points, with a proven bound, in memory linear in their number."""
    sites = doubles("points", points, (None, None))
    return solve("max_tour_points_solve", *sites.shape, sites, options=options)


def max_tour_points_serdyukov(points: ArrayLike, l: int = 0, **options: Unpack[Options]) -> Result:
    """Serdyukov's algorithm for the longest tour through points. `l` is the paper's parameter; 0 picks it."""
    sites = doubles("points", points, (None, None))
    return solve("max_tour_points_serdyukov", *sites.shape, sites, count("l", l), options=options)


def max_tour_points_gimadi(points: ArrayLike, t: int = 0, **options: Unpack[Options]) -> Result:
    """Gimadi's algorithm for the longest tour through points. `t` is the paper's parameter; 0 picks it."""
    sites = doubles("points", points, (None, None))
    return solve("max_tour_points_gimadi", *sites.shape, sites, count("t", t), options=options)


def max_tour_points_lattice(points: ArrayLike, **options: Unpack[Options]) -> Result:
    """The algorithm for the longest tour through points of a lattice."""
    sites = doubles("points", points, (None, None))
    return solve("max_tour_points_lattice", *sites.shape, sites, options=options)


def two_tours_solve(cost: ArrayLike, second_cost: ArrayLike | None = None, **options: Unpack[Options]) -> Result:
    """The best two tours with no edge in common. `second_cost`, if given, prices the second."""
    costs = square("cost", cost)
    return solve(
        "two_tours_solve", len(costs), costs, optional("second_cost", second_cost, costs.shape), options=options
    )


def max_two_tours_ageev(cost: ArrayLike, **options: Unpack[Options]) -> Result:
    """The algorithm of Ageev, Baburin and Gimadi for the longest two tours with no edge in common."""
    costs = square("cost", cost)
    return solve("max_two_tours_ageev", len(costs), costs, options=options)


def min_two_tours_one_metric(cost: ArrayLike, **options: Unpack[Options]) -> Result:
    """The published algorithm for the shortest two such tours of one metric."""
    costs = square("cost", cost)
    return solve("min_two_tours_one_metric", len(costs), costs, options=options)


def min_two_tours_two_metrics(cost: ArrayLike, second_cost: ArrayLike | None, **options: Unpack[Options]) -> Result:
    """The published algorithm for the shortest two such tours, each in its own metric."""
    costs = square("cost", cost)
    return solve(
        "min_two_tours_two_metrics",
        len(costs),
        costs,
        optional("second_cost", second_cost, costs.shape),
        options=options,
    )
