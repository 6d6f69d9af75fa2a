//! Min-cost flow.

use super::borrow::{optional, slice};
use super::guard::guard;
use super::{planbound_options, planbound_result};
use crate::base::check;
use crate::flow::{self, Network};

/// Min-cost flow: outflow minus inflow at node v lies in [supply_min[v], supply_max[v]].
///
/// supply_min, supply_max: `nodes` entries. tail, head, cost, lower, upper: `arcs` entries. NULL: supply_min 0,
/// supply_max equal to supply_min, lower 0, upper infinite. Loops, parallel arcs, negative costs, and negative or
/// infinite bounds are fine.
///
/// values: the flow on each arc. duals: a potential for each node, with reduced cost = cost + dual[tail] - dual[head];
/// 0 at a node whose supply ends strictly inside its range. PLANBOUND_INFEASIBLE gives the bounds of a cut as
/// `conflicts`, and their `shortfall`. PLANBOUND_UNBOUNDED names the arcs. options->start takes the result of a network
/// with the same nodes and arcs, and resumes from its basis.
///
/// Network simplex (Cunningham, 1976), after cost scaling (Goldberg and Tarjan, 1990) on large sparse networks.
/// Memory is linear; time is near O(arcs x sqrt(nodes)) in practice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_flow_solve(
    nodes: usize,
    supply_min: *const f64,
    supply_max: *const f64,
    arcs: usize,
    tail: *const u32,
    head: *const u32,
    cost: *const f64,
    lower: *const f64,
    upper: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let (per_node, per_arc) = (&[check::count("nodes", nodes)?], &[check::count("arcs", arcs)?]);
        let network = Network {
            nodes,
            supply_min: optional("supply_min", supply_min, per_node)?,
            supply_max: optional("supply_max", supply_max, per_node)?,
            tail: slice("tail", tail, per_arc)?,
            head: slice("head", head, per_arc)?,
            cost: slice("cost", cost, per_arc)?,
            lower: optional("lower", lower, per_arc)?,
            upper: optional("upper", upper, per_arc)?,
        };
        flow::solve(&network, options)
    })
}

/// Splits a circulation into simple cycles.
///
/// tail, head, flow: `arcs` entries. The flows must be 0 or more, and balance at every node.
/// indices: rows of (cycle, arc), in walking order. values: the amount on each cycle. The objective is 0.
/// Time is linear in the arcs and the output.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_flow_cycles(
    nodes: usize,
    arcs: usize,
    tail: *const u32,
    head: *const u32,
    flow: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let per_arc = &[check::count("arcs", arcs)?];
        let (tail, head) = (slice("tail", tail, per_arc)?, slice("head", head, per_arc)?);
        flow::cycles(nodes, tail, head, slice("flow", flow, per_arc)?, options)
    })
}
