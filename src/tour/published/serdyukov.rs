//! Long tours from the heaviest 2-factor `C`, which no tour outweighs.
//!
//! - **3/4, for any weights of at least 0** (A. I. Serdyukov, 1984). Take a heaviest matching `F`, move one edge of each
//!   cycle from `C` to `F`, so that both are sets of paths, and complete the better to a tour. For odd `n`, `F` may
//!   instead be a *fork*, in which one vertex has degree 2; that part is reconstructed.
//! - **5/6, for metric weights** (A. V. Kostochka and A. I. Serdyukov, 1985; reconstructed). Delete the lightest edge of
//!   each cycle, and join the paths in their best directions, which regains half of what was deleted.

use super::orientation::join_paths;
use crate::base::sets::DisjointSets;
use crate::base::sort::Groups;
use crate::base::{Error, Grow, Result, Run, mem};
use crate::matching::Cardinality;
use crate::matching::factor::{Factor, best_factor, best_matching};
use crate::matching::walks::paths_and_cycles;
use crate::matching::weights::{Matrix, Weights, cycle_edges};
use crate::matching::without::Without;

/// A tour, and whether every matching behind it is proven heaviest.
pub type Found = (Vec<u32>, bool);

pub fn patch(weights: &Matrix, mut cycles: Groups) -> Result<Found> {
    for cycle in 0..cycles.first.len() - 1 {
        open(weights, &mut cycles, cycle, |_| true);
    }
    Ok((join_paths(weights, cycles)?, true))
}

pub fn three_quarters(run: &Run, weights: &Matrix, mut cycles: Groups) -> Result<Found> {
    let (n, count) = (weights.n(), cycles.first.len() - 1);
    let mut partner = best_matching(run, weights, Cardinality::Largest)?;
    let mut exact = partner.optimal;
    // The forks are taken in this cycle, so it gives up its edge first.
    let first = (0..count).find(|&cycle| cycles.of(cycle).len() > 3).unwrap_or(0);
    if n % 2 == 1 {
        let cycle = cycles.of(first);
        for turn in 0..if cycle.len() == 3 { 3 } else { 1 } {
            let [x, y, z] = [0, 1, 2].map(|at| cycle[(turn + at) % 3]);
            let barred: &[_] = if cycle.len() == 3 { &[[y, z], [z, x]] } else { &[] };
            if let Some(fork) = fork(run, &Without::new(weights, barred, &[])?, x)? {
                exact &= fork.optimal;
                partner = if fork.weight > partner.weight { fork } else { partner };
            }
        }
    }

    let mut edges = partner.edges;
    let (mut paths, mut degrees) = (DisjointSets::new(n)?, mem::filled(0u8, n)?);
    for &[u, v] in &edges {
        paths.join(u as usize, v as usize);
        [u, v].iter().for_each(|&end| degrees[end as usize] += 1);
    }
    for cycle in (first..count).chain(0..first) {
        let [u, v] = open(weights, &mut cycles, cycle, |[u, v]| {
            degrees[u as usize] < 2 && degrees[v as usize] < 2 && paths.find(u as usize) != paths.find(v as usize)
        });
        paths.join(u as usize, v as usize);
        edges.try_push([u, v])?;
    }
    let [one, other] = [join_paths(weights, cycles)?, join_paths(weights, paths_and_cycles(n, &edges)?)?];
    let weight = |tour: &[u32]| weights.total(cycle_edges(tour)).map(|total| total.nearest());
    Ok((if weight(&other) > weight(&one) { other } else { one }, exact))
}

/// Turns a cycle into a path, by taking out the lightest of its edges that `qualifies`, which it gives.
fn open(weights: &Matrix, cycles: &mut Groups, cycle: usize, mut qualifies: impl FnMut([u32; 2]) -> bool) -> [u32; 2] {
    let cycle = &mut cycles.items[cycles.first[cycle] as usize..cycles.first[cycle + 1] as usize];
    let weight = |&(_, [u, v]): &(usize, [u32; 2])| weights.weight(u as usize, v as usize);
    let choices = cycle_edges(cycle).enumerate().filter(|&(_, edge)| qualifies(edge));
    let (at, edge) = choices.min_by(|a, b| weight(a).total_cmp(&weight(b))).expect("some edge of a cycle qualifies");
    cycle.rotate_left(at + 1);
    edge
}

/// The heaviest subgraph with degree 2 at `vertex` and 1 elsewhere, if the allowed edges hold one.
fn fork(run: &Run, weights: &Without, vertex: u32) -> Result<Option<Factor>> {
    let degrees = mem::collect((0..weights.n() as u32).map(|v| 1 + u32::from(v == vertex)))?;
    match best_factor(run, weights, &degrees, &degrees) {
        Err(Error::Infeasible { .. }) => Ok(None),
        other => other.map(Some),
    }
}
