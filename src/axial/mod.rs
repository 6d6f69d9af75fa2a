//! Axial assignment: choose tuples of two or more indices, using no value of an index twice, at the least total cost.
//!
//! A solution has as many tuples as the shortest index has values. `indices` holds them, sorted.
//!
//! ```
//! use planbound::{Options, axial};
//!
//! let cost = [4.0, 9.0, 7.0, 1.0, 2.0, 8.0, 6.0, 5.0];
//! let best = axial::solve(&[2, 2, 2], &cost, &Options::new())?;
//! assert_eq!((best.objective, best.optimal), (3.0, true));
//! assert_eq!(best.indices, [0, 1, 1, 1, 0, 0]);
//! # Ok::<(), planbound::Error>(())
//! ```

mod ascent;
mod beam;
mod bipartite;
mod climb;
pub mod combine;
mod construct;
mod costs;
mod cycles;
pub mod cyclic;
mod dense;
mod exchange;
mod grain;
mod greedy;
mod list;
mod node;
mod pair;
mod parts;
mod paths;
mod prices;
mod pricing;
mod proof;
mod resolve;
mod search;
mod shape;
mod smooth;
mod sparse;
mod sweep;
mod tree;
mod twins;

pub use greedy::{greedy, greedy_estimate};

use self::costs::{Costs, descend};
use self::dense::Dense;
use self::grain::Grain;
use self::search::Search;
use self::shape::{Repeats, Shape, Tuples, check_dims};
use crate::base::error::unless_stopped;
use crate::base::{Error, Options, Outcome, Result, Run, check, mem};

/// Finds the best solution for a row-major buffer of costs, or at any limit the best so far with a proven bound.
///
/// An infinitely bad cost forbids a tuple. The answer is never worse than a feasible [`Options::start`]. With two
/// indices this is [`assignment::solve`](crate::assignment::solve); with more the problem is NP-hard, and the method
/// is Lagrangian branch and bound beside beam search and local search.
pub fn solve(dims: &[usize], cost: &[f64], options: &Options) -> Result<Outcome> {
    if let [rows, columns] = *dims {
        return crate::assignment::solve(rows, columns, cost, options)
            .or_else(|error| fall_back(dims, cost, options, error));
    }
    Run::solve(options, options.sense(), |run| {
        check_dims(dims)?;
        if dims.contains(&0) {
            return check::length("cost", cost, dims).map(|()| nothing(dims.len()));
        }
        let dense = Dense::new(run, dims, cost)?;
        let plan = first_plan(run, &dense, start_of(run, dims)?)?;
        search_dense(run, dense, plan, false)
    })
}

/// As [`solve`], where only the listed tuples may be used: `tuples` has `dims.len()` indices for each cost.
///
/// A tuple that is listed twice counts at its better cost. Even finding a solution is NP-hard here, so the error is
/// [`Error::Infeasible`] only when that is proved, and [`Error::Stopped`] otherwise.
pub fn solve_sparse(dims: &[usize], tuples: &[u32], cost: &[f64], options: &Options) -> Result<Outcome> {
    Run::solve(options, options.sense(), |run| {
        check_dims(dims)?;
        let count = check::count("count", cost.len())?;
        check::tuples(run, "tuples", tuples, &[count, dims.len()], dims)?;
        let numbers = check::costs(run, "cost", cost, &[count], run.sense())?;
        sparse::solve(run, dims, tuples, cost, numbers.whole, None)
    })
}

/// Huang and Lim's local search (2006): reassigns one index at a time by a two-index assignment, until a whole round
/// gains nothing. It gives no bound.
///
/// It starts from `tuples`, a solution with its rows in any order; else from [`Options::start`]; else at random. A
/// round takes O(rank × n³) for indices of n values.
pub fn improve(dims: &[usize], cost: &[f64], tuples: Option<&[u32]>, options: &Options) -> Result<Outcome> {
    Run::solve(options, options.sense(), |run| {
        check_dims(dims)?;
        if let Some(tuples) = tuples {
            check::tuples(run, "tuples", tuples, &[shortest(dims), dims.len()], dims)?;
        }
        if dims.contains(&0) {
            return check::length("cost", cost, dims).map(|()| nothing(dims.len()));
        }
        let dense = Dense::new(run, dims, cost)?;
        if let Some(tuples) = tuples {
            Repeats::new(dense.shape())?.refuse(run, dense.shape(), "tuples", tuples)?;
        }
        let mut plan = first_plan(run, &dense, if tuples.is_some() { tuples } else { start_of(run, dims)? })?;
        run.report(run.sense().apply(plan.total()), -run.sense().worst());
        unless_stopped(descend(run, &dense, &mut plan))?;
        publish(run, dense.shape(), &plan)
    })
}

/// The work that a search does by default, before what it adds for the size of the input.
const DEFAULT_WORK: u64 = 1_500_000_000;

/// Searches a dense problem from a first plan, under the single-cycle rule or not.
fn search_dense(run: &Run, dense: Dense, plan: Tuples, cyclic: bool) -> Result<Outcome> {
    let (sense, numbers) = (run.sense(), dense.numbers);
    run.default_work(DEFAULT_WORK + 20 * dense.len() as u64);
    let grain = Grain::of(run, dense.buffer, numbers, plan.len())?;
    let mut search = Search::new(run, dense, grain, numbers, plan, cyclic)?;
    loop {
        let record = &search.record;
        run.report(sense.apply(record.total), sense.apply(record.bound.min(record.total)));
        if record.closed || run.stopped().is_some() || (search.is_stalled() && run.spent().is_none()) {
            break;
        }
        unless_stopped(search.step(run))?;
    }
    let record = &search.record;
    if record.bound == f64::INFINITY {
        return Err(Error::infeasible(match record.empty_row {
            Some(row) => format!("every tuple with value {row} of index {} is forbidden", search.costs.shape().axes[0]),
            None => "every solution uses a forbidden tuple, as a complete search shows".to_owned(),
        }));
    }
    Ok(publish(run, search.costs.shape(), &record.plan)?.with_bound(sense.apply(record.bound), sense, numbers.whole))
}

fn shortest(dims: &[usize]) -> usize {
    dims.iter().copied().min().unwrap_or(0)
}

/// The answer when an index has no values.
fn nothing(rank: usize) -> Outcome {
    Outcome::new(rank, Vec::new(), 0.0).proven(0.0)
}

/// The tuples of the caller's start, if they are as many as a solution has, and in range.
fn fitting_start<'a>(run: &Run<'a>, dims: &[usize]) -> Option<&'a [u32]> {
    let fits = |tuple: &[u32]| tuple.iter().zip(dims).all(|(&value, &size)| (value as usize) < size);
    let start = run.start().filter(|start| start.width == dims.len() && start.rows() == shortest(dims))?;
    start.tuples().all(fits).then_some(&start.indices)
}

/// The tuples of the caller's start, if they are a solution.
fn start_of<'a>(run: &Run<'a>, dims: &[usize]) -> Result<Option<&'a [u32]>> {
    let Some(start) = fitting_start(run, dims) else { return Ok(None) };
    let shape = Shape::new(dims)?;
    Ok(Repeats::new(&shape)?.find(run, &shape, start)?.is_none().then_some(start))
}

/// The given solution, or else a random one.
fn first_plan(run: &Run, dense: &Dense, solution: Option<&[u32]>) -> Result<Tuples> {
    let mut plan = dense.plan(solution.unwrap_or_default())?;
    dense.complete(run, &mut plan, 0, &mut run.rng(0))?;
    Ok(plan)
}

/// A complete plan as an answer without a bound.
fn publish(run: &Run, shape: &Shape, plan: &Tuples) -> Result<Outcome> {
    match plan.total() {
        f64::INFINITY => Err(Error::stopped("no solution was found that avoids the forbidden tuples")),
        total => Ok(Outcome::new(shape.rank(), shape.export(plan)?, run.sense().apply(total))),
    }
}

/// A two-index solve that is stopped has no solution to show. This gives the start, or else the diagonal.
fn fall_back(dims: &[usize], cost: &[f64], options: &Options, error: Error) -> Result<Outcome> {
    let Error::Stopped { stop, bound, work, .. } = error else { return Err(error) };
    let (sense, unlimited) = (options.sense(), Options { start: options.start, ..Options::new() });
    let mut outcome = Run::solve(&unlimited, sense, |run| {
        let shape = Shape::new(dims)?;
        let diagonal = mem::collect((0..2 * shape.rows()).map(|at| (at / 2) as u32))?;
        for solution in [start_of(run, dims)?, Some(&diagonal)].into_iter().flatten() {
            let (mut plan, mut pair) = (Tuples::blank(2, shape.rows())?, [0; 2]);
            for given in solution.chunks_exact(2) {
                let cell = given[0] as usize * dims[1] + given[1] as usize;
                shape.import(given, &mut pair);
                plan.set(
                    &pair,
                    sense.apply(check::cost(format_args!("cost{}", check::At(dims, cell)), cost[cell], sense)?),
                );
            }
            if let Some(outcome) = unless_stopped(publish(run, &shape, &plan))? {
                return Ok(outcome);
            }
        }
        Err(Error::stopped(""))
    })
    .map_err(|failure| if failure.is_stopped() { error } else { failure })?;
    (outcome.stop, outcome.bound, outcome.work) = (stop, bound, work);
    Ok(outcome)
}
