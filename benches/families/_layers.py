"""Layered transport instances, and their solvers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

import planbound
from harness import cpp_peer

Array = NDArray[np.float64]


@dataclass
class Layers:
    """Capacities of each layer but the last, which has demands; and the costs and limits of the lanes between."""

    sites: list[Array]
    costs: list[Array]
    limits: list[Array | None]
    balanced: bool = False

    def tables(self) -> list[planbound.Table]:
        last = len(self.costs)
        first_lower = self.sites[0] if self.balanced else None
        return [
            planbound.Table(0, lower=first_lower, upper=self.sites[0]),
            *(planbound.Table(at, upper=self.sites[at]) for at in range(1, last)),
            *(planbound.Table((at, at + 1), cost=self.costs[at], upper=self.limits[at]) for at in range(last)),
            planbound.Table(last, exactly=self.sites[last]),
        ]

    def ours(self, **options: Any) -> Callable[[], planbound.Result]:
        tables = self.tables()
        return lambda: planbound.transport_solve(tables, **options)

    def lemon(self, wide: bool = False) -> Callable[[], float]:
        solve = cpp_peer("lemon_flow", "layers")
        sizes = np.array([len(sites) for sites in self.sites], dtype=np.int64)
        pointers = [
            np.array([0 if array is None else array.ctypes.data for array in arrays], dtype=np.uintp)
            for arrays in (self.sites, self.costs, self.limits)
        ]
        return lambda: solve(int(wide), len(self.sites), sizes, *pointers)

    def buffer_bytes(self) -> int:
        return sum(array.nbytes for array in [*self.sites, *self.costs, *self.limits] if array is not None)


def lane_costs(rng: np.random.Generator, sizes: Sequence[int], kind: str) -> list[Array]:
    """Uniform on 1 to 10^4, or 10^4 times the distance between random sites in the unit square, rounded."""
    if kind == "uniform":
        return [rng.integers(1, 10_001, pair).astype(float) for pair in pairwise(sizes)]
    places = [rng.random(size) + 1j * rng.random(size) for size in sizes]
    return [np.round(1e4 * np.abs(a[:, None] - b)) for a, b in pairwise(places)]


def shares(rng: np.random.Generator, size: int, total: float) -> Array:
    """Whole numbers that add up to the total, each within half of their mean."""
    weights = rng.uniform(0.5, 1.5, size)
    return np.asarray(np.diff(np.round(np.cumsum(weights) * (total / weights.sum())), prepend=0), dtype=np.float64)


def layered(sizes: Sequence[int], kind: str, capped: bool = False, seed: int = 0) -> Layers:
    """Demands of 100 to 1000; capacities of 1.2 times the demand in the first layer and 1.5 times in the others."""
    rng = np.random.default_rng([seed, *sizes])
    demand = rng.integers(100, 1001, sizes[-1]).astype(float)
    sites = [shares(rng, size, (1.5 if at else 1.2) * demand.sum()) for at, size in enumerate(sizes[:-1])] + [demand]
    limits: list[Array | None] = [
        np.ceil(np.minimum(a[:, None], b) * rng.uniform(0.1, 0.5, (len(a), len(b)))) if capped else None
        for a, b in pairwise(sites)
    ]
    return Layers(sites, lane_costs(rng, sizes, kind), limits)


def two_index(n: int, kind: str) -> Layers:
    """Amounts of 1 to 1000, the same on both sides but in another order."""
    rng = np.random.default_rng(n)
    supply = rng.integers(1, 1001, n).astype(float)
    return Layers([supply, rng.permutation(supply)], lane_costs(rng, [n, n], kind), [None], balanced=True)
