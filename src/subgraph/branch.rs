//! Branch and bound on the best subgraph with the right degrees, connected or not.
//!
//! If that has several components, a connected subgraph lacks some edge of each. The `k`-th branch on a component keeps
//! its first `k` edges and bars the next (Bellmore and Malone, 1971, for tours). The search is depth first.

use super::solve::Incumbent;
use crate::base::sets::DisjointSets;
use crate::base::{Error, Grow, Result, Run, mem};
use crate::matching::factor::best_factor;
use crate::matching::weights::{Matrix, Weights};
use crate::matching::without::Without;

/// Searches to the end, or until a limit. `leaves` are the vertices of which no two may be joined.
pub fn search(run: &Run, weights: &Matrix, degrees: &[u32], leaves: &[u32], best: &mut Incumbent) -> Result<()> {
    let (n, sense) = (weights.n(), weights.sense());
    // For each level, the edges branched on and the present branch; and the least bound of any branch closed.
    let mut path: Vec<(Vec<[u32; 2]>, usize)> = Vec::new();
    let mut least = f64::INFINITY;
    loop {
        run.tick(2000 + 100 * path.len())?;
        let kept = mem::collect(path.iter().flat_map(|(edges, branch)| edges[..*branch].iter().copied()))?;
        let settled = mem::collect(path.iter().flat_map(|(edges, branch)| edges[..=*branch].iter().copied()))?;
        let mut left = mem::copied(degrees)?;
        kept.as_flattened().iter().for_each(|&end| left[end as usize] -= 1);
        match best_factor(run, &Without::new(weights, &settled, leaves)?, &left, &left) {
            Err(Error::Infeasible { .. }) => {}
            Err(error) => return Err(error),
            Ok(factor) => {
                let mut total = weights.total(kept.iter().copied()).unwrap_or_default();
                total.add(factor.bound);
                let bound = sense.apply(total.outwards(sense));
                let all = mem::collect(kept.iter().chain(&factor.edges).copied())?;
                match smallest_component(n, &all, &factor.edges)?.filter(|_| bound < best.standing.enough()) {
                    Some(edges) if edges.is_empty() => {}
                    Some(edges) => {
                        path.try_push((edges, 0))?;
                        continue;
                    }
                    None => {
                        least = least.min(bound);
                        if bound < best.standing.enough() && best.offer(&all)? {
                            return Ok(());
                        }
                    }
                }
            }
        }
        while path.pop_if(|(edges, branch)| *branch + 1 == edges.len()).is_some() {}
        let Some((_, branch)) = path.last_mut() else { break };
        *branch += 1;
    }
    if least == f64::INFINITY {
        return Err(Error::infeasible(
            "every subgraph with these degrees that avoids the forbidden edges is disconnected",
        ));
    }
    let _ = best.standing.proved(least);
    Ok(())
}

/// The `free` edges of the component of `all` that has the fewest. `None` if there is only one component.
fn smallest_component(n: usize, all: &[[u32; 2]], free: &[[u32; 2]]) -> Result<Option<Vec<[u32; 2]>>> {
    let mut components = DisjointSets::new(n)?;
    if all.iter().filter(|&&[u, v]| components.join(u as usize, v as usize)).count() + 1 == n {
        return Ok(None);
    }
    let mut sizes = mem::filled(0, n)?;
    free.iter().for_each(|edge| sizes[components.find(edge[0] as usize)] += 1);
    let smallest = (0..n).map(|v| components.find(v)).min_by_key(|&leader| sizes[leader]);
    mem::collect(free.iter().copied().filter(|edge| Some(components.find(edge[0] as usize)) == smallest)).map(Some)
}
