//! The best method for two disjoint tours: a local search steered by a Lagrangian bound.

use super::pair::Pair;
use super::{exact, search};
use crate::base::error::unless_stopped;
use crate::base::{Grow, Options, Outcome, Result, Run, mem};
use crate::matching::weights::{Weights, cycle_edges};
use crate::tour::bound::{Relaxation, Tours};
use crate::tour::search::Order;
use crate::tour::solve::{default_work, nearest_neighbour};
use crate::tour::standing::Standing;
use crate::tour::{self, cycle};

/// Finds two tours with no common edge whose total weight is least or greatest, and proves a bound.
///
/// `cost` prices the first tour, and the second too unless there is a `second_cost`. Each is a symmetric `n` × `n`
/// matrix, whose diagonal is ignored; an infinitely bad entry forbids its edge to that tour. Up to 9 vertices the
/// answer is exact. Beyond, the search runs from [`Options::start`] if that is two disjoint tours. Set-up takes O(n²)
/// time, and memory is O(n).
pub fn solve(n: usize, cost: &[f64], second_cost: Option<&[f64]>, options: &Options) -> Result<Outcome> {
    Run::solve(options, options.sense(), |run| {
        let pair = Pair::new(run, n, cost, second_cost)?;
        if n <= tour::exact::LIMIT {
            return exact::solve(run, &pair);
        }
        run.default_work(default_work(n));
        let mut tours = first_tours(run, &pair)?;
        let mut standing = Standing::new(run, pair.magnitudes(), 2 * n);
        unless_stopped(optimise(run, &pair, &mut tours, &mut standing))?;
        standing.conclude(pair.outcome(tours), "two disjoint tours")
    })
}

/// The caller's start if it fits, or else two nearest-neighbour tours.
fn first_tours(run: &Run, pair: &Pair) -> Result<Vec<u32>> {
    let (n, [first, second]) = (pair.n(), pair.weights());
    if let Some(start) = cycle::start(run, 2, n)? {
        let taken = Order::new(&start[..n])?;
        if !cycle_edges(&start[n..]).any(|[a, b]| taken.has_edge(a, b)) {
            return mem::copied(start);
        }
    }
    let mut tours = nearest_neighbour(run, n, |i, j| first.cost(i, j))?;
    let taken = Order::new(&tours)?;
    let free = |i: usize, j: usize| if taken.has_edge(i as u32, j as u32) { f64::INFINITY } else { second.cost(i, j) };
    let mut other = nearest_neighbour(run, n, free)?;
    // Each common edge goes by a 2-opt move. Of the n - 3 moves, the first tour bars at most two.
    let common = |tour: &[u32]| cycle_edges(tour).position(|[a, b]| taken.has_edge(a, b));
    while let Some(at) = common(&other) {
        run.watch(16 * n)?;
        other.rotate_left((at + 1) % n);
        let [a, b] = [other[n - 1], other[0]];
        let fits = |&end: &usize| !taken.has_edge(a, other[end]) && !taken.has_edge(b, other[end + 1]);
        let end = (1..n - 2).find(fits).expect("a free 2-opt move");
        other[..=end].reverse();
    }
    tours.try_extend(other)?;
    Ok(tours)
}

fn optimise(run: &Run, pair: &Pair, tours: &mut [u32], standing: &mut Standing) -> Result<()> {
    if let Some(total) = pair.total(tours) {
        let _ = standing.found(total.nearest());
    }
    let kind = if pair.second.is_some() {
        Tours::Two(pair.weights().map(|weights| weights as _))
    } else {
        Tours::Alike(&pair.first)
    };
    let mut relaxation = Relaxation::new(run, kind, default_work(pair.n()) / 2, standing)?;
    let search = |relaxation: &Relaxation, tours: &mut [u32], patience: u64, standing: &mut Standing| {
        if standing.is_settled() {
            return Ok(());
        }
        let candidates = [relaxation.candidates(run, 0, 8)?, relaxation.candidates(run, 1, 8)?];
        search::improve(run, pair, candidates.each_ref(), tours, patience, standing)
    };
    search(&relaxation, tours, 0, standing)?;
    if !standing.is_settled() {
        relaxation.ascend(run, tours, 0.3, standing)?;
    }
    search(&relaxation, tours, 200 * pair.n() as u64, standing)
}
