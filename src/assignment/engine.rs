//! The assignment engine in floating point, for this module's solver and for others.

use super::auction::Auction;
use super::costs::{Costs, Matrix, Value};
use super::paths::{NONE, Paths, refill, scan_steps};
use crate::base::{Result, Run, mem};

/// The length of the paths is judged over this many searches.
const WINDOW: usize = 8;
/// An auction must promise to save this many scans, beside one for each column.
const AUCTION_OVERHEAD: usize = 600;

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
        }
        self.finish(run, matrix)
    }

    /// As `solve`, from any finite column `prices`, and from a guess at the first rows' columns, which may be empty
    /// or wrong.
    pub fn solve_from(&mut self, run: &Run, matrix: &Matrix, prices: &[f64], guess: &[u32]) -> Result<bool> {
        self.load(matrix, prices, guess)?;
        self.finish(run, matrix)
    }

    fn load(&mut self, matrix: &Matrix, prices: &[f64], guess: &[u32]) -> Result<()> {
        let (rows, columns) = matrix.shape();
        self.paths.reset((rows, columns))?;
        let own = &mut self.paths.prices[..columns];
        own.copy_from_slice(&prices[..columns]);
        if rows < columns {
            // No optimum needs more than `rows` prices below the highest.
            let highest = *own.select_nth_unstable_by(rows, f64::total_cmp).1;
            own.iter_mut().zip(prices).for_each(|(price, given)| *price = (given - highest).min(0.0));
        }
        for (row, &column) in guess.iter().enumerate().take(rows) {
            let column = column as usize;
            if self.paths.row_of.get(column) == Some(&NONE) && matrix.at(row, column) < f64::INFINITE {
                self.paths.assign(row, column);
            }
        }
        Ok(())
    }

    /// Assigns free rows until the paths are so long that an auction promises to be quicker, and then holds one. False
    /// if a row cannot be assigned.
    fn race(&mut self, run: &Run, matrix: &Matrix) -> Result<bool> {
        let (rows, columns) = matrix.shape();
        let mut free = self.paths.column_of.iter().filter(|&&column| column == NONE).count();
        let (mut scans, mut falls, mut searches) = (0, [0.0; WINDOW], 0);
        for row in 0..rows {
            if free < WINDOW {
                break;
            } else if self.paths.column_of[row] != NONE {
                continue;
            }
            let Some(fall) = self.paths.augment(run, matrix, row as u32)? else { return Ok(false) };
            (scans, falls[searches], searches, free) = (scans + self.paths.scans(), fall, searches + 1, free - 1);
            if searches == WINDOW {
                falls.sort_unstable_by(f64::total_cmp);
                let typical = falls[WINDOW * 3 / 4];
                if typical > 0.0 && scans / WINDOW * free > columns + AUCTION_OVERHEAD {
                    self.auction(run, matrix, typical)?;
                    break;
                }
                (scans, searches) = (0, 0);
            }
        }
        Ok(true)
    }

    /// Takes the prices and the assignment of an auction, if it succeeds. Whole prices stay whole.
    fn auction(&mut self, run: &Run, matrix: &Matrix, epsilon: f64) -> Result<()> {
        let whole = self.column_prices().iter().all(|price| *price == price.trunc());
        let mut auction = Auction::new(matrix, &self.paths.prices)?;
        if !auction.run(run, epsilon, whole)? {
            return Ok(());
        }
        let Auction { mut prices, row_of, .. } = auction;
        // All prices have drifted down, and the precision of small costs is worth having back.
        let drift = prices.iter().zip(self.column_prices()).map(|(new, old)| old - new).fold(f64::INFINITY, f64::min);
        for (price, &old) in prices.iter_mut().zip(self.column_prices()) {
            *price = old.min(if whole { (*price + drift).round() } else { *price + drift });
        }
        let mut guess = mem::filled(NONE, row_of.len())?;
        (0..).zip(row_of).filter(|&(_, row)| row != NONE).for_each(|(column, row)| guess[row as usize] = column);
        self.load(matrix, &prices, &guess)?;
        self.paths.tighten(run, matrix)
    }

    fn finish(&mut self, run: &Run, matrix: &Matrix) -> Result<bool> {
        // A column that no row allows has no minimum.
        self.paths.prices.iter_mut().filter(|price| **price == f64::INFINITE).for_each(|price| *price = 0.0);
        self.paths.tighten(run, matrix)?;
        if !(self.race(run, matrix)? && self.paths.complete(run, matrix)?) {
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
