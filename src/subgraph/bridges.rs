//! The components and bridges of a graph, in linear time.

use rand::RngExt;

use crate::base::sort::Groups;
use crate::base::{Result, Run, mem};

pub struct Survey {
    /// The first vertex of each vertex's component.
    pub component: Vec<u32>,
    /// Whether each edge surely lies on a cycle.
    pub on_cycle: Vec<bool>,
    /// The arcs of a spanning forest, parents first. Arc `a` leads from end `a % 2` of edge `a / 2` to the other.
    pub forest: Vec<usize>,
}

pub fn survey(run: &Run, n: usize, edges: &[[u32; 2]]) -> Result<Survey> {
    const UNSEEN: u32 = u32::MAX;
    run.tick(40 * edges.len())?;
    let tails = edges.as_flattened();
    let arcs = Groups::new(n, tails.iter().copied().zip(0..))?;
    let (mut component, mut on_cycle) = (mem::filled(UNSEEN, n)?, mem::filled(true, edges.len())?);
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
    Ok(Survey { component, on_cycle, forest })
}
