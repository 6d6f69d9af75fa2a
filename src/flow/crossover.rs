//! Turns a nearly optimal flow into a basis from which the simplex has little left to do.

use super::paths::Paths;
use super::scaling::Near;
use super::simplex::Simplex;
use super::units::endless;
use crate::base::int::Int;
use crate::base::sets::DisjointSets;
use crate::base::sort::Groups;
use crate::base::{Grow, Result, Run, mem};

const NONE: u32 = u32::MAX;

/// The basis is the arcs that are neither empty nor full, joined up by arcs of least reduced cost.
pub fn plant<T: Int>(run: &Run, simplex: &mut Simplex<T>, Near { mut flows, potentials }: Near<T>) -> Result<()> {
    cancel_cycles(run, simplex, &mut flows)?;
    for arc in 0..flows.len() {
        if flows[arc] == simplex.held[arc].capacity {
            simplex.reverse(arc);
            flows[arc] = T::ZERO;
        }
    }
    let (nodes, lanes) = (potentials.len(), &simplex.lanes);
    let between = |arc: u32| flows[arc as usize] > T::ZERO;
    let back = lanes.iter().zip(0..).filter(|&(_, arc)| between(arc)).map(|(lane, arc)| (lane.to, arc));
    let mut paths =
        Paths::new(run, Groups::watching(run, nodes, lanes.iter().map(|lane| lane.from).zip(0..).chain(back))?)?;
    let mut tops = Vec::new();
    for top in 0..nodes as u32 {
        if paths.distance[top as usize] == T::MAX {
            tops.try_push(top)?;
            paths.grow([top].into_iter(), |node, arc| {
                let lane = lanes[arc as usize];
                let reduced = lane.cost + potentials[lane.from as usize] - potentials[lane.to as usize];
                let length = if between(arc) { -T::ONE } else { reduced.clamp(T::ZERO, simplex.largest_cost) };
                (lane.from ^ lane.to ^ node, length)
            })?;
        }
    }
    simplex.plant(run, &paths.arcs()?, &tops)
}

/// Sends flow round the cycles of arcs that are neither empty nor full, the cheaper way, until there is none.
fn cancel_cycles<T: Int>(run: &Run, simplex: &Simplex<T>, flows: &mut [T]) -> Result<()> {
    let (nodes, lanes) = (simplex.supply.len(), &simplex.lanes);
    let capacity = |arc: u32| simplex.held[arc as usize].capacity;
    let beyond = |arc: u32, node: u32| lanes[arc as usize].from ^ lanes[arc as usize].to ^ node;
    // A forest, as each node's arc to its parent. Nodes in different `sets` are in different trees.
    let (mut above, mut sets, mut cycle) = (mem::filled(NONE, nodes)?, DisjointSets::new(nodes)?, Vec::new());
    for arc in 0..lanes.len() as u32 {
        let between = |flows: &[T], arc: u32| flows[arc as usize] > T::ZERO && flows[arc as usize] < capacity(arc);
        if !between(flows, arc) {
            continue;
        }
        let (from, to) = (lanes[arc as usize].from, lanes[arc as usize].to);
        // Make `from` the root of its tree.
        let (mut node, mut below) = (from, NONE);
        loop {
            run.tick(8)?;
            below = std::mem::replace(&mut above[node as usize], below);
            if below == NONE {
                break;
            }
            node = beyond(below, node);
        }
        cycle.clear();
        cycle.try_push((arc, from))?;
        node = to;
        if !sets.join(from as usize, to as usize) {
            while above[node as usize] != NONE {
                cycle.try_push((above[node as usize], node))?;
                node = beyond(above[node as usize], node);
            }
        }
        if node == from {
            run.tick(24 * cycle.len())?;
            let along = |&(arc, tail): &(u32, u32)| lanes[arc as usize].from == tail;
            let room = |forwards: bool| {
                let room = |step: &(u32, u32)| {
                    if along(step) == forwards {
                        capacity(step.0) - flows[step.0 as usize]
                    } else {
                        flows[step.0 as usize]
                    }
                };
                cycle.iter().map(room).min().unwrap_or(T::ZERO)
            };
            let cost = cycle.iter().fold(T::ZERO, |sum, step| {
                sum + if along(step) { lanes[step.0 as usize].cost } else { -lanes[step.0 as usize].cost }
            });
            // A cycle with no limit one way is the simplex's to report.
            let forwards = (cost < T::ZERO) != (room(cost < T::ZERO) > endless::<T>() >> 1);
            let amount = room(forwards);
            for step in &cycle {
                flows[step.0 as usize] += if along(step) == forwards { amount } else { -amount };
                if !between(flows, step.0) {
                    above[step.1 as usize] = NONE;
                }
            }
        }
        if between(flows, arc) {
            above[from as usize] = arc;
        }
    }
    Ok(())
}
