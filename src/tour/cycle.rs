//! Tours as callers give and receive them.

use crate::base::{Error, Outcome, Result, Run, mem};
use crate::matching::weights::{Weights, cycle_edges};

/// Refuses a graph too small to have a tour.
pub fn require_three(n: usize) -> Result<()> {
    if n < 3 {
        return Err(Error::infeasible(format!("a tour needs at least 3 vertices, but n is {n}")));
    }
    Ok(())
}

/// Turns a tour so that it starts at vertex 0 and goes on to the smaller of its neighbours.
pub fn normalize(tour: &mut [u32]) {
    tour.rotate_left(tour.iter().position(|&vertex| vertex == 0).unwrap_or(0));
    if tour.get(1) > tour.last() {
        tour[1..].reverse();
    }
}

/// A tour as an outcome, with nothing proven yet. A tour with a forbidden edge is no solution: the run has stopped.
pub fn outcome(weights: &impl Weights, mut tour: Vec<u32>) -> Result<Outcome> {
    normalize(&mut tour);
    let total = weights.total(cycle_edges(&tour));
    let total = total.ok_or(Error::stopped("no tour was found that avoids the forbidden edges"))?;
    Ok(Outcome::new(tour.len(), tour, total.nearest()))
}

/// The indices of the caller's start, if they are `count` tours of `n` vertices.
pub fn start<'a>(run: &Run<'a>, count: usize, n: usize) -> Result<Option<&'a [u32]>> {
    let Some(start) = run.start().filter(|start| start.width == n && start.indices.len() == count * n) else {
        return Ok(None);
    };
    let mut visits = mem::filled(0u8, n)?;
    for (at, &vertex) in start.indices.iter().enumerate() {
        match visits.get_mut(vertex as usize) {
            Some(visits) if usize::from(*visits) == at / n => *visits += 1,
            _ => return Ok(None),
        }
    }
    Ok(Some(&start.indices))
}
