//! The best method for one tour: a local search steered by the Held-Karp bound.

use super::bound::{Relaxation, Tours};
use super::standing::Standing;
use super::{allowed, cycle, exact, search};
use crate::base::error::unless_stopped;
use crate::base::{Options, Outcome, Result, Run, mem};
use crate::matching::weights::{Matrix, Weights, cycle_edges};

/// Finds a shortest or longest tour, and proves a bound.
///
/// `cost` is a symmetric `n` × `n` matrix, whose diagonal is ignored; an infinitely bad entry forbids its edge. The
/// outcome's one row is the visiting order from vertex 0. Up to 9 vertices the answer is exact. Beyond, a
/// Lin-Kernighan search with kicks runs from [`Options::start`] if that is a tour, and the bound is Held and Karp's.
/// Set-up takes O(n²) time, and memory is O(n).
///
/// ```
/// let cost = [
///     0.0, 1.0, 1.0, 1.0,
///     1.0, 0.0, 10.0, 20.0,
///     1.0, 10.0, 0.0, 30.0,
///     1.0, 20.0, 30.0, 0.0,
/// ];
/// let tour = planbound::tour::solve(4, &cost, &planbound::Options::new())?;
/// assert_eq!((tour.objective, tour.optimal), (32.0, true));
/// assert_eq!(tour.indices, [0, 2, 1, 3]);
/// # Ok::<(), planbound::Error>(())
/// ```
pub fn solve(n: usize, cost: &[f64], options: &Options) -> Result<Outcome> {
    Run::solve(options, options.sense(), |run| {
        let weights = Matrix::new(run, "cost", n, cost, run.sense())?;
        cycle::require_three(n)?;
        allowed::check_degrees(run, "cost", &[&weights], 2)?;
        allowed::check_joined(run, "cost", &weights)?;
        if n <= exact::LIMIT {
            return exact::solve(&weights);
        }
        run.default_work(default_work(n));
        let mut tour = match cycle::start(run, 1, n)? {
            Some(start) => mem::copied(start)?,
            None => nearest_neighbour(run, n, |i, j| weights.cost(i, j))?,
        };
        let mut standing = Standing::new(run, weights.magnitudes(), n);
        unless_stopped(optimise(run, &weights, &mut tour, &mut standing))?;
        standing.conclude(cycle::outcome(&weights, tour), "tour")
    })
}

/// About a second's work, and enough more for a few dozen passes over a large matrix.
pub fn default_work(n: usize) -> u64 {
    (n as u64 * n as u64).saturating_mul(60).saturating_add(1_000_000_000)
}

/// The tour that always goes on to the cheapest vertex not yet visited.
pub fn nearest_neighbour(run: &Run, n: usize, cost: impl Fn(usize, usize) -> f64) -> Result<Vec<u32>> {
    let mut tour = mem::collect(0..n as u32)?;
    for at in 1..n {
        run.watch(2 * (n - at))?;
        let (mut least, mut best) = (f64::INFINITY, at);
        for (place, &to) in tour.iter().enumerate().skip(at) {
            let cost = cost(tour[at - 1] as usize, to as usize);
            if cost < least {
                (least, best) = (cost, place);
            }
        }
        // The rest stay in order, so that each row is read forwards.
        tour[at..=best].rotate_right(1);
    }
    Ok(tour)
}

fn optimise(run: &Run, weights: &Matrix, tour: &mut [u32], standing: &mut Standing) -> Result<()> {
    let n = tour.len() as u64;
    if let Some(total) = weights.total(cycle_edges(tour)) {
        let _ = standing.found(total.nearest());
    }
    let mut relaxation = Relaxation::new(run, Tours::One(weights), default_work(weights.n()) / 2, standing)?;
    if standing.is_settled() {
        return Ok(());
    }
    let candidates = relaxation.candidates(run, 0, 6)?;
    search::improve(run, weights, &candidates, tour, 0, |weight| standing.found(weight))?;
    if !standing.is_settled() {
        relaxation.ascend(run, tour, 0.4, standing)?;
    }
    if !standing.is_settled() {
        let candidates = relaxation.candidates(run, 0, 5)?;
        search::improve(run, weights, &candidates, tour, 100 * n, |weight| standing.found(weight))?;
    }
    Ok(())
}
