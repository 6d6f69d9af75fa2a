//! Two tours with no edge in common.

use super::guard::guard;
use super::{borrow, planbound_options, planbound_result};
use crate::two_tours;

/// Finds two tours with no edge in common whose total weight is least or, with `options->maximize`, greatest, and
/// proves a bound.
///
/// `cost` prices the first tour, and `second_cost` the second (NULL: `cost`). Each is a symmetric n x n matrix, whose
/// diagonal is ignored; an infinitely bad entry forbids its edge to that tour. `indices` is 2 x n: each tour's visiting
/// order from vertex 0. `options->start` may be any two disjoint tours of n vertices.
///
/// The answer is exact for n <= 9. Beyond that the method is Lin and Kernighan's search (1973), in which the tours
/// trade edges, and the bound is Held and Karp's (1970) with a price on each edge. Set-up takes O(n^2) time, and memory
/// is O(n).
///
/// PLANBOUND_INFEASIBLE: n < 5, or the allowed edges are proven to hold no such tours. PLANBOUND_STOPPED: none were
/// found that avoid the forbidden edges, or a limit ended the call before the matrices were read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_two_tours_solve(
    n: usize,
    cost: *const f64,
    second_cost: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let cost = borrow::matrix("cost", n, cost)?;
        two_tours::solve(n, cost, borrow::optional("second_cost", second_cost, &[n, n])?, options)
    })
}

/// Finds two disjoint tours that weigh at least 3/4 of the most possible (Ageev, Baburin and Gimadi, 2007).
///
/// `cost`, `indices` and the statuses are as for planbound_two_tours_solve. `guarantee` is 3/4 if every weight is
/// finite and at least 0. The answer is exact for n <= 9. The time is that of one degree-3 factor, O(n^3) at worst.
/// The stages are the published ones; the details of splitting the factor and closing the tours are reconstructed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_max_two_tours_ageev(
    n: usize,
    cost: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| two_tours::max_ageev(n, borrow::matrix("cost", n, cost)?, options))
}

/// Finds two disjoint tours that weigh at most 9/4 of the least possible (Baburin, Gimadi and Korkishko, 2004).
///
/// `cost`, `indices` and the statuses are as for planbound_two_tours_solve. `guarantee` is 9/4 if the weights are
/// metric. The time is O(n^3). The procedure is reconstructed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_min_two_tours_one_metric(
    n: usize,
    cost: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| two_tours::min_one_metric(n, borrow::matrix("cost", n, cost)?, options))
}

/// Finds two disjoint tours, each under its own metric, that weigh at most 12/5 of the least possible when 5 divides n
/// (Baburin, Gimadi and Korkishko, 2004).
///
/// `cost`, `second_cost`, `indices` and the statuses are as for planbound_two_tours_solve. If both matrices are metric,
/// `guarantee` is 3 (1 - floor(n/5) / n), or 1 for n <= 9, where the answer is exact. The time is O(n^3).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_min_two_tours_two_metrics(
    n: usize,
    cost: *const f64,
    second_cost: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let cost = borrow::matrix("cost", n, cost)?;
        two_tours::min_two_metrics(n, cost, borrow::optional("second_cost", second_cost, &[n, n])?, options)
    })
}
