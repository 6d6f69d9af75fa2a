//! Matchings and factors.

use super::guard::guard;
use super::{borrow, planbound_options, planbound_result};
use crate::matching::{self, Cardinality};

/// Every vertex is matched.
pub const PLANBOUND_MATCH_PERFECT: i32 = 0;
/// The best among the matchings with the most edges.
pub const PLANBOUND_MATCH_LARGEST: i32 = 1;
/// The best matching of any size.
pub const PLANBOUND_MATCH_ANY: i32 = 2;

/// The best matching, exactly, by Edmonds's blossom algorithm (1965) on candidate edges with the rest priced.
///
/// cost: n x n and symmetric; the diagonal is ignored. Two mirror entries may differ by a relative 1e-9 unless both are
/// whole, and cost[i][j] with i < j is used. cardinality: a PLANBOUND_MATCH_ constant.
///
/// indices: the edges, rows x 2, sorted, the smaller end first. PLANBOUND_INFEASIBLE if a perfect matching is asked for
/// and there is none; the message names the vertices at fault. PLANBOUND_STOPPED if a limit ends the run.
/// Usually a few rounds of pricing, each O(n^2) time and a search on O(n) candidates, and O(n) memory. With m candidates
/// a search takes O(n^2 (m + n log n)) time at the very worst.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_matching_solve(
    n: usize,
    cost: *const f64,
    cardinality: i32,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let cardinality = match cardinality {
            PLANBOUND_MATCH_PERFECT => Cardinality::Perfect,
            PLANBOUND_MATCH_LARGEST => Cardinality::Largest,
            PLANBOUND_MATCH_ANY => Cardinality::Any,
            other => return Err(invalid!("cardinality is {other}, which is not a PLANBOUND_MATCH_ constant")),
        };
        matching::solve(n, borrow::matrix("cost", n, cost)?, cardinality, options)
    })
}

/// The best subgraph in which vertex v has from degree_min[v] to degree_max[v] edges, exactly. It uses each edge at most
/// once, and need not be connected. The method is that of planbound_matching_solve, with Gabow's blossoms (2018).
///
/// cost: n x n, as for planbound_matching_solve. degree_min, degree_max: n each. NULL: degree_min 0, degree_max equal to
/// degree_min.
///
/// indices: the edges, rows x 2, sorted, the smaller end first. PLANBOUND_INFEASIBLE if no subgraph has such degrees; the
/// message names the vertices at fault. PLANBOUND_STOPPED if a limit ends the run. With D the sum of the degrees,
/// it usually takes a few rounds of pricing, each O(n^2) time and a search on O(D + n) candidates, and O(D + n) memory.
/// With m candidates a search takes O((D + m) n (m + n log n)) time at the very worst.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_factor_solve(
    n: usize,
    cost: *const f64,
    degree_min: *const u32,
    degree_max: *const u32,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let cost = borrow::matrix("cost", n, cost)?;
        let degree_min = borrow::optional("degree_min", degree_min, &[n])?;
        matching::solve_factor(n, cost, degree_min, borrow::optional("degree_max", degree_max, &[n])?, options)
    })
}
