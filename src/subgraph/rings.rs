//! Connecting a subgraph without changing its degrees, by rings of edges.
//!
//! Kruskal's algorithm, best edge first, rejects the *spare* edges, whose removal splits nothing. A *ring* takes one
//! edge from each of several components, at most one of which is a tree, and replaces them by links from each to the
//! next. From the heaviest subgraph with least degree `d`, that loses at most `2 (1 - ρ) / (d (d + 1))` of the weight,
//! where the links give back the share ρ: 0 in general, 1/2 for a metric and 1/√2 for Euclidean distances.
//!
//! It takes O(m log m) time. Source: A. E. Baburin and E. Kh. Gimadi, 2004; the steps are reconstructed.

use crate::base::sets::DisjointSets;
use crate::base::sort::sort_by;
use crate::base::{Grow, Result, Run, mem};
use crate::matching::weights::Weights;
use crate::tour::orientation::directions;

/// Connects a subgraph that has no vertex of degree 0 and at least `n - 1` edges. A link may be a forbidden edge.
pub fn connect(run: &Run, weights: &impl Weights, edges: &mut [[u32; 2]]) -> Result<()> {
    let n = weights.n();
    let mut priced = mem::collect(edges.iter().map(|&[u, v]| (weights.cost(u as usize, v as usize), [u, v])))?;
    sort_by(run, &mut priced, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))?;
    edges.iter_mut().zip(priced).for_each(|(edge, priced)| *edge = priced.1);
    let mut components = DisjointSets::new(n)?;
    let mut spare = mem::collect(edges.iter().map(|&[u, v]| !components.join(u as usize, v as usize)))?;

    // Each component gives its worst spare edge or, if it is a tree, its worst edge.
    let mut served = mem::filled(false, n)?;
    let [mut ring, mut trees] = [Vec::new(), Vec::new()];
    for (list, is_spare) in [(&mut ring, true), (&mut trees, false)] {
        for at in (0..edges.len()).rev() {
            if spare[at] == is_spare && !std::mem::replace(&mut served[components.find(edges[at][0] as usize)], true) {
                spare[at] = false;
                list.try_push(at)?;
            }
        }
    }
    ring.try_extend(trees.first().copied())?;
    if ring.len() > 1 {
        relink(weights, edges, &ring)?;
    }
    let unused = (0..edges.len()).rev().filter(|&at| spare[at]);
    trees.iter().skip(1).zip(unused).try_for_each(|(&tree, spare)| relink(weights, edges, &[tree, spare]))
}

/// Replaces the edges at these positions by the best links from each to the next.
fn relink(weights: &impl Weights, edges: &mut [[u32; 2]], ring: &[usize]) -> Result<()> {
    let reversed = directions(weights, ring.len(), |at| edges[ring[at]])?;
    let old = mem::collect(ring.iter().zip(reversed).map(|(&at, reversed)| {
        let [u, v] = edges[at];
        if reversed { [v, u] } else { [u, v] }
    }))?;
    (0..ring.len()).for_each(|at| edges[ring[at]] = [old[at][1], old[(at + 1) % ring.len()][0]]);
    Ok(())
}

/// The theorem's ratio, where the links give back the share `returned`. NaN if it says nothing.
pub fn ratio(degrees: &[u32], returned: f64) -> f64 {
    let least = f64::from(degrees.iter().copied().min().unwrap_or(0));
    let pairs = least * (least + 1.0);
    // With no edges there is nothing to lose.
    let ratio = if pairs == 0.0 { 1.0 } else { (pairs - 2.0 * (1.0 - returned)) / pairs };
    if ratio > 0.0 { ratio } else { f64::NAN }
}
