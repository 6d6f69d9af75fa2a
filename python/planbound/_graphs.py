"""Matchings and subgraphs of a symmetric n x n `cost`. `indices` holds the edges, sorted, the smaller end first."""

from typing import Literal, Unpack

from ._arrays import ArrayLike, count, doubles, indices, real, square
from ._call import Options, estimate, solve
from ._native import constant
from ._result import Result


def matching_solve(
    cost: ArrayLike, cardinality: Literal["perfect", "largest", "any"] = "perfect", **options: Unpack[Options]
) -> Result:
    """The best matching: a perfect one, one with the most edges, or one of any size."""
    costs = square("cost", cost)
    return solve("matching_solve", len(costs), costs, constant("cardinality", "MATCH", cardinality), options=options)


def factor_solve(
    cost: ArrayLike, degree_min: ArrayLike | None, degree_max: ArrayLike | None = None, **options: Unpack[Options]
) -> Result:
    """The best subgraph with each degree in its range. None stands for degree_min 0, or degree_max = degree_min."""
    costs = square("cost", cost)
    least = None if degree_min is None else indices("degree_min", degree_min, [len(costs)])
    most = None if degree_max is None else indices("degree_max", degree_max, [len(costs)])
    return solve("factor_solve", len(costs), costs, least, most, options=options)


def degrees_realize(degrees: ArrayLike, connected: bool = False, **options: Unpack[Options]) -> Result:
    """A simple graph with these degrees."""
    wanted = indices("degrees", degrees, [None])
    return solve("degrees_realize", len(wanted), wanted, bool(connected), options=options)


def subgraph_solve(cost: ArrayLike, degrees: ArrayLike, **options: Unpack[Options]) -> Result:
    """The best connected subgraph with these degrees. One number stands for every vertex's."""
    costs = square("cost", cost)
    return solve("subgraph_solve", len(costs), costs, indices("degrees", degrees, [len(costs)]), options=options)


def max_subgraph_baburin_gimadi(cost: ArrayLike, degrees: ArrayLike, **options: Unpack[Options]) -> Result:
    """Baburin and Gimadi's algorithm for the heaviest connected subgraph with these degrees."""
    costs = square("cost", cost)
    return solve(
        "max_subgraph_baburin_gimadi", len(costs), costs, indices("degrees", degrees, [len(costs)]), options=options
    )


def max_subgraph_points_baburin_gimadi(points: ArrayLike, degrees: ArrayLike, **options: Unpack[Options]) -> Result:
    """Their algorithm for the distances between n x dim `points`."""
    sites = doubles("points", points, (None, None))
    return solve(
        "max_subgraph_points_baburin_gimadi",
        *sites.shape,
        sites,
        indices("degrees", degrees, [len(sites)]),
        options=options,
    )


def regular_subgraph_greedy(cost: ArrayLike, degree: int, **options: Unpack[Options]) -> Result:
    """The greedy algorithm for a connected subgraph in which every vertex has this degree."""
    costs = square("cost", cost)
    return solve("regular_subgraph_greedy", len(costs), costs, count("degree", degree), options=options)


def regular_subgraph_estimate(n: int, degree: int, low: float, high: float, h: float, maximize: bool = False) -> Result:
    """`values` holds the greedy algorithm's expected deficit, epsilon and delta, for weights uniform on [low, high]."""
    numbers = real("low", low), real("high", high), real("h", h)
    return estimate("regular_subgraph_estimate", count("n", n), count("degree", degree), *numbers, bool(maximize))
