//! Connected subgraphs with given degrees.

use super::guard::guard;
use super::{borrow, planbound_options, planbound_result};
use crate::base::check;
use crate::subgraph;

/// Some simple graph with these degrees, connected if `connected` is not 0, in O(n log n + edges) time.
///
/// degrees: n. indices: the edges, rows x 2, sorted, the smaller end first. The objective is 0. PLANBOUND_INFEASIBLE if
/// there is no such graph; the message names the condition that fails. Source: Kleitman and Wang, 1973.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_degrees_realize(
    n: usize,
    degrees: *const u32,
    connected: i32,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        subgraph::realize_degrees(borrow::slice("degrees", degrees, &[check::count("n", n)?])?, connected != 0, options)
    })
}

/// A cheapest or heaviest connected subgraph with these degrees, and a proven bound.
///
/// cost: n x n and symmetric, as for planbound_matching_solve. degrees: n. It honours options->start. If every degree is
/// 2, it is planbound_tour_solve with the answer given as edges. Otherwise it patches the best subgraph with these degrees,
/// improves it by local search, and then branches, so that a time limit of INFINITY runs to a proof. The default work is
/// O(n^2). The bound follows Held and Karp (1971), and the branching Bellmore and Malone (1971).
///
/// indices: the edges, rows x 2, sorted, the smaller end first. PLANBOUND_INFEASIBLE if no connected graph has these
/// degrees, or it is proven that none avoids the forbidden edges; PLANBOUND_STOPPED if none was found that does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_subgraph_solve(
    n: usize,
    cost: *const f64,
    degrees: *const u32,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        subgraph::solve(n, borrow::matrix("cost", n, cost)?, borrow::slice("degrees", degrees, &[n])?, options)
    })
}

/// A heavy connected subgraph with these degrees, by Baburin and Gimadi's algorithm (2004; reconstructed): the heaviest
/// subgraph with these degrees, which is the bound, joined up by rings of edges. The time is that of one
/// planbound_factor_solve, and O(m log m) more for m edges.
///
/// Arguments, indices and statuses are as for planbound_subgraph_solve. guarantee: with least degree d and no weight
/// negative or forbidden, 1 - 1/(d(d+1)) if the weights obey the triangle inequality, whose test takes O(n^3) time, and
/// else 1 - 2/(d(d+1)) if d is at least 2.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_max_subgraph_baburin_gimadi(
    n: usize,
    cost: *const f64,
    degrees: *const u32,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let cost = borrow::matrix("cost", n, cost)?;
        subgraph::max_baburin_gimadi(n, cost, borrow::slice("degrees", degrees, &[n])?, options)
    })
}

/// planbound_max_subgraph_baburin_gimadi for Euclidean distances. It builds no matrix, and computes every distance some
/// tens of times.
///
/// points: n x dim. degrees: n. guarantee: 1 - (2 - sqrt 2)/(d(d+1)), where d is the least degree.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_max_subgraph_points_baburin_gimadi(
    n: usize,
    dim: usize,
    points: *const f64,
    degrees: *const u32,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let points = borrow::points("points", n, dim, points)?;
        subgraph::max_points_baburin_gimadi(n, dim, points, borrow::slice("degrees", degrees, &[n])?, options)
    })
}

/// The greedy connected subgraph in which every vertex has this degree, in either sense and O(n^2) time (Baburin and
/// Gimadi, 2006; reconstructed).
///
/// cost, indices and statuses are as for planbound_subgraph_solve. There is no worst-case guarantee: see
/// planbound_regular_subgraph_estimate. bound: half the weight of each vertex's best edges.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_regular_subgraph_greedy(
    n: usize,
    cost: *const f64,
    degree: usize,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| subgraph::regular_greedy(n, borrow::matrix("cost", n, cost)?, degree, options))
}

/// What planbound_regular_subgraph_greedy does on independent weights uniform on [low, high], in O(n) time. It follows
/// Baburin and Gimadi (2006); the constants are those of the reconstruction.
///
/// low is at least 0, and above 0 unless `maximize` is set. h is above 1: a larger h gives a larger epsilon and a smaller
/// delta. values: the expected deficit D, epsilon and delta. The chosen weights are D * (high - low) from the best end of
/// the range in all, on average, and the relative error is at most epsilon with probability at least 1 - delta.
/// PLANBOUND_INFEASIBLE if no connected graph has n vertices of this degree.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_regular_subgraph_estimate(
    n: usize,
    degree: usize,
    low: f64,
    high: f64,
    h: f64,
    maximize: i32,
) -> *mut planbound_result {
    guard(std::ptr::null(), |_| subgraph::regular_estimate(n, degree, low, high, h, maximize != 0))
}
