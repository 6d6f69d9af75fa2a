//! The first bound and potentials, from the best subgraph that has only the right degrees.

use crate::base::error::unless_stopped;
use crate::base::{Error, Result, Run, mem};
use crate::matching::auction;
use crate::matching::factor::best_regular_factor;
use crate::matching::weights::Weights;

/// A bound on the cost of any subgraph whose degrees are all `degree`, and potentials to go with it. If that takes more
/// than `budget`, there is no bound and the potentials are rough.
pub fn by_degrees(run: &Run, weights: &dyn Weights, degree: u32, budget: u64) -> Result<(f64, Vec<f64>)> {
    match unless_stopped(run.within(budget, || best_regular_factor(run, weights, degree))) {
        Ok(Some(factor)) => Ok((weights.sense().apply(factor.bound), factor.potentials)),
        Ok(None) => Ok((f64::NEG_INFINITY, auction::potentials(run, weights, &mem::filled(degree, weights.n())?)?)),
        Err(Error::Infeasible { message, .. }) => {
            Err(Error::infeasible(format!("every vertex needs degree {degree}: {message}")))
        }
        Err(error) => Err(error),
    }
}
