//! The best method for one tour: a local search steered by the Held-Karp bound.

use super::bound::{Relaxation, Tours};
use super::standing::Standing;
use super::{allowed, cycle, exact, search, twins};
use crate::base::error::unless_stopped;
use crate::base::{Error, Options, Outcome, Result, Run, mem};
use crate::matching::induced::Induced;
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
    let relaxation = begin(run, weights, tour, standing)?;
    if standing.is_settled() {
        return Ok(());
    }
    let groups = twins::groups(run, weights)?;
    let count = groups.first.len() - 1;
    if count < 3 || count > tour.len() - tour.len() / 10 {
        return finish(run, weights, relaxation, tour, 0.4, standing);
    }
    let leaders = Induced { weights, vertices: mem::collect((0..count).map(|group| groups.of(group)[0]))? };
    if let Some(order) = tour_of_leaders(run, &leaders)? {
        let grouped = mem::collect(order.iter().flat_map(|&group| groups.of(group as usize)).copied())?;
        let weight = weights.total(cycle_edges(&grouped)).map(|total| total.nearest());
        if let Some(weight) = weight.filter(|&weight| run.sense().apply(weight) < standing.cost) {
            tour.copy_from_slice(&grouped);
            let _ = standing.found(weight);
        }
    }
    finish(run, weights, relaxation, tour, 0.8, standing)
}

/// A tour through one vertex of each group of twins, from about half of what is left of the limit.
fn tour_of_leaders(run: &Run, leaders: &Induced) -> Result<Option<Vec<u32>>> {
    let n = leaders.n();
    if n <= exact::LIMIT {
        return Ok(unless_infeasible(exact::solve(leaders))?.map(|outcome| outcome.indices));
    }
    let mut tour = nearest_neighbour(run, n, |i, j| leaders.cost(i, j))?;
    let mut standing = Standing::new(run, leaders.magnitudes(), n).unreported();
    let spent = run.spent().unwrap_or(0.0);
    let searched = run.within((run.work() as f64 * (1.0 / spent - 1.0) / 2.0) as u64, || {
        let relaxation = begin(run, leaders, &mut tour, &mut standing)?;
        finish(run, leaders, relaxation, &mut tour, spent + 0.2, &mut standing)
    });
    Ok(unless_infeasible(unless_stopped(searched))?.map(|_| tour))
}

/// That the leaders have no tour proves nothing about the whole.
fn unless_infeasible<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Error::Infeasible { .. }) => Ok(None),
        other => other.map(Some),
    }
}

/// A first bound and a first local optimum.
fn begin<'a>(
    run: &Run,
    weights: &'a impl Weights,
    tour: &mut [u32],
    standing: &mut Standing,
) -> Result<Relaxation<'a>> {
    if let Some(total) = weights.total(cycle_edges(tour)) {
        let _ = standing.found(total.nearest());
    }
    let relaxation = Relaxation::new(run, Tours::One(weights), default_work(tour.len()) / 2, standing)?;
    if !standing.is_settled() {
        search::improve(run, weights, &relaxation.candidates(run, 0, 6)?, tour, 0, |weight| standing.found(weight))?;
    }
    Ok(relaxation)
}

/// Raises the bound, until `share` of the limit is spent at most, and then searches on the candidates that it gives.
fn finish(
    run: &Run,
    weights: &impl Weights,
    mut relaxation: Relaxation,
    tour: &mut [u32],
    share: f64,
    standing: &mut Standing,
) -> Result<()> {
    if !standing.is_settled() {
        relaxation.ascend(run, tour, share, standing)?;
    }
    if !standing.is_settled() {
        let (candidates, patience) = (relaxation.candidates(run, 0, 5)?, 100 * tour.len() as u64);
        search::improve(run, weights, &candidates, tour, patience, |weight| standing.found(weight))?;
    }
    Ok(())
}
