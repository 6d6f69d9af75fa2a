//! The published algorithms for one tour on a matrix.

use super::guard::guard;
use super::{borrow, planbound_options, planbound_result};
use crate::tour;

/// A short tour by Christofides's algorithm (1976): a spanning tree, a matching of its odd vertices, and short cuts.
/// guarantee: 3/2 if the weights obey the triangle inequality, whose test takes O(n^3) time. bound: a 1-tree.
///
/// cost: n x n and symmetric, as for planbound_matching_solve. indices: 1 x n, the visiting order from vertex 0.
/// PLANBOUND_INFEASIBLE if n < 3, or if it finds that the allowed edges hold no tour. PLANBOUND_STOPPED if its tour would
/// use a forbidden edge, or a limit ends the run first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_min_tour_christofides(
    n: usize,
    cost: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| tour::min_christofides(n, borrow::matrix("cost", n, cost)?, options))
}

/// A long tour by Serdyukov's algorithm (1984; reconstructed for odd n), from a 2-factor and up to four matchings.
/// guarantee: 3/4 if no weight is negative or forbidden. bound: the heaviest 2-factor.
///
/// cost: n x n and symmetric, as for planbound_matching_solve. indices: 1 x n, the visiting order from vertex 0.
/// PLANBOUND_INFEASIBLE if n < 3, or if it finds that the allowed edges hold no tour. PLANBOUND_STOPPED if its tour would
/// use a forbidden edge, or a limit ends the run first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_max_tour_serdyukov(
    n: usize,
    cost: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| tour::max_serdyukov(n, borrow::matrix("cost", n, cost)?, options))
}

/// A long tour by Kostochka and Serdyukov's algorithm (1985; reconstructed), which patches the cycles of a 2-factor.
/// guarantee: 5/6 if the weights obey the triangle inequality, whose test takes O(n^3) time. bound: that 2-factor.
///
/// cost: n x n and symmetric, as for planbound_matching_solve. indices: 1 x n, the visiting order from vertex 0.
/// PLANBOUND_INFEASIBLE if n < 3, or if it finds that the allowed edges hold no tour. PLANBOUND_STOPPED if its tour would
/// use a forbidden edge, or a limit ends the run first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_max_tour_kostochka_serdyukov(
    n: usize,
    cost: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| tour::max_kostochka_serdyukov(n, borrow::matrix("cost", n, cost)?, options))
}
