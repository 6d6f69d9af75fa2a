//! Axial assignment, the window greedy and the single-cycle problem.

use std::ptr::null;

use super::borrow::{self, optional, slice};
use super::guard::guard;
use super::options::planbound_options;
use super::result::planbound_result;
use crate::axial::{self, cyclic};
use crate::base::{Result, check};

unsafe fn cube<'a>(n: usize, cost: *const f64) -> Result<&'a [f64]> {
    slice("cost", cost, &[check::count("n", n)?; 3])
}

/// Axial assignment: the best min(dims) tuples that use no value of an index twice.
///
/// dims: rank sizes, with rank at least 2. cost: their product, row-major; an infinitely bad cost forbids a tuple.
/// indices: min(dims) x rank, sorted. At any limit it returns the best solution so far, never worse than a feasible
/// options->start, with a proven bound. PLANBOUND_INFEASIBLE if it is proved that the forbidden tuples cannot be
/// avoided; PLANBOUND_STOPPED with neither a solution nor that proof.
///
/// NP-hard from rank 3. Lagrangian branch and bound beside beam search and local search; threads share all three.
/// The local search is Huang and Lim's (2006); the rest is this library's own, and docs/axial.md describes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_axial_solve(
    rank: usize,
    dims: *const usize,
    cost: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let dims = borrow::dims(rank, dims)?;
        axial::solve(dims, slice("cost", cost, dims)?, options)
    })
}

/// As planbound_axial_solve, where only the listed tuples may be used.
///
/// dims: rank. tuples: count x rank. cost: count. A tuple listed twice counts at its better cost. Time and memory
/// follow the list, not the sizes. Even finding a solution is NP-hard, so the status is PLANBOUND_INFEASIBLE only when
/// that is proved, and PLANBOUND_STOPPED otherwise; a solution that you know can be given as options->start.
/// The method is that of planbound_axial_solve, on each group of tuples that are linked by their values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_axial_solve_sparse(
    rank: usize,
    dims: *const usize,
    count: usize,
    tuples: *const u32,
    cost: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let dims = borrow::dims(rank, dims)?;
        let tuples = slice("tuples", tuples, &[check::count("count", count)?, rank])?;
        axial::solve_sparse(dims, tuples, slice("cost", cost, &[count])?, options)
    })
}

/// Local search for axial assignment: reassigns one index at a time, until a whole round gains nothing.
///
/// dims and cost: as in planbound_axial_solve. tuples: a solution, min(dims) x rank, rows in any order; NULL starts
/// from options->start, or else at random. indices: min(dims) x rank, sorted. There is no bound. PLANBOUND_STOPPED if
/// it ends on a forbidden tuple. A round takes O(rank n^3). Huang and Lim (2006).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_axial_improve(
    rank: usize,
    dims: *const usize,
    cost: *const f64,
    tuples: *const u32,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let dims = borrow::dims(rank, dims)?;
        let tuples = optional("tuples", tuples, &[dims.iter().copied().min().unwrap_or(0), rank])?;
        axial::improve(dims, slice("cost", cost, dims)?, tuples, options)
    })
}

/// Algorithm A(phi): row i takes (i, i, k) for the best k among the first `window` that are free.
///
/// cost: n x n x n, of which it reads and checks O(n window) cells, in as much time. A window of 0, or above n, means
/// n. indices: n x 3, sorted. There is no bound. PLANBOUND_STOPPED if a whole window is forbidden. Gimadi and
/// Serdyukov (1999).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_axial_greedy(
    n: usize,
    cost: *const f64,
    window: usize,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| axial::greedy(n, cube(n, cost)?, window, options))
}

/// The estimates of A(phi) for independent costs uniform on [low, high], with low > 0 and any h > 1, in constant time.
///
/// values: Q, epsilon and delta. The expected cost is at most n low + (high - low) Q, and the cost exceeds
/// (1 + epsilon) times the optimum with probability at most delta. Gimadi and Serdyukov (1999), with Chernoff's bound
/// for delta where that is smaller.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_axial_greedy_estimate(
    n: usize,
    window: usize,
    low: f64,
    high: f64,
    h: f64,
) -> *mut planbound_result {
    guard(null(), |_| axial::greedy_estimate(n, window, low, high, h))
}

/// Three-index assignment in which i->j, j->k and i->k are each a single cycle.
///
/// cost: n x n x n. indices: n x 3, sorted. PLANBOUND_INFEASIBLE for an even n. Otherwise the method, limits, start
/// and statuses are those of planbound_axial_solve. NP-hard.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_cyclic_solve(
    n: usize,
    cost: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| cyclic::solve(n, cube(n, cost)?, options))
}

/// Gimadi and Serdyukov's algorithm (1999) for the single-cycle problem, in O(n^3). The choice of its swaps is
/// reconstructed: each is the cheapest that is eligible.
///
/// cost: n x n x n. indices: n x 3, sorted. There is no bound. PLANBOUND_INFEASIBLE for an even n, and
/// PLANBOUND_STOPPED if it cannot avoid a forbidden tuple.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_cyclic_gimadi_serdyukov(
    n: usize,
    cost: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| cyclic::gimadi_serdyukov(n, cube(n, cost)?, options))
}

/// The estimates of planbound_cyclic_gimadi_serdyukov for independent costs uniform on [low, high], with low > 0, in
/// constant time. They are reconstructed: the paper gives only their order.
///
/// values: epsilon and delta. The cost exceeds (1 + epsilon) times the optimum with probability at most delta.
/// PLANBOUND_INFEASIBLE for an even n.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_cyclic_estimate(n: usize, low: f64, high: f64) -> *mut planbound_result {
    guard(null(), |_| cyclic::estimate(n, low, high))
}
