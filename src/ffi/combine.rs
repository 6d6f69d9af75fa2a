//! Combining solutions of an axial assignment.

use super::borrow::slice;
use super::guard::guard;
use super::options::planbound_options;
use super::result::planbound_result;
use crate::axial::combine;
use crate::base::{Result, check};

unsafe fn solutions<'a>(
    rank: usize,
    n: usize,
    count: usize,
    tuples: *const u32,
    cost: *const f64,
) -> Result<(&'a [u32], &'a [f64])> {
    let shape = [check::count("count", count)?, check::count("n", n)?, check::rank("rank", rank)?];
    Ok((slice("tuples", tuples, &shape)?, slice("cost", cost, &shape[..2])?))
}

/// The best solution that is made only of the tuples of `count` given solutions, whose indices have n values each.
///
/// tuples: count x n x rank, each solution's rows in any order. cost: count x n; a tuple given twice counts at its
/// better cost. indices: n x rank, sorted. `bound` and `optimal` refer to the best combination. Linear time for two
/// solutions; in general NP-hard, with the method, limits and statuses of planbound_axial_solve_sparse. The problem is
/// Afraimovich and Emelin's (2021), who solve it for two.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_combine_solve(
    rank: usize,
    n: usize,
    count: usize,
    tuples: *const u32,
    cost: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let (tuples, cost) = solutions(rank, n, count, tuples, cost)?;
        combine::solve(rank, n, count, tuples, cost, options)
    })
}

/// Combines the first two solutions optimally, then the result with the third, and so on, in O(rank n) a pair.
///
/// Arguments and result: as in planbound_combine_solve. It is optimal for two solutions; for more, the bound is the
/// sum of each row's best cost, and PLANBOUND_STOPPED means that the fold ended on a forbidden tuple. Algorithm 1 of
/// Afraimovich and Emelin (2021).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_combine_in_order(
    rank: usize,
    n: usize,
    count: usize,
    tuples: *const u32,
    cost: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let (tuples, cost) = solutions(rank, n, count, tuples, cost)?;
        combine::in_order(rank, n, count, tuples, cost, options)
    })
}

/// As planbound_combine_in_order, in a random order. Strategy 1 of Afraimovich and Emelin (2021).
///
/// tuples: count x n x rank. cost: count x n. indices: n x rank, sorted. O(count rank n log count).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_combine_random(
    rank: usize,
    n: usize,
    count: usize,
    tuples: *const u32,
    cost: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let (tuples, cost) = solutions(rank, n, count, tuples, cost)?;
        combine::random(rank, n, count, tuples, cost, options)
    })
}

/// As planbound_combine_in_order, from the best solution to the worst. Strategy 2 of Afraimovich and Emelin (2021).
///
/// tuples: count x n x rank. cost: count x n. indices: n x rank, sorted. O(count rank n log count).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_combine_sorted(
    rank: usize,
    n: usize,
    count: usize,
    tuples: *const u32,
    cost: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let (tuples, cost) = solutions(rank, n, count, tuples, cost)?;
        combine::sorted(rank, n, count, tuples, cost, options)
    })
}

/// Runs planbound_combine_sorted, then `rounds` more folds (0 means 10) with a random half of the order shuffled, and
/// folds the results. Strategy 3 of Afraimovich and Emelin (2021).
///
/// tuples: count x n x rank. cost: count x n. indices: n x rank, sorted. O(count rank n (rounds + log count)).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_combine_shuffled(
    rank: usize,
    n: usize,
    count: usize,
    tuples: *const u32,
    cost: *const f64,
    rounds: usize,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let (tuples, cost) = solutions(rank, n, count, tuples, cost)?;
        combine::shuffled(rank, n, count, tuples, cost, rounds, options)
    })
}
