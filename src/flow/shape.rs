//! Judges from a network's shape whether to begin with cost scaling. It pays where the simplex's pivots would be dear,
//! because its tree is large and deep, because negative costs put flow everywhere, or because a few nodes carry
//! thousands of leaves.

use super::circulation::HUB;
use super::simplex::Simplex;
use crate::base::int::Int;
use crate::base::sort::Groups;
use crate::base::{Result, Run, mem};

/// The least number of nodes for a deep or crowded network, and for any other sparse one.
const LARGE: usize = 10_000;
const HUGE: usize = 50_000;
/// A network is deep if some node is this many arcs from the first.
const DEEP: u32 = 32;
/// It is crowded if the mean degree at the end of an arc is this high.
const CROWDED: f64 = 5000.0;

/// How many phases to run, if any. `candidates` says that the simplex holds only some of the arcs.
pub fn scaling_phases<T: Int>(run: &Run, simplex: &Simplex<T>, candidates: bool) -> Result<Option<u32>> {
    let (nodes, lanes) = (simplex.supply.len(), &simplex.lanes);
    if nodes < LARGE {
        return Ok(None);
    }
    // The hub is next to every node with a range of supply, so it would hide the depth.
    let inner = lanes.iter().filter(|lane| lane.from != HUB && lane.to != HUB);
    let neighbours = Groups::watching(run, nodes, inner.flat_map(|lane| [(lane.from, lane.to), (lane.to, lane.from)]))?;
    let squares: f64 = (0..nodes).map(|node| (neighbours.of(node).len() as f64).powi(2)).sum();
    let crowding = squares / neighbours.items.len().max(1) as f64;
    if crowding >= CROWDED {
        // Each further phase leaves the simplex an eighth of the pivots.
        return Ok(Some(2 + (crowding / CROWDED).log2() as u32 / 3));
    }
    let busy = nodes >= HUGE || 2 * lanes.iter().filter(|lane| lane.cost < T::ZERO).count() >= nodes;
    Ok(((busy && !candidates) || is_deep(run, &neighbours)?).then_some(1))
}

fn is_deep(run: &Run, neighbours: &Groups) -> Result<bool> {
    let nodes = neighbours.first.len() - 1;
    let (mut queue, mut seen) = (mem::with_capacity(nodes + 1)?, mem::filled(false, nodes)?);
    queue.extend(neighbours.items.first().map(|&first| (first, 0)));
    let mut next = 0;
    while let Some(&(node, depth)) = queue.get(next).filter(|entry| entry.1 < DEEP) {
        next += 1;
        run.watch(16 + 4 * neighbours.of(node as usize).len())?;
        for &other in neighbours.of(node as usize) {
            if !std::mem::replace(&mut seen[other as usize], true) {
                queue.push((other, depth + 1));
            }
        }
    }
    Ok(next < queue.len())
}
