//! A first basis for the simplex: the shortest paths from the supplies.

use super::paths::Paths;
use super::simplex::Simplex;
use crate::base::int::Int;
use crate::base::sort::Groups;
use crate::base::{Result, Run, mem};

/// Gives a simplex that holds arcs, all empty, its first basis.
pub fn plant<T: Int>(run: &Run, simplex: &mut Simplex<T>) -> Result<()> {
    let (nodes, lanes) = (simplex.supply.len(), &simplex.lanes);
    let mut paths = Paths::new(run, Groups::watching(run, nodes, lanes.iter().map(|lane| lane.from).zip(0..))?)?;
    let sources = (0..nodes as u32).filter(|&node| simplex.supply[node as usize] > T::ZERO);
    paths.grow(sources, |_, arc| (lanes[arc as usize].to, lanes[arc as usize].cost.max(T::ZERO)))?;
    // With a prohibitive penalty from the start, the simplex takes up any arc that reaches a demand, and must undo
    // most of them. So the penalty begins a little above the typical distance to one.
    let demands = paths
        .distance
        .iter()
        .zip(&simplex.supply)
        .filter(|&(&distance, &supply)| supply < T::ZERO && distance < T::MAX);
    let mut distances = mem::collect(demands.map(|(&distance, _)| distance))?;
    if let middle @ 4.. = distances.len() / 2 {
        let typical = *distances.select_nth_unstable(middle).1;
        if typical > T::ZERO {
            simplex.penalty = simplex.penalty.min(typical + typical);
        }
    }
    simplex.plant(run, &paths.arcs()?, &[])
}
