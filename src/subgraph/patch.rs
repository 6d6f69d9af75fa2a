//! Greedy patching: the smallest component is joined to another by the best swap of two edges, until one is left.

use super::bridges::{Survey, survey};
use super::search::Costs;
use crate::base::{Result, Run, mem};

/// Connects a subgraph that has no vertex of degree 0 and at least `n - 1` edges. A limit leaves it partly patched.
pub fn connect(run: &Run, costs: &Costs, n: usize, edges: &mut [[u32; 2]]) -> Result<()> {
    loop {
        let Survey { component, on_cycle, .. } = survey(run, n, edges)?;
        let mut sizes = mem::filled(0, n)?;
        component.iter().for_each(|&root| sizes[root as usize] += 1);
        let smallest = component.iter().copied().min_by_key(|&root| sizes[root as usize]);
        let inside = |at: &usize| Some(component[edges[*at][0] as usize]) == smallest;
        let outside = (0..edges.len()).filter(|at| !inside(at));
        let outside = mem::collect(outside.map(|at| (at, costs.of(edges[at][0], edges[at][1]))))?;
        let (mut least, mut best) = (f64::INFINITY, None);
        for near in (0..edges.len()).filter(inside) {
            run.tick(4 * outside.len())?;
            let [a, b] = edges[near];
            let own = costs.of(a, b);
            // Taking out two bridges would split as much as it joins.
            for &(far, cost) in outside.iter().filter(|&&(far, _)| on_cycle[near] || on_cycle[far]) {
                for [x, y] in [edges[far], [edges[far][1], edges[far][0]]] {
                    let change = costs.of(a, x) + costs.of(b, y) - own - cost;
                    if change < least {
                        (least, best) = (change, Some([(near, [a, x]), (far, [b, y])]));
                    }
                }
            }
        }
        let Some(swap) = best else { return Ok(()) };
        swap.into_iter().for_each(|(at, edge)| edges[at] = edge);
    }
}
