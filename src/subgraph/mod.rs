//! Connected spanning subgraphs with given degrees.
//!
//! `cost` is a symmetric `n` × `n` matrix, as in [`matching`](crate::matching). The `indices` of an outcome are its
//! edges: rows of two, sorted, the smaller end first. Degrees that no connected graph has are
//! [`Infeasible`](Error::Infeasible), and the message names the condition that fails.
//!
//! ```
//! // Five sites on a line. The middle one has four ports, and the others two.
//! let cost: Vec<f64> = (0..25i32).map(|at| f64::from(at / 5 - at % 5).abs()).collect();
//! let network = planbound::subgraph::solve(5, &cost, &[2, 2, 4, 2, 2], &planbound::Options::new())?;
//! assert_eq!(network.indices, [0, 1, 0, 2, 1, 2, 2, 3, 2, 4, 3, 4]);
//! assert_eq!((network.objective, network.optimal), (8.0, true));
//! # Ok::<(), planbound::Error>(())
//! ```

mod bound;
mod branch;
mod bridges;
mod cuts;
mod degrees;
mod greedy;
mod network;
mod patch;
mod rings;
mod search;
mod solve;

use degrees::{AsTheyFall, Realizable};

use crate::base::check::{self, Number};
use crate::base::error::unless_stopped;
use crate::base::sort::Groups;
use crate::base::{Error, Options, Outcome, Result, Run, Sense, mem};
use crate::matching::factor::{Factor, best_factor};
use crate::matching::weights::{Matrix, Weights};
use crate::matching::without::Without;
use crate::tour::Points;

const NOT_FOUND: &str = "no connected subgraph was found that avoids the forbidden edges";

/// Finds a cheapest or heaviest connected subgraph with these `degrees`, and proves a bound.
///
/// It honours [`Options::start`]. If every degree is 2, it is [`tour::solve`](crate::tour::solve) with the answer given
/// as edges. Otherwise a time limit of infinity runs to a proof.
pub fn solve(n: usize, cost: &[f64], degrees: &[u32], options: &Options) -> Result<Outcome> {
    check::length("degrees", degrees, &[check::count("n", n)?])?;
    if n >= 3 && degrees.iter().all(|&degree| degree == 2) {
        return solve::as_tour(cost, degrees, options);
    }
    Run::solve(options, options.sense(), |run| {
        let weights = Matrix::new(run, "cost", n, cost, run.sense())?;
        solve::solve(run, &weights, &Realizable::new(run, degrees, true)?)
    })
}

/// Some simple graph with these `degrees`, `connected` if asked, in O(n log n + m) time. Its objective is 0.
pub fn realize_degrees(degrees: &[u32], connected: bool, options: &Options) -> Result<Outcome> {
    Run::solve(options, options.sense(), |run| {
        let edges = Realizable::new(run, degrees, connected)?.build(run, &AsTheyFall)?;
        Ok(Outcome::new(2, sorted(degrees.len(), &edges)?.into_flattened(), 0.0).proven(0.0))
    })
}

/// Baburin and Gimadi's heavy connected subgraph (reconstructed). The bound is the heaviest subgraph with these degrees.
///
/// With least degree `d` and no weight negative or forbidden, the guarantee is `1 - 1/(d(d+1))` if the weights obey the
/// triangle inequality, whose test takes O(n³) time, and else `1 - 2/(d(d+1))` if `d` is at least 2.
pub fn max_baburin_gimadi(n: usize, cost: &[f64], degrees: &[u32], options: &Options) -> Result<Outcome> {
    Run::solve(options, Sense::Maximize, |run| {
        let weights = Matrix::new(run, "cost", n, cost, run.sense())?;
        let (outcome, factor) = baburin_gimadi(run, &weights, degrees)?;
        let outcome = outcome.with_bound(factor.bound, run.sense(), weights.magnitudes().whole);
        if !(factor.optimal && weights.is_nonnegative()) {
            return Ok(outcome);
        }
        let returned = if unless_stopped(weights.is_metric(run))? == Some(true) { 0.5 } else { 0.0 };
        Ok(outcome.with_guarantee(rings::ratio(degrees, returned)))
    })
}

/// [`max_baburin_gimadi`] for the distances between `n` × `dim` points, with no matrix. The guarantee is
/// `1 - (2 - √2)/(d(d+1))`.
pub fn max_points_baburin_gimadi(
    n: usize,
    dim: usize,
    points: &[f64],
    degrees: &[u32],
    options: &Options,
) -> Result<Outcome> {
    Run::solve(options, Sense::Maximize, |run| {
        let points = Points::new(run, n, dim, points)?;
        let (outcome, factor) = baburin_gimadi(run, &points, degrees)?;
        let ratio = if factor.optimal { rings::ratio(degrees, std::f64::consts::FRAC_1_SQRT_2) } else { f64::NAN };
        Ok(outcome.with_bound(points.widen(factor.bound), run.sense(), false).with_guarantee(ratio))
    })
}

fn baburin_gimadi(run: &Run, weights: &impl Weights, degrees: &[u32]) -> Result<(Outcome, Factor)> {
    check::length("degrees", degrees, &[weights.n()])?;
    let leaves = Realizable::new(run, degrees, true)?.leaves()?;
    let mut factor = best_factor(run, &Without::new(weights, &[], &leaves)?, degrees, degrees)?;
    rings::connect(run, weights, &mut factor.edges)?;
    Ok((outcome(weights, &factor.edges)?, factor))
}

/// The greedy connected subgraph in which every vertex has this `degree` (Baburin and Gimadi, reconstructed), in either
/// sense and O(n²) time.
///
/// It has no worst-case guarantee; [`regular_estimate`] says how it does on random weights. The bound is half the
/// weight of each vertex's best edges.
pub fn regular_greedy(n: usize, cost: &[f64], degree: usize, options: &Options) -> Result<Outcome> {
    Run::solve(options, options.sense(), |run| {
        let weights = Matrix::new(run, "cost", n, cost, run.sense())?;
        check_regular(n, degree)?;
        let degrees = mem::filled(degree as u32, n)?;
        let edges = Realizable::new(run, &degrees, true)?.build(run, &greedy::ByWeight(&weights))?;
        let bound = unless_stopped(bound::from_degrees(run, &weights, &degrees))?.unwrap_or(f64::NEG_INFINITY);
        Ok(outcome(&weights, &edges)?.with_bound(run.sense().apply(bound), run.sense(), weights.magnitudes().whole))
    })
}

/// What [`regular_greedy`] does on independent weights uniform on `[low, high]`, in O(n) time.
///
/// `values` holds D, ε and δ. The chosen weights are `D × (high - low)` from the best end of the range in all, on
/// average. For any `h` above 1, the relative error is at most ε with probability at least 1 - δ. The objective is D.
pub fn regular_estimate(n: usize, degree: usize, low: f64, high: f64, h: f64, maximize: bool) -> Result<Outcome> {
    let options = Options::new().maximize(maximize);
    Run::solve(&options, options.sense(), |_| {
        check::count("n", n)?;
        if !(low.is_finite() && (low > 0.0 || (maximize && low == 0.0))) {
            let least = if maximize { "at least 0" } else { "above 0 when minimising" };
            return Err(invalid!("low is {}, but must be finite and {least}", Number(low)));
        } else if !(high.is_finite() && high >= low && high > 0.0) {
            return Err(invalid!("high is {}, but must be finite, above 0 and at least low", Number(high)));
        } else if !(h.is_finite() && h > 1.0) {
            return Err(invalid!("h is {}, but must be finite and above 1", Number(h)));
        }
        check_regular(n, degree)?;
        let deficit = greedy::expected_deficit(n as u64, degree as u64);
        let (mut epsilon, mut delta) = (0.0, 0.0);
        if deficit > 0.0 {
            epsilon =
                (high - low) / if maximize { high } else { low } * h * (2.0 * deficit / (n as f64 * degree as f64));
            delta = (-deficit / degree as f64 * (h * (h.ln() - 1.0) + 1.0)).exp();
        }
        Ok(Outcome::new(0, Vec::new(), deficit).with_values(mem::copied(&[deficit, epsilon, delta])?))
    })
}

fn check_regular(n: usize, degree: usize) -> Result<()> {
    let reason = match (n, degree) {
        (0 | 1, 0) | (2, 1) => return Ok(()),
        _ if degree >= n => "the degree must be below n",
        (_, 0 | 1) => "there are too few edges",
        _ if n % 2 == 1 && degree % 2 == 1 => "the degrees add up to an odd number, but every edge has two ends",
        _ => return Ok(()),
    };
    Err(Error::infeasible(format!("no connected graph has {n} vertices of degree {degree}: {reason}")))
}

/// A subgraph as an outcome, with nothing proven yet. One with a forbidden edge is no solution: the run has stopped.
fn outcome(weights: &impl Weights, edges: &[[u32; 2]]) -> Result<Outcome> {
    let total = weights.total(edges.iter().copied());
    let total = total.ok_or(Error::stopped(NOT_FOUND))?;
    Ok(Outcome::new(2, sorted(weights.n(), edges)?.into_flattened(), total.nearest()))
}

/// The edges in order, the smaller end first, by two counting sorts.
fn sorted(n: usize, edges: &[[u32; 2]]) -> Result<Vec<[u32; 2]>> {
    fn pairs(groups: &Groups) -> impl Iterator<Item = (u32, u32)> + Clone {
        (0..groups.first.len() - 1).flat_map(|key| groups.of(key).iter().map(move |&item| (key as u32, item)))
    }
    let by_larger = Groups::new(n, edges.iter().map(|&[u, v]| (u.max(v), u.min(v))))?;
    let by_smaller = Groups::new(n, pairs(&by_larger).map(|(larger, smaller)| (smaller, larger)))?;
    let mut sorted = mem::with_capacity(edges.len())?;
    sorted.extend(pairs(&by_smaller).map(<[u32; 2]>::from));
    Ok(sorted)
}
