//! Three-index assignment in which the maps i→j, j→k and i→k are each a single cycle.
//!
//! A solution exists only for odd `n`. `cost` is `n × n × n`, and `indices` holds the sorted triples. The problem and
//! the published algorithm are Gimadi and Serdyukov's (1999).
//!
//! ```
//! use planbound::{Options, axial::cyclic};
//!
//! let cost: Vec<f64> = (0..27).map(|cell| f64::from(cell % 7)).collect();
//! let best = cyclic::solve(3, &cost, &Options::new())?;
//! assert_eq!((best.objective, best.optimal), (4.0, true));
//! assert_eq!(best.indices, [0, 2, 1, 1, 0, 2, 2, 1, 0]);
//! # Ok::<(), planbound::Error>(())
//! ```

use rand::seq::SliceRandom;

use super::costs::Costs;
use super::cycles::{is_solution, repair};
use super::dense::Dense;
use super::greedy::{estimates, relative_spread};
use super::shape::Tuples;
use super::{publish, search_dense, start_of};
use crate::assignment::{Engine, Matrix};
use crate::base::{Error, Options, Outcome, Result, Run, check, mem};

/// Finds the best solution, or at any limit the best so far with a proven bound.
///
/// This is [`axial::solve`](super::solve), with every partial solution kept free of short cycles. The answer is never
/// worse than a feasible [`Options::start`].
pub fn solve(n: usize, cost: &[f64], options: &Options) -> Result<Outcome> {
    Run::solve(options, options.sense(), |run| {
        let dense = checked(run, n, cost)?;
        let dense = if n > 1 { dense.with_distinct_indices() } else { dense };
        let mut plan = shifted(&dense, |i| (i + 2) % n)?;
        if let Some(start) = start_of(run, &[n; 3])? {
            let start = dense.plan(start)?;
            if is_solution(&start)? && start.total() < plan.total() {
                plan = start;
            }
        }
        search_dense(run, dense, plan, true)
    })
}

/// The paper's algorithm, in O(n³): fixes i→j as a cycle, solves a two-index assignment for k, and merges the other
/// maps' cycles by swaps. It gives no bound.
///
/// The paper does not say how to find its swaps, so they are reconstructed: each is the cheapest that is eligible.
pub fn gimadi_serdyukov(n: usize, cost: &[f64], options: &Options) -> Result<Outcome> {
    Run::solve(options, options.sense(), |run| {
        let dense = checked(run, n, cost)?;
        // Without the shuffle, ties could give a map with many cycles.
        let mut columns = mem::collect(0..n)?;
        columns.shuffle(&mut run.rng(0));
        let matrix = mem::collect((0..n * n).map(|at| cost[(at / n * n + (at / n + 1) % n) * n + columns[at % n]]))?;
        let mut engine = Engine::default();
        if !engine.solve(run, &Matrix::new(n, n, &matrix, run.sense()))? {
            return Err(Error::stopped("the first assignment cannot avoid the forbidden tuples"));
        }
        let mut plan = shifted(&dense, |i| columns[engine.column_of()[i] as usize])?;
        repair(run, &dense, &mut plan)?;
        publish(run, dense.shape(), &plan)
    })
}

/// The estimates of [`gimadi_serdyukov`] for independent costs that are uniform on `[low, high]`, with `low > 0`.
///
/// `values` holds ε and δ: the cost exceeds `(1 + ε)` times the optimum with probability at most δ. The paper gives
/// only their order; these figures for finite `n` are reconstructed.
pub fn estimate(n: usize, low: f64, high: f64) -> Result<Outcome> {
    use std::f64::consts::{E, LN_2};
    let spread = relative_spread(n, low, high)?;
    check_odd(n)?;
    if n == 1 {
        return estimates(&[0.0, 0.0]);
    }
    let (n, log) = (n as f64, (n as f64).ln());
    let delta = 1.0 / (E * n) + 2.0 * (n + 1.0) / n.powf(2.0 * LN_2);
    estimates(&[spread * ((E * (1.0 + log) + 8.0 * log - 4.0) / n), delta.min(1.0)])
}

fn checked<'a>(run: &Run, n: usize, cost: &'a [f64]) -> Result<Dense<'a>> {
    if check::count("n", n)? == 0 {
        return Err(invalid!("n is 0, but a cycle needs at least 1"));
    }
    let dense = Dense::new(run, &[n; 3], cost)?;
    check_odd(n).map(|()| dense)
}

fn check_odd(n: usize) -> Result<()> {
    if n.is_multiple_of(2) {
        return Err(Error::infeasible(format!(
            "n is {n}, which is even: a cycle of even length is an odd permutation, and i->k, the product of two, is even"
        )));
    }
    Ok(())
}

/// The plan in which j follows i, and k is as given.
fn shifted(dense: &Dense, k: impl Fn(usize) -> usize) -> Result<Tuples> {
    let n = dense.shape().rows();
    dense.plan(&mem::collect((0..n).flat_map(|i| [i, (i + 1) % n, k(i)].map(|value| value as u32)))?)
}
