//! One tour on a matrix.

use super::guard::guard;
use super::{borrow, planbound_options, planbound_result};

/// Finds a shortest tour or, with `options->maximize`, a longest one, and proves a bound.
///
/// `cost` is a symmetric n x n matrix, whose diagonal is ignored. An infinitely bad entry forbids its edge.
/// `indices` is 1 x n: the visiting order from vertex 0. `options->start` may be any tour of n vertices.
///
/// The answer is exact for n <= 9. Beyond that the method is a Lin-Kernighan search with kicks, and the bound is Held
/// and Karp's (1970). Set-up takes O(n^2) time, and memory is O(n).
///
/// PLANBOUND_INFEASIBLE: n < 3, or the allowed edges are proven to hold no tour. PLANBOUND_STOPPED: no tour was found
/// that avoids the forbidden edges, or a limit ended the call before the matrix was read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_tour_solve(
    n: usize,
    cost: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| crate::tour::solve(n, borrow::matrix("cost", n, cost)?, options))
}
