//! Longest tours of points.

use super::borrow;
use super::guard::guard;
use super::{planbound_options, planbound_result};
use crate::tour;

/// A long tour of points, with a proven bound on the longest. Distances are Euclidean, and memory is linear in n.
///
/// points: n x dim, finite. indices: 1 x n, the visiting order from point 0. Up to 9 points are solved exactly. The
/// answer is at least as long as a tour in options->start. PLANBOUND_INFEASIBLE: n is below 3.
///
/// The first tour and bound (Fekete, Meijer, Rohe and Tietze, 2002) take O(dim n log n) time; only a time limit or a
/// cancel can give PLANBOUND_STOPPED before them. The limits then decide how far prices on the points tighten the
/// bound, and local search the tour.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_max_tour_points_solve(
    n: usize,
    dim: usize,
    points: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| tour::max_tour_points_solve(n, dim, borrow::points("points", n, dim, points)?, options))
}

/// Serdyukov's algorithm (1987) for the longest tour of points. Its third and fourth stages are reconstructed.
///
/// points: n x dim, finite. l: from 2 to (n / 2 + 1) / 2, or 0 for the best guarantee. indices: 1 x n, the visiting
/// order from point 0. `guarantee` is 1 - O(n^(-2 / (dim + 1))). Up to 5 points are solved exactly, whatever l is.
///
/// PLANBOUND_INFEASIBLE: n is below 3. PLANBOUND_STOPPED: a limit came first. It takes one heaviest matching, and
/// O(dim n^2) time more, with no matrix of distances.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_max_tour_points_serdyukov(
    n: usize,
    dim: usize,
    points: *const f64,
    l: usize,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        tour::max_tour_points_serdyukov(n, dim, borrow::points("points", n, dim, points)?, l, options)
    })
}

/// Gimadi's simplification (2001) of Serdyukov's algorithm, reconstructed.
///
/// t: from 1 to (n / 2 + 1) / 2, or 0 for the best guarantee. All else is as for planbound_max_tour_points_serdyukov.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_max_tour_points_gimadi(
    n: usize,
    dim: usize,
    points: *const f64,
    t: usize,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        tour::max_tour_points_gimadi(n, dim, borrow::points("points", n, dim, points)?, t, options)
    })
}

/// Baburin and Gimadi's algorithm for lattice points (2002), reconstructed. It takes any points.
///
/// `guarantee` is near 1 when the longest edge of a heaviest matching is a small share of its weight. All else is as
/// for planbound_max_tour_points_serdyukov.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_max_tour_points_lattice(
    n: usize,
    dim: usize,
    points: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| tour::max_tour_points_lattice(n, dim, borrow::points("points", n, dim, points)?, options))
}
