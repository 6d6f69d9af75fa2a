//! Two-index assignment.

use super::borrow::slice;
use super::guard::guard;
use super::{planbound_options, planbound_result};
use crate::assignment;
use crate::base::check;

/// The best assignment: every member of the shorter side gets its own member of the longer.
///
/// cost: rows x columns. An infinitely bad cost forbids a pair. Whole costs up to 2^53 are solved exactly.
///
/// indices: min(rows, columns) sorted (row, column) pairs. duals: rows, then columns. They add up to the objective.
/// When minimising, a row's and a column's add up to at most their pair's cost, and those of the longer side are at
/// most 0. options->start may be the result of an earlier problem of the same shape.
///
/// PLANBOUND_INFEASIBLE: `conflicts` lists rows (group 0) that have too few columns (group 1) between them, or the
/// reverse. PLANBOUND_STOPPED: a limit came first.
///
/// Shortest augmenting paths (Jonker and Volgenant, 1987), with prices from an auction (Bertsekas, 1988) where the
/// paths grow long: O(s^2 l) time at worst, for sides s <= l.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_assignment_solve(
    rows: usize,
    columns: usize,
    cost: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let cost = slice("cost", cost, &[check::count("rows", rows)?, check::count("columns", columns)?])?;
        assignment::solve(rows, columns, cost, options)
    })
}
