//! Walks along a list of edges.

use crate::base::sort::Groups;
use crate::base::{Grow, Result, mem};

/// The paths and then the cycles of a subgraph on `n` vertices with no degree above 2, each as its vertices in walking
/// order. A vertex with no edge is a path.
pub fn paths_and_cycles(n: usize, edges: &[[u32; 2]]) -> Result<Groups> {
    let neighbours = Groups::new(n, edges.iter().flat_map(|&[u, v]| [(u, v), (v, u)]))?;
    let mut walks = Groups { first: mem::filled(0, 1)?, items: mem::with_capacity(n)? };
    let mut seen = mem::filled(false, n)?;
    for start in (0..n).filter(|&v| neighbours.of(v).len() < 2).chain(0..n) {
        let mut next = (!seen[start]).then_some(start as u32);
        while let Some(vertex) = next {
            seen[vertex as usize] = true;
            walks.items.push(vertex);
            next = neighbours.of(vertex as usize).iter().copied().find(|&v| !seen[v as usize]);
            if next.is_none() {
                walks.first.try_push(walks.items.len() as u32)?;
            }
        }
    }
    Ok(walks)
}

/// A closed walk from `start` over every edge of its component, in which all degrees are even (Hierholzer, 1873). A step
/// is `2e + k` where it leaves the vertex `edges[e][k]`.
pub fn euler_circuit(n: usize, edges: &[[u32; 2]], start: u32) -> Result<Vec<u32>> {
    let tails = edges.as_flattened();
    let steps = Groups::new(n, tails.iter().copied().zip(0..))?;
    let (mut untried, mut used) = (mem::copied(&steps.first)?, mem::filled(false, edges.len())?);
    let (mut trail, mut circuit) = (mem::with_capacity::<u32>(edges.len())?, mem::with_capacity(edges.len())?);
    loop {
        let vertex = trail.last().map_or(start, |&step| tails[step as usize ^ 1]) as usize;
        if untried[vertex] < steps.first[vertex + 1] {
            let step = steps.items[untried[vertex] as usize];
            untried[vertex] += 1;
            if !std::mem::replace(&mut used[step as usize / 2], true) {
                trail.push(step);
            }
        } else if let Some(step) = trail.pop() {
            circuit.push(step ^ 1);
        } else {
            return Ok(circuit);
        }
    }
}
