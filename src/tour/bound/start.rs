//! The first bound and potentials, from the best subgraph that has only the right degrees.

use super::dense::Shortlist;
use crate::base::error::unless_stopped;
use crate::base::{Error, Result, Run, mem};
use crate::matching::factor::best_regular_factor;
use crate::matching::weights::{Matrix, Weights};
use crate::simd::tour::reduce;

/// A bound on the cost of any subgraph whose degrees are all `degree`, and potentials to go with it. If that takes more
/// than `budget`, there is no bound and the potentials are rough.
pub fn by_degrees(run: &Run, weights: &Matrix, degree: u32, budget: u64) -> Result<(f64, Vec<f64>)> {
    match unless_stopped(run.within(budget, || best_regular_factor(run, weights, degree))) {
        Ok(Some(factor)) => Ok((weights.sense().apply(factor.bound), factor.potentials)),
        Ok(None) => Ok((f64::NEG_INFINITY, rough_potentials(run, weights, degree as usize)?)),
        Err(Error::Infeasible { message, .. }) => {
            Err(Error::infeasible(format!("every vertex needs degree {degree}: {message}")))
        }
        Err(error) => Err(error),
    }
}

/// Moves each potential, a few times, half way to where `degree` of its edges have a reduced cost of 0 or less.
fn rough_potentials(run: &Run, weights: &Matrix, degree: usize) -> Result<Vec<f64>> {
    let n = weights.n();
    let (mut y, mut next, mut row) = (mem::filled(0.0, n)?, mem::filled(0.0, n)?, mem::filled(0.0, n)?);
    for _ in 0..4 {
        for i in 0..n {
            run.tick(n)?;
            reduce(weights.line(i), weights.sense().sign(), y[i], &y, &mut row);
            row[i] = f64::INFINITY;
            let mut list = Shortlist::new(degree);
            row.iter().for_each(|&cost| list.offer((cost, 0.0), 0));
            next[i] = y[i] + list.key(degree - 1) / 2.0;
        }
        std::mem::swap(&mut y, &mut next);
    }
    Ok(y)
}
