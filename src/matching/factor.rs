//! The engines that other problems call: the best matching, and the best subgraph with given degrees.

use std::fmt::Write;

use super::Cardinality;
use super::blossom::{Duals, INNER, OUTER};
use super::certificate::Certificate;
use super::pricing::{self, Degrees, Units};
use super::weights::Weights;
use crate::base::check::Magnitudes;
use crate::base::outcome::{OPTIMAL_GAP, relative_gap};
use crate::base::sort::sort_by;
use crate::base::sum::ExactSum;
use crate::base::{Error, Result, Run, mem};

/// A best subgraph.
pub struct Factor {
    /// Sorted, each with its smaller end first.
    pub edges: Vec<[u32; 2]>,
    /// Their weight, in the caller's sense.
    pub weight: f64,
    /// Proven, in the caller's sense: no subgraph with these degrees is better.
    pub bound: f64,
    /// Exactly for whole numbers up to 2⁵³, else to a relative 1e-9. Only weights of wildly different sizes prevent it.
    pub optimal: bool,
    /// The vertices' duals, as costs. An edge that good solutions use has a low `cost(i, j) - potentials[i] -
    /// potentials[j]`. They leave out the blossoms, so they prove nothing.
    pub potentials: Vec<f64>,
}

/// The best subgraph in which vertex `v` has from `min[v]` to `max[v]` edges. Memory follows the degrees, not n².
pub fn best_factor(run: &Run, weights: &dyn Weights, min: &[u32], max: &[u32]) -> Result<Factor> {
    let ends: u64 = min.iter().map(|&degree| u64::from(degree)).sum();
    if ends % 2 == 1 && min == max {
        return Err(Error::infeasible(format!(
            "the degrees add up to {ends}, which is odd, but every edge has two ends"
        )));
    }
    Ok(solve(run, weights, Degrees { min, max, fullest: false })?.0)
}

/// The best subgraph in which every vertex has `degree` edges.
pub fn best_regular_factor(run: &Run, weights: &dyn Weights, degree: u32) -> Result<Factor> {
    let degrees = mem::filled(degree, weights.n())?;
    best_factor(run, weights, &degrees, &degrees)
}

pub fn best_matching(run: &Run, weights: &dyn Weights, cardinality: Cardinality) -> Result<Factor> {
    Ok(certified_matching(run, weights, cardinality)?.0)
}

pub fn certified_matching(run: &Run, weights: &dyn Weights, cardinality: Cardinality) -> Result<(Factor, Certificate)> {
    let n = weights.n();
    if cardinality == Cardinality::Perfect && n % 2 == 1 {
        return Err(Error::infeasible(format!("there is no perfect matching, because n is {n}, which is odd")));
    }
    let all_covered = cardinality == Cardinality::Perfect
        || (cardinality == Cardinality::Largest && n.is_multiple_of(2) && !weights.magnitudes().forbidden);
    let (min, max) = (mem::filled(u32::from(all_covered), n)?, mem::filled(1, n)?);
    let degrees = Degrees { min: &min, max: &max, fullest: cardinality == Cardinality::Largest && !all_covered };
    let (factor, duals, units) = solve(run, weights, degrees)?;
    Ok((factor, Certificate::new(duals, units, weights.sense())?))
}

fn solve(run: &Run, weights: &dyn Weights, degrees: Degrees) -> Result<(Factor, Duals, Units)> {
    let (n, sense) = (weights.n(), weights.sense());
    let mut magnitudes = weights.magnitudes();
    loop {
        let units = Units::new(n, magnitudes);
        let (chosen, duals) = pricing::solve(run, weights, degrees, units)?;
        if duals.missed > 0 {
            return Err(obstacle(&duals, degrees));
        }
        let mut edges = mem::collect(chosen.iter().map(|edge| edge.ends))?;
        sort_by(run, &mut edges, Ord::cmp)?;
        let costs = edges.iter().map(|&[u, v]| weights.cost(u as usize, v as usize));
        let (total, mut least) = (costs.clone().collect::<ExactSum>(), ExactSum::default());
        chosen.iter().for_each(|edge| least.add_scaled(edge.cost, units.exponent()));
        let (cost, bound) = (total.nearest(), least.down());
        let mut excess = total;
        chosen.iter().for_each(|edge| excess.add_scaled(-edge.cost, units.exponent()));
        let optimal = if magnitudes.whole { excess.up() < 1.0 } else { relative_gap(cost, bound) <= OPTIMAL_GAP };
        if !optimal {
            // A huge cost has drowned the others. No better subgraph has an edge above this ceiling.
            let largest = costs.fold(largest_gain(run, weights)?, f64::max);
            let ceiling = 4.0 * largest * degrees.max.iter().map(|&most| f64::from(most).min(n as f64)).sum::<f64>();
            if ceiling < magnitudes.largest / 16.0 {
                magnitudes = Magnitudes { largest: ceiling, ..magnitudes };
                continue;
            }
        }
        let potentials = mem::collect(duals.y[..n].iter().map(|&y| units.to_f64(y)))?;
        let factor = Factor { edges, weight: sense.apply(cost), bound: sense.apply(bound), optimal, potentials };
        return Ok((factor, duals, units));
    }
}

/// The size of the most negative cost, or 0.
fn largest_gain(run: &Run, weights: &dyn Weights) -> Result<f64> {
    (0..weights.n()).try_fold(0.0, |largest, u| {
        run.tick(2 * u)?;
        Ok((0..u).map(|v| -weights.cost(u, v)).fold(largest, f64::max))
    })
}

/// Says why no subgraph has these degrees.
fn obstacle(duals: &Duals, degrees: Degrees) -> Error {
    let side = |label: i8| duals.sides.iter().zip(0u32..).filter(move |(side, _)| side.0 == label);
    let names = |label: i8| {
        let mut text = String::new();
        for (at, (_, vertex)) in side(label).take(8).enumerate() {
            let _ = write!(text, "{}{vertex}", if at == 0 { "" } else { ", " });
        }
        match side(label).count() {
            ..=8 => format!("{{{text}}}"),
            count => format!("{{{text} and {} more}}", count - 8),
        }
    };
    let (outer, inner, missed) = (names(OUTER), names(INNER), duals.missed);
    Error::infeasible(if degrees.min.iter().chain(degrees.max).all(|&degree| degree == 1) {
        let groups = side(OUTER).filter(|(side, vertex)| side.1 == *vertex).count();
        let ways_out = match side(INNER).count() {
            0 => "no allowed edge leaves a group".to_owned(),
            _ => format!("the allowed edges out of the groups all end in {inner}"),
        };
        format!(
            "there is no perfect matching: vertices {outer} form {groups} groups of odd size, and {ways_out}, so \
             {missed} vertices stay unmatched"
        )
    } else {
        let full =
            if side(INNER).count() == 0 { String::new() } else { format!(" unless vertices {inner} get too many") };
        format!(
            "no subgraph has these degrees: the allowed edges cannot meet those of vertices {outer}{full}; the \
             degrees are missed by at least {missed} in all"
        )
    })
}
