//! The published algorithms for one tour on a matrix, each with its ratio.

pub(crate) mod christofides;
pub(crate) mod orientation;
mod serdyukov;

use super::cycle;
use crate::base::error::unless_stopped;
use crate::base::sort::Groups;
use crate::base::{Error, Options, Outcome, Result, Run, Sense};
use crate::matching::factor::best_regular_factor;
use crate::matching::walks::paths_and_cycles;
use crate::matching::weights::{Matrix, Weights};

/// Christofides's short tour, with a 1-tree as its bound.
///
/// `cost` is a symmetric `n` × `n` matrix. The guarantee is 3/2 if it obeys the triangle inequality, and testing that
/// takes O(n³) time.
///
/// ```
/// let square = [0.0, 3.0, 5.0, 4.0, 3.0, 0.0, 4.0, 5.0, 5.0, 4.0, 0.0, 3.0, 4.0, 5.0, 3.0, 0.0];
/// let tour = planbound::tour::min_christofides(4, &square, &planbound::Options::new())?;
/// assert_eq!((tour.objective, tour.guarantee), (14.0, 1.5));
/// # Ok::<(), planbound::Error>(())
/// ```
pub fn min_christofides(n: usize, cost: &[f64], options: &Options) -> Result<Outcome> {
    Run::solve(options, Sense::Minimize, |run| {
        let weights = Matrix::new(run, "cost", n, cost, run.sense())?;
        cycle::require_three(n)?;
        let found = christofides::christofides(run, &weights)?;
        conclude(run, &weights, found.tour, found.bound, 1.5, || Ok(found.exact && weights.is_metric(run)?))
    })
}

/// Serdyukov's long tour, with the heaviest 2-factor as its bound.
///
/// `cost` is a symmetric `n` × `n` matrix. The guarantee is 3/4 if no weight is negative or forbidden. The treatment of
/// odd `n` is reconstructed.
pub fn max_serdyukov(n: usize, cost: &[f64], options: &Options) -> Result<Outcome> {
    from_two_factor(n, cost, options, 0.75, serdyukov::three_quarters, |_, weights| Ok(weights.is_nonnegative()))
}

/// Kostochka and Serdyukov's long tour (reconstructed), with the heaviest 2-factor as its bound.
///
/// `cost` is a symmetric `n` × `n` matrix. The guarantee is 5/6 if it obeys the triangle inequality, and testing that
/// takes O(n³) time.
pub fn max_kostochka_serdyukov(n: usize, cost: &[f64], options: &Options) -> Result<Outcome> {
    let patch = |_: &Run, weights: &Matrix, cycles| serdyukov::patch(weights, cycles);
    from_two_factor(n, cost, options, 5.0 / 6.0, patch, |run, weights| weights.is_metric(run))
}

fn from_two_factor(
    n: usize,
    cost: &[f64],
    options: &Options,
    ratio: f64,
    join: fn(&Run, &Matrix, Groups) -> Result<serdyukov::Found>,
    premise: fn(&Run, &Matrix) -> Result<bool>,
) -> Result<Outcome> {
    Run::solve(options, Sense::Maximize, |run| {
        let weights = Matrix::new(run, "cost", n, cost, run.sense())?;
        cycle::require_three(n)?;
        let factor = best_regular_factor(run, &weights, 2).map_err(|error| match error {
            Error::Infeasible { message, .. } => {
                Error::infeasible(format!("a tour has degree 2 throughout: {message}"))
            }
            other => other,
        })?;
        run.report(f64::NAN, factor.bound);
        let cycles = paths_and_cycles(n, &factor.edges)?;
        let (tour, exact) = if cycles.first.len() == 2 { (cycles.items, true) } else { join(run, &weights, cycles)? };
        conclude(run, &weights, tour, factor.bound, ratio, || Ok(factor.optimal && exact && premise(run, &weights)?))
    })
}

/// If a limit cuts the test of the `premise` short, the tour is returned with no guarantee.
fn conclude(
    run: &Run,
    weights: &Matrix,
    tour: Vec<u32>,
    bound: f64,
    ratio: f64,
    premise: impl FnOnce() -> Result<bool>,
) -> Result<Outcome> {
    run.report(f64::NAN, bound);
    let outcome = cycle::outcome(weights, tour)?.with_bound(bound, run.sense(), weights.magnitudes().whole);
    let holds = unless_stopped(premise())? == Some(true);
    Ok(if holds { outcome.with_guarantee(ratio) } else { outcome })
}
