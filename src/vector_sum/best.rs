//! The longest signed sum found on the grid, and the least bound proven.
//!
//! Only the sum `s` is kept. Giving each vector the sign of its product with a subgradient of the norm at `s` makes a
//! sum that is at least as long, so no engine has to track signs.

use super::grid::Grid;
use super::norm::Norm;
use crate::base::{Result, Run, mem};

/// Real-valued sums within this share of the best one are not searched for.
pub const TOLERANCE: f64 = 1e-10;

pub struct Best<'a> {
    pub run: &'a Run<'a>,
    pub grid: &'a Grid,
    sum: Vec<i64>,
    key: u128,
    length: f64,
    /// No sum that is longer than the best one has a norm above this.
    ceiling: f64,
}

impl<'a> Best<'a> {
    /// Begins with the sum that has the largest single coordinate, which is the optimum under l∞.
    pub fn new(run: &'a Run<'a>, grid: &'a Grid) -> Result<Self> {
        let mut sum = mem::filled(0, grid.dim)?;
        for row in grid.rows() {
            run.watch(2 * grid.dim)?;
            sum.iter_mut().zip(row).for_each(|(sum, entry)| *sum += entry.abs() as i64);
        }
        let axis = (0..grid.dim).max_by_key(|&j| sum[j]).unwrap_or(0);
        let mut best = Self { run, grid, sum, key: 0, length: 0.0, ceiling: grid.total };
        best.offer_signs(|index| grid.row(index)[axis] >= 0.0)?;
        Ok(best)
    }

    pub fn key(&self) -> u128 {
        self.key
    }

    pub fn length(&self) -> f64 {
        self.length
    }

    pub fn sum(&self) -> impl Iterator<Item = f64> {
        self.sum.iter().map(|&entry| entry as f64)
    }

    /// A sum whose norm is at most this need not be looked at.
    pub fn threshold(&self) -> f64 {
        match self.grid.exact {
            true => self.grid.norm.length(self.key + 1) * (1.0 - 2.0 * f64::EPSILON),
            false => self.length * (1.0 + TOLERANCE),
        }
    }

    pub fn is_proven(&self) -> bool {
        self.ceiling <= self.threshold()
    }

    /// A bound on every sum.
    pub fn bound(&self) -> f64 {
        let own = self.grid.norm.length_up(self.key);
        if self.grid.exact && self.is_proven() { own } else { own.max(self.ceiling) }
    }

    /// Records that no sum longer than the best one has a norm above `ceiling`.
    pub fn prove(&mut self, ceiling: f64) {
        self.ceiling = self.ceiling.min(ceiling);
        self.report();
    }

    /// Takes a signed sum of all the rows, if it is longer.
    #[inline]
    pub fn offer(&mut self, sum: impl Iterator<Item = i64> + Clone) {
        let key = self.grid.norm.key(sum.clone());
        if key > self.key {
            self.sum.iter_mut().zip(sum).for_each(|(own, entry)| *own = entry);
            (self.key, self.length) = (key, self.grid.norm.length(key));
            self.report();
        }
    }

    /// Like `offer`, for a sum held exactly in doubles.
    #[inline]
    pub fn offer_doubles(&mut self, sum: &[f64]) {
        self.offer(sum.iter().map(|&entry| entry as i64));
    }

    /// Offers the sum in which the rows that are `positive` are added, and the others subtracted.
    pub fn offer_signs(&mut self, positive: impl Fn(usize) -> bool) -> Result<()> {
        let mut sum = mem::filled(0, self.grid.dim)?;
        for (index, row) in self.grid.rows().enumerate() {
            self.run.watch(2 * row.len())?;
            let sign = if positive(index) { 1 } else { -1 };
            sum.iter_mut().zip(row).for_each(|(sum, &entry)| *sum += sign * entry as i64);
        }
        self.offer(sum.iter().copied());
        Ok(())
    }

    fn report(&self) {
        self.run.report(self.grid.objective(self.length), self.grid.bound(self.bound()));
    }

    /// For each row, whether it is added in a sum at least as long as the best one.
    pub fn signs(&self) -> Result<impl Iterator<Item = bool>> {
        let mut slope = mem::copied(&self.sum)?;
        let axis = (0..slope.len()).max_by_key(|&j| slope[j].abs());
        for (j, entry) in slope.iter_mut().enumerate() {
            match self.grid.norm {
                Norm::L1 => *entry = entry.signum(),
                Norm::Max if Some(j) != axis => *entry = 0,
                Norm::L2 | Norm::Max => {}
            }
        }
        let product = |(&entry, &slope): (&f64, &i64)| i128::from(entry as i64) * i128::from(slope);
        Ok(self.grid.rows().map(move |row| row.iter().zip(&slope).map(product).sum::<i128>() >= 0))
    }
}
