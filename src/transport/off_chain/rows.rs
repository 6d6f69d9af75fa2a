//! The cells of the tables with bounds, numbered one after another: the rows of the linear relaxation.

use std::ops::Range;

use super::draft::Draft;
use crate::base::outcome::EXACT_LIMIT;
use crate::base::sum::ExactSum;
use crate::base::{Grow, Result, Run, check, mem};
use crate::flow::units::BALANCE_TOLERANCE;
use crate::transport::model::Model;

/// However large the plan's total, a sum may miss a real bound by no more than this share of the bound.
const LARGEST_MISS: f64 = 1e-9;

pub struct Rows<'a> {
    pub model: &'a Model<'a>,
    /// The tables with bounds. A tuple is in one row of each.
    pub tables: Vec<usize>,
    /// The first row of each of the model's tables, and then the number of rows.
    first: Vec<usize>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// Whether the bounds are whole, and so must the plan be.
    pub whole: bool,
}

impl<'a> Rows<'a> {
    pub fn new(run: &Run, model: &'a Model<'a>) -> Result<Self> {
        let tables = mem::collect((0..model.tables.len()).filter(|&table| model.tables[table].is_bounded()))?;
        let count = tables.iter().map(|&table| model.tables[table].len).sum();
        check::count("the number of cells with bounds, where costs are off the chain,", count)?;
        let (mut first, mut lower, mut upper) = (Vec::new(), mem::with_capacity(count)?, mem::with_capacity(count)?);
        for table in &model.tables {
            first.try_push(lower.len())?;
            for cell in 0..if table.is_bounded() { table.len } else { 0 } {
                run.watch(4)?;
                lower.push(table.lower_of(cell));
                upper.push(table.upper_of(cell));
            }
        }
        first.try_push(count)?;
        Ok(Self { model, tables, first, lower, upper, whole: model.tables.iter().all(|table| table.amounts.whole) })
    }

    pub fn len(&self) -> usize {
        self.lower.len()
    }

    /// The rows of a table, which are none if it has no bounds.
    pub fn of_table(&self, table: usize) -> Range<usize> {
        self.first[table]..self.first[table + 1]
    }

    /// A tuple's row in a table with bounds, unless the table does not list it.
    #[inline]
    pub fn row(&self, table: usize, tuple: &[u32]) -> Option<usize> {
        Some(self.first[table] + self.model.tables[table].cell_of(tuple)?)
    }

    #[inline]
    pub fn of_tuple(&self, tuple: &[u32]) -> impl Iterator<Item = usize> {
        self.tables.iter().filter_map(move |&table| self.row(table, tuple))
    }

    /// Prices of 0, but minus infinity for the rows that can take nothing.
    pub fn opening_prices(&self) -> Result<Vec<f64>> {
        mem::collect(self.upper.iter().map(|&upper| if upper == 0.0 { f64::NEG_INFINITY } else { 0.0 }))
    }

    /// For each of `tables`, how many of its rows a plan fills to a bound above 0.
    pub fn tight(&self, run: &Run, plan: &Draft) -> Result<Vec<usize>> {
        let sums = self.sums(run, plan)?;
        let is_tight = |&row: &usize| {
            [self.lower[row], self.upper[row]].iter().any(|bound| (sums[row] - bound).abs() < LARGEST_MISS * bound)
        };
        mem::collect(self.tables.iter().map(|&table| self.of_table(table).filter(is_tight).count()))
    }

    /// What a plan puts in each row.
    pub fn sums(&self, run: &Run, plan: &Draft) -> Result<Vec<f64>> {
        let mut sums = mem::filled(0.0, self.len())?;
        run.watch(self.len())?;
        for (tuple, amount) in plan.entries() {
            run.watch(8 * self.tables.len())?;
            self.of_tuple(tuple).for_each(|row| sums[row] += amount);
        }
        Ok(sums)
    }

    /// Whether a plan is shown to meet every bound. Whole amounts must be small enough to add up exactly.
    pub fn admit(&self, run: &Run, plan: &Draft) -> Result<bool> {
        let total: f64 = plan.amounts.iter().sum();
        if self.whole && (total >= EXACT_LIMIT || plan.amounts.iter().any(|amount| amount.fract() != 0.0)) {
            return Ok(false);
        }
        let tolerance = if self.whole { 0.0 } else { BALANCE_TOLERANCE * total };
        let allowed = |bound: f64| tolerance.min(LARGEST_MISS * bound);
        let within = |((&sum, &lower), &upper): ((&f64, &f64), &f64)| {
            lower - sum <= allowed(lower) && sum - upper <= allowed(upper)
        };
        Ok(total.is_finite() && self.sums(run, plan)?.iter().zip(&self.lower).zip(&self.upper).all(within))
    }

    /// A total that some best plan stays within, if there is a best plan. `gains` says that a tuple may cost below 0.
    ///
    /// In a best plan of least total, a tuple that does not gain is in a row at its lower bound, and one that gains is
    /// in a row with an upper bound.
    pub fn largest_total(&self, run: &Run, gains: bool) -> Result<f64> {
        let (mut needed, mut least) = (ExactSum::default(), f64::INFINITY);
        for &table in &self.tables {
            let (mut allowed, mut capped) = (ExactSum::default(), true);
            for row in self.of_table(table) {
                run.tick(16)?;
                needed.add(self.lower[row]);
                capped &= self.upper[row].is_finite();
                if self.upper[row].is_finite() {
                    allowed.add(self.upper[row]);
                    needed.add(if gains { self.upper[row] } else { 0.0 });
                }
            }
            least = if capped { least.min(allowed.up()) } else { least };
        }
        Ok(least.min(needed.up()))
    }
}
