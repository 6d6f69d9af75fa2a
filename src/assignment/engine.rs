//! The assignment engine in floating point, for this module's solver and for others.

use super::costs::{Costs, Matrix, Value};
use super::paths::{NONE, Paths, refill, scan_steps};
use crate::base::{Result, Run};

/// A workspace that solves one problem after another, and allocates only to grow.
///
/// The answer is exact when costs and starting prices are whole and below 2⁵⁰ / rows. Otherwise it is optimal up to
/// rounding, and the prices are no proof until they are checked. Prices are those of the minimisation that the
/// [`Matrix`] shows: `row_prices[i] + column_prices[j] <= sense.apply(cost[i][j])`, with equality on the assignment.
#[derive(Default)]
pub(crate) struct Engine {
    pub(super) paths: Paths<f64>,
    row_prices: Vec<f64>,
}

impl Engine {
    /// Assigns every row. False if the forbidden pairs do not allow that.
    pub fn solve(&mut self, run: &Run, matrix: &Matrix) -> Result<bool> {
        let (rows, columns) = matrix.shape();
        self.paths.reset((rows, columns))?;
        if rows == columns {
            let prices = &mut self.paths.prices;
            prices[..columns].fill(f64::INFINITE);
            for row in 0..rows {
                run.tick(scan_steps(columns))?;
                matrix.lower_minima(row, prices);
            }
            prices.iter_mut().filter(|price| **price == f64::INFINITE).for_each(|price| *price = 0.0);
        }
        self.finish(run, matrix)
    }

    /// As `solve`, from any finite column `prices`, and from a guess at the first rows' columns, which may be empty
    /// or wrong.
    pub fn solve_from(&mut self, run: &Run, matrix: &Matrix, prices: &[f64], guess: &[u32]) -> Result<bool> {
        let (rows, columns) = matrix.shape();
        self.paths.reset((rows, columns))?;
        // No optimum needs more than `rows` prices below the highest.
        let mut highest = prices.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let own = &mut self.paths.prices[..columns];
        if rows < columns {
            own.copy_from_slice(prices);
            highest = *own.select_nth_unstable_by(rows, f64::total_cmp).1;
        }
        own.iter_mut().zip(prices).for_each(|(price, given)| *price = (given - highest).min(0.0));
        for (row, &column) in guess.iter().enumerate().take(rows) {
            let column = column as usize;
            if self.paths.row_of.get(column) == Some(&NONE) && matrix.at(row, column) < f64::INFINITE {
                self.paths.assign(row, column);
            }
        }
        self.finish(run, matrix)
    }

    fn finish(&mut self, run: &Run, matrix: &Matrix) -> Result<bool> {
        self.paths.tighten(run, matrix)?;
        if !self.paths.complete(run, matrix)? {
            return Ok(false);
        }
        refill(&mut self.row_prices, 0.0, matrix.shape().0)?;
        self.row_prices.iter_mut().enumerate().for_each(|(row, price)| *price = self.paths.row_price(matrix, row));
        Ok(true)
    }

    /// Each row's column, after a solve that gave true.
    pub fn column_of(&self) -> &[u32] {
        &self.paths.column_of
    }

    pub fn row_prices(&self) -> &[f64] {
        &self.row_prices
    }

    /// With more columns than rows, these are at most 0, and 0 at the columns left free.
    pub fn column_prices(&self) -> &[f64] {
        &self.paths.prices[..self.paths.row_of.len()]
    }
}
