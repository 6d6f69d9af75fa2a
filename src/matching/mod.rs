//! Matchings, and subgraphs whose degrees lie in given ranges, solved exactly.
//!
//! `cost` is a symmetric `n` × `n` matrix whose diagonal is ignored. Two mirror entries may differ by a relative 1e-9
//! unless both are whole, and the one above the diagonal is used. The `indices` of an outcome are its edges: rows of
//! two, sorted, the smaller end first.
//!
//! ```
//! use planbound::matching::{self, Cardinality, Certificate};
//!
//! let no = f64::NEG_INFINITY;
//! let path = [no, 2.0, no, no, 2.0, no, 9.0, no, no, 9.0, no, 3.0, no, no, 3.0, no];
//! let options = planbound::Options::new().maximize(true);
//! assert_eq!(matching::solve(4, &path, Cardinality::Perfect, &options)?.indices, [0, 1, 2, 3]);
//!
//! let best = matching::solve(4, &path, Cardinality::Any, &options)?;
//! assert_eq!((best.objective, best.optimal), (9.0, true));
//! let duals = Certificate::of(&best).unwrap().vertex_duals();
//! assert_eq!(duals.iter().sum::<f64>(), 9.0);
//! # Ok::<(), planbound::Error>(())
//! ```

pub(crate) mod auction;
mod blossom;
mod certificate;
pub(crate) mod factor;
mod graph;
pub(crate) mod induced;
mod nest;
mod pricing;
mod queue;
pub(crate) mod scan;
pub(crate) mod tree;
pub(crate) mod walks;
pub(crate) mod weights;
pub(crate) mod without;

pub use certificate::Certificate;
use factor::Factor;
use weights::Matrix;

use crate::base::{Options, Outcome, Result, Run, check, mem};

/// How many edges a matching must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cardinality {
    /// Every vertex is matched.
    Perfect,
    /// As many as possible.
    Largest,
    /// Any number.
    Any,
}

/// The best matching. [`Certificate::of`] gives its duals.
pub fn solve(n: usize, cost: &[f64], cardinality: Cardinality, options: &Options) -> Result<Outcome> {
    Run::solve(options, options.sense(), |run| {
        let matrix = Matrix::new(run, "cost", n, cost, run.sense())?;
        let (matching, certificate) = factor::certified_matching(run, &matrix, cardinality)?;
        Ok(outcome(matching).with_resume(certificate))
    })
}

/// The best subgraph in which vertex `v` has from `degree_min[v]` to `degree_max[v]` edges. It need not be connected.
///
/// By default `degree_min` is 0, and `degree_max` equals `degree_min`.
pub fn solve_factor(
    n: usize,
    cost: &[f64],
    degree_min: Option<&[u32]>,
    degree_max: Option<&[u32]>,
    options: &Options,
) -> Result<Outcome> {
    Run::solve(options, options.sense(), |run| {
        let matrix = Matrix::new(run, "cost", n, cost, run.sense())?;
        let zeros = mem::filled(0, n)?;
        let min = degree_min.unwrap_or(&zeros);
        let max = degree_max.unwrap_or(min);
        check::length("degree_min", min, &[n])?;
        check::length("degree_max", max, &[n])?;
        if let Some(v) = (0..n).find(|&v| min[v] > max[v]) {
            return Err(invalid!("degree_min[{v}] is {}, above degree_max[{v}], which is {}", min[v], max[v]));
        }
        factor::best_factor(run, &matrix, min, max).map(outcome)
    })
}

fn outcome(factor: Factor) -> Outcome {
    let mut outcome = Outcome::new(2, factor.edges.into_flattened(), factor.weight);
    (outcome.bound, outcome.optimal) = (factor.bound, factor.optimal);
    outcome
}
