//! The longest sum of vectors.

use super::borrow::{points, slice};
use super::guard::guard;
use super::options::planbound_options;
use super::result::planbound_result;
use crate::base::{Result, check};
use crate::vector_sum::{self, Form};

/// As `form`: coefficients -1 or 1.
pub const PLANBOUND_SUM_SIGNS: i32 = 0;
/// As `form`: coefficients 0 or 1.
pub const PLANBOUND_SUM_SUBSET: i32 = 1;

fn form_from(form: i32) -> Result<Form> {
    match form {
        PLANBOUND_SUM_SIGNS => Ok(Form::Signs),
        PLANBOUND_SUM_SUBSET => Ok(Form::Subset),
        _ => Err(invalid!("form is {form}, but must be PLANBOUND_SUM_SIGNS or PLANBOUND_SUM_SUBSET")),
    }
}

/// Chooses a coefficient for each vector so that their sum is longest under the l1, l2 or l-infinity norm.
///
/// vectors: n x dim, finite. p: 1, 2 or INFINITY; any other above 1 is PLANBOUND_UNSUPPORTED.
/// values: the n coefficients. objective: the norm of the sum. options->start: its values are a first solution.
/// O(n dim) for l-infinity, and O(n log n) for l2 in the plane. Otherwise NP-hard: exact with few vectors or few
/// dimensions, and else local search with a semidefinite bound. The problem and its exact polynomial cases are from
/// Baburin and Pyatkin (2006).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_longest_sum_solve(
    n: usize,
    dim: usize,
    vectors: *const f64,
    form: i32,
    p: f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        vector_sum::solve(n, dim, points("vectors", n, dim, vectors)?, form_from(form)?, p, options)
    })
}

/// The longest sum under l2, by the exact enumeration of Baburin and Pyatkin (2006; reconstructed).
///
/// vectors: n x dim whole numbers; others are PLANBOUND_UNSUPPORTED. PLANBOUND_TOO_LARGE if a determinant of them
/// could pass 2^63: for signs, coordinates up to 2^30 fit in 3 dimensions, 2^20 in 4 and 2^14 in 5.
/// values: the n coefficients. O(n^(dim-1) log n) in a fixed dimension. At a limit it returns the best sum so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_longest_sum_baburin_pyatkin(
    n: usize,
    dim: usize,
    vectors: *const f64,
    form: i32,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        vector_sum::baburin_pyatkin(n, dim, points("vectors", n, dim, vectors)?, form_from(form)?, options)
    })
}

/// The longest sum under the norm max(0, normals[0].x, ..., normals[facets-1].x), which need not be symmetric.
///
/// vectors: n x dim. normals: facets x dim. Both finite. values: the n coefficients.
/// Exact, in O(facets n dim), after Baburin and Pyatkin (2006; reconstructed).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn planbound_longest_sum_polyhedral(
    n: usize,
    dim: usize,
    vectors: *const f64,
    form: i32,
    facets: usize,
    normals: *const f64,
    options: *const planbound_options,
) -> *mut planbound_result {
    guard(options, |options| {
        let vectors = points("vectors", n, dim, vectors)?;
        let normals = slice("normals", normals, &[check::count("facets", facets)?, dim])?;
        vector_sum::polyhedral(n, dim, vectors, form_from(form)?, facets, normals, options)
    })
}
