//! Longest tours of points, with Euclidean distances and memory linear in n.

mod auction;
mod best;
mod centre;
mod chains;
mod cloud;
mod dual;
mod ladder;
mod sites;
mod split;
mod star;

pub(crate) use cloud::Points;

use super::exact;
use crate::base::{Options, Outcome, Result, Run, Sense};

/// Finds a long tour of `n` points of `dim` coordinates, and proves a bound on the longest.
///
/// `indices` is one row, the visiting order from point 0. Up to nine points are solved exactly. With
/// [`Options::start`], the answer is at least as long as that tour. The first tour and bound take O(dim × n log n)
/// time, and the limits decide how far they are improved.
///
/// ```
/// use planbound::{Options, tour};
///
/// let rectangle = [0.0, 0.0, 4.0, 0.0, 4.0, 3.0, 0.0, 3.0];
/// let longest = tour::max_tour_points_solve(4, 2, &rectangle, &Options::new())?;
/// assert_eq!((longest.objective, longest.optimal), (18.0, true));
/// # Ok::<(), planbound::Error>(())
/// ```
pub fn max_tour_points_solve(n: usize, dim: usize, points: &[f64], options: &Options) -> Result<Outcome> {
    Run::solve(options, Sense::Maximize, |run| {
        let points = Points::new(run, n, dim, points)?;
        if n <= exact::LIMIT { enumerate(&points) } else { best::solve(run, &points) }
    })
}

/// Serdyukov's algorithm (1987), whose `guarantee` tends to 1 as n grows. Its third and fourth stages are
/// reconstructed.
///
/// It zigzags through `l` - 1 chains of nearly parallel edges of a heaviest matching. With m = ⌊n/2⌋, `l` is from 2 to
/// ⌈m/2⌉, or 0 for the best guarantee. Up to five points are solved exactly, whatever `l` is.
pub fn max_tour_points_serdyukov(n: usize, dim: usize, points: &[f64], l: usize, options: &Options) -> Result<Outcome> {
    published(n, dim, points, options, |run, points| ladder::serdyukov(run, points, l))
}

/// Gimadi's simplification (2001) of Serdyukov's algorithm, reconstructed.
///
/// It takes the rim of a ladder of `t` chains. With m = ⌊n/2⌋, `t` is from 1 to ⌈m/2⌉, or 0 for the best guarantee. Up
/// to five points are solved exactly, whatever `t` is.
pub fn max_tour_points_gimadi(n: usize, dim: usize, points: &[f64], t: usize, options: &Options) -> Result<Outcome> {
    published(n, dim, points, options, |run, points| ladder::gimadi(run, points, t))
}

/// Baburin and Gimadi's algorithm for lattice points (2002), reconstructed: the rim of a ladder of one chain.
///
/// It takes any points. Its `guarantee` is near 1 when the matching's longest edge is a small share of its weight. Up
/// to five points are solved exactly.
pub fn max_tour_points_lattice(n: usize, dim: usize, points: &[f64], options: &Options) -> Result<Outcome> {
    published(n, dim, points, options, ladder::lattice)
}

fn published(
    n: usize,
    dim: usize,
    points: &[f64],
    options: &Options,
    algorithm: impl FnOnce(&Run, &Points) -> Result<Outcome>,
) -> Result<Outcome> {
    Run::solve(options, Sense::Maximize, |run| {
        let points = Points::new(run, n, dim, points)?;
        if n < ladder::FEWEST { Ok(enumerate(&points)?.with_guarantee(1.0)) } else { algorithm(run, &points) }
    })
}

/// The longest tour of a few points, with a bound that allows for the rounding of their distances.
fn enumerate(points: &Points) -> Result<Outcome> {
    let outcome = exact::solve(points)?;
    let bound = points.widen(outcome.bound);
    Ok(outcome.with_bound(bound, Sense::Maximize, false))
}
