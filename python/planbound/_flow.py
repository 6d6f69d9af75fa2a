"""Min-cost flow."""

from typing import Unpack

from ._arrays import ArrayLike, Indices, doubles, indices, optional
from ._call import Options, solve
from ._result import Result


def _node_count(tails: Indices, heads: Indices) -> int:
    return int(max(tails.max(), heads.max())) + 1 if len(tails) else 0


def flow_solve(
    supply_min: ArrayLike | None,
    tail: ArrayLike,
    head: ArrayLike,
    cost: ArrayLike,
    *,
    supply_max: ArrayLike | None = None,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    **options: Unpack[Options],
) -> Result:
    """The cheapest flow in which outflow minus inflow at each node lies between its two supplies.

    None stands for: supply_min 0, supply_max equal to supply_min, lower 0, upper infinite.
    `values` is the flow on each arc, and `duals` a potential for each node.
    """
    tails = indices("tail", tail, [None])
    heads = indices("head", head, tails.shape)
    least = optional("supply_min", supply_min, [None])
    most = optional("supply_max", supply_max, [None if least is None else len(least)])
    nodes = len(least) if least is not None else len(most) if most is not None else _node_count(tails, heads)
    costs = doubles("cost", cost, tails.shape)
    bounds = optional("lower", lower, tails.shape), optional("upper", upper, tails.shape)
    return solve("flow_solve", nodes, least, most, len(tails), tails, heads, costs, *bounds, options=options)


def flow_cycles(tail: ArrayLike, head: ArrayLike, flow: ArrayLike, **options: Unpack[Options]) -> Result:
    """Splits a circulation into simple cycles.

    `indices` has rows of (cycle, arc) in walking order, and `values` the amount of each cycle.
    """
    tails = indices("tail", tail, [None])
    heads, flows = indices("head", head, tails.shape), doubles("flow", flow, tails.shape)
    return solve("flow_cycles", _node_count(tails, heads), len(tails), tails, heads, flows, options=options)
