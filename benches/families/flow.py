"""Sparse min-cost flow, beside LEMON's network simplex and cost scaling."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

import planbound
from harness import Bench, cpp_peer, data, family

from ._layers import Array, shares


@dataclass
class Network:
    supply: Array
    tail: NDArray[np.uint32]
    head: NDArray[np.uint32]
    cost: Array
    upper: Array


def netgen(n: int, seed: int = 0) -> Network:
    """As NETGEN-8: 8n arcs, sqrt(n) sources and sinks of 1000 on average, costs to 10^4 and capacities to 1000.

    Each source has a chain of costly arcs, through its own share of the nodes, that can carry its supply to two sinks.
    """
    rng = np.random.default_rng([seed, n])
    ends = math.isqrt(n)
    supply = np.zeros(n)
    supply[:ends] = shares(rng, ends, 1000 * ends)
    sinks = n - 1 - np.stack([rng.permutation(ends), rng.permutation(ends)], axis=1)
    skeleton: list[tuple[int, int, float]] = []
    for source, chain in enumerate(np.array_split(rng.permutation(np.arange(ends, n - ends)), ends)):
        amount = supply[source]
        part = rng.integers(1, int(amount))
        np.subtract.at(supply, sinks[source], [part, amount - part])
        skeleton += [(tail, head, amount) for tail, head in zip([source, *chain], chain, strict=False)]
        skeleton += [(rng.choice(chain), sink, amount) for sink in sinks[source]]
    fixed, extra = np.array(skeleton), 8 * n - len(skeleton)
    tail = np.concatenate([fixed[:, 0], rng.integers(0, n - ends, extra)]).astype(np.uint32)
    head = np.concatenate([fixed[:, 1], rng.integers(ends, n, extra)]).astype(np.uint32)
    cost = np.concatenate([np.full(len(fixed), 1e4), rng.integers(1, 10_001, extra)])
    upper = np.concatenate([fixed[:, 2], rng.integers(1, 1001, extra)])
    order = np.argsort(tail, kind="stable")
    return Network(supply, tail[order], head[order], cost[order], upper[order])


def grid(side: int, seed: int = 0) -> Network:
    """Arcs both ways between neighbours, with costs to 10^4 and capacities to 1000, from the left edge to the right."""
    rng = np.random.default_rng([seed, side])
    node = np.arange(side * side, dtype=np.uint32).reshape(side, side)
    a = np.concatenate([node[:, :-1].ravel(), node[:-1].ravel()])
    b = np.concatenate([node[:, 1:].ravel(), node[1:].ravel()])
    cost, upper = (rng.integers(1, most + 1, 2 * len(a)).astype(float) for most in (10_000, 1000))
    # Each row can carry its own supply across.
    upper[: side * (side - 1)] = np.maximum(upper[: side * (side - 1)], 200)
    supply = np.zeros((side, side))
    supply[:, 0], supply[:, -1] = 200, -200
    return Network(supply.ravel(), np.concatenate([a, b]), np.concatenate([b, a]), cost, upper)


@family
def flow_sparse(bench: Bench) -> None:
    makers = {f"NETGEN-like 2^{power}": partial(netgen, 2**power) for power in bench.pick(full=[12, 14, 16], quick=[8])}
    side = bench.pick(full=256, quick=16)
    networks = {
        name: make() for name, make in {**makers, f"grid {side}^2": partial(grid, side)}.items() if bench.wants(name)
    }
    folder = data("dimacs")
    for path in sorted(folder.iterdir()) if folder else []:
        file = planbound.dimacs_read(path)
        networks[path.name] = Network(file.supply, file.tail, file.head, file.cost, file.upper)
    lemon = cpp_peer("lemon_flow", "list")
    for name, net in networks.items():
        wide = max(np.abs(net.cost).max() * len(net.supply), net.upper.sum(), np.abs(net.supply).sum()) >= 2**30
        arguments = len(net.supply), net.supply, len(net.tail), net.tail, net.head, net.cost, net.upper
        peers = {method: partial(lemon, int(wide), at, *arguments) for at, method in enumerate(["simplex", "scaling"])}
        ours = partial(planbound.flow_solve, net.supply, net.tail, net.head, net.cost, upper=net.upper)
        bench.compare(name, ours, peers, own_clock=True)
    bench.mean(at_least=1.5, each_at_least=0.9)
