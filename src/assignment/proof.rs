//! Turns the engine's prices into a proven bound.
//!
//! For any column prices `v` (at most 0 if some columns stay free), no assignment costs less than the sum of `v` and
//! of each row's least `cost - v`. That sum is taken exactly, with each minimum rounded down.

use super::costs::{Costs, Matrix};
use super::engine::Engine;
use super::paths::scan_steps;
use crate::base::check::Magnitudes;
use crate::base::outcome::{EXACT_LIMIT, OPTIMAL_GAP, relative_gap};
use crate::base::sum::ExactSum;
use crate::base::{Result, Run, mem};

/// An assignment of a [`Matrix`], with what is proven about it.
pub(super) struct Solution {
    pub column_of: Vec<u32>,
    /// Rows, then columns.
    pub duals: Vec<f64>,
    pub objective: f64,
    pub bound: f64,
    pub optimal: bool,
}

impl Solution {
    pub fn new(matrix: &Matrix, column_of: Vec<u32>, duals: Vec<f64>, mut bound: ExactSum, whole: bool) -> Self {
        let costs = column_of.iter().enumerate().map(|(row, &column)| matrix.at(row, column as usize));
        let objective = costs.clone().collect::<ExactSum>().nearest();
        let rounded = bound.down();
        let optimal = if whole {
            costs.for_each(|cost| bound.add(-cost));
            bound.up() > -1.0
        } else {
            relative_gap(objective, rounded) <= OPTIMAL_GAP
        };
        Self { column_of, duals, objective, bound: rounded, optimal }
    }
}

/// Checks the engine's answer in one pass over the costs. With whole costs, the prices must be whole too.
pub(super) fn certify(run: &Run, matrix: &Matrix, engine: &Engine, costs: Magnitudes) -> Result<Solution> {
    let (rows, columns) = matrix.shape();
    let mut duals = mem::with_capacity(rows + columns)?;
    // No rounding is small beside a total of 0, but without negative costs that total needs no prices.
    let chosen = engine.column_of().iter().enumerate().map(|(row, &column)| matrix.at(row, column as usize));
    let is_free = !costs.negative && chosen.clone().all(|cost| cost == 0.0);
    // Prices start no higher than the costs and only fall. If they end small, the search was exact and needs no check.
    let is_small = |value: &f64| value.abs() < EXACT_LIMIT / 64.0;
    let never_rounded = costs.whole
        && rows == columns
        && rows as f64 * costs.largest < EXACT_LIMIT
        && is_small(&costs.largest)
        && engine.column_prices().iter().all(is_small);
    let column_of = mem::copied(engine.column_of())?;
    if is_free || never_rounded {
        match is_free {
            true => duals.resize(rows + columns, 0.0),
            false => duals.extend(engine.row_prices().iter().chain(engine.column_prices())),
        }
        let objective = chosen.sum::<f64>() + 0.0;
        return Ok(Solution { column_of, duals, objective, bound: objective, optimal: true });
    }
    let mut bound: ExactSum = engine.column_prices().iter().copied().collect();
    for row in 0..rows {
        run.tick(scan_steps(columns))?;
        let least = matrix.cheapest(row, &engine.paths.prices).least;
        let exact = least == 0.0 || (costs.whole && least.abs() < EXACT_LIMIT);
        bound.add(if exact { least } else { least.next_down() });
        duals.push(least);
    }
    duals.extend_from_slice(engine.column_prices());
    Ok(Solution::new(matrix, column_of, duals, bound, costs.whole))
}
