//! Greedy patching: the smallest component is joined to another by the best swap of two edges, until one is left.

use rand::RngExt;

use super::search::Costs;
use crate::base::sort::Groups;
use crate::base::{Result, Run, mem};

/// Connects a subgraph that has no vertex of degree 0 and at least `n - 1` edges. A limit leaves it partly patched.
pub fn connect(run: &Run, costs: &Costs, n: usize, edges: &mut [[u32; 2]]) -> Result<()> {
    loop {
        let (component, on_cycle) = survey(run, n, edges)?;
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

/// The first vertex of each vertex's component, and whether each edge surely lies on a cycle.
fn survey(run: &Run, n: usize, edges: &[[u32; 2]]) -> Result<(Vec<u32>, Vec<bool>)> {
    const UNSEEN: u32 = u32::MAX;
    run.tick(40 * edges.len())?;
    let tails = edges.as_flattened();
    let arcs = Groups::new(n, tails.iter().copied().zip(0..))?;
    let (mut component, mut on_cycle) = (mem::filled(UNSEEN, n)?, mem::filled(true, edges.len())?);
    // The arcs of a spanning forest, parents first.
    let (mut forest, mut done) = (mem::with_capacity::<usize>(n)?, 0);
    for root in 0..n {
        let mut next = (component[root] == UNSEEN).then_some(root);
        while let Some(vertex) = next {
            component[vertex] = root as u32;
            for arc in arcs.of(vertex).iter().map(|&arc| arc as usize) {
                if std::mem::replace(&mut component[tails[arc ^ 1] as usize], root as u32) == UNSEEN {
                    on_cycle[arc / 2] = false;
                    forest.push(arc);
                }
            }
            next = forest.get(done).map(|&arc| tails[arc ^ 1] as usize);
            done += usize::from(next.is_some());
        }
    }
    // Each other edge marks its two ends with a random word. The marks below a bridge cancel out.
    let (mut marks, mut rng) = (mem::filled(0u64, n)?, run.rng(0));
    for (edge, _) in edges.iter().zip(&on_cycle).filter(|&(_, &on_cycle)| on_cycle) {
        let word: u64 = rng.random();
        edge.iter().for_each(|&end| marks[end as usize] ^= word);
    }
    for &arc in forest.iter().rev() {
        let below = marks[tails[arc ^ 1] as usize];
        marks[tails[arc] as usize] ^= below;
        on_cycle[arc / 2] = below != 0;
    }
    Ok((component, on_cycle))
}
