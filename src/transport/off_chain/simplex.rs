//! The primal simplex method over a pool of tuples, in doubles, with Devex pricing and Harris's ratio test (1973).
//!
//! It minimises `weight` times the cost, plus `penalty` for each unit by which a sum or an amount is out of bounds, so
//! it can go on from any basis after the bounds change. A basis is optimal when no tuple has a reduced cost below 0,
//! and each tight row's price is at least 0 at a lower bound and at most 0 at an upper one.
//!
//! Nothing here is trusted: its prices become a bound only through pricing, and its amounts are checked.

use super::basis::{Basis, LEAST_RATE, Pool, Variable};
use super::inverse::dot;
use crate::base::{Grow, Result, Run, mem};
use crate::simd::lines;

const INF: f64 = f64::INFINITY;
/// The most tight rows: an inverse of 32 MB.
pub const MOST_TIGHT: usize = 2048;

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Below,
    AtLower,
    Inside,
    AtUpper,
    Above,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    /// No variable gains, after this many steps.
    Optimal(usize),
    /// The numbers are due to be refreshed.
    Paused,
    /// Going further out of bounds gains without limit.
    PenaltyTooLow,
    /// The basis has reached `MOST_TIGHT`.
    Full,
}

pub struct Simplex {
    pub basis: Basis,
    /// Of the rows. `refresh` must follow a change to these, to `weight` or `penalty`, or to the pool.
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub weight: f64,
    pub penalty: f64,
    sums: Vec<f64>,
    sides: Vec<Side>,
    pub prices: Vec<f64>,
    /// Of the basic tuples.
    pub amounts: Vec<f64>,
    amount_sides: Vec<Side>,
    /// Of the pool's columns. It is infinite for a basic one.
    pub reduced: Vec<f64>,
    /// Estimates of the length of the edge along which each column and each tight row would enter.
    column_norms: Vec<f64>,
    row_norms: Vec<f64>,
    /// Zero between steps.
    scattered: Vec<f64>,
    amount_tolerance: f64,
    pub price_tolerance: f64,
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |largest, value| largest.max(value.abs()))
}

impl Simplex {
    pub fn new(pool: Pool, rows: usize, penalty: f64) -> Result<Self> {
        let zeros = || mem::filled(0.0, rows);
        Ok(Self {
            basis: Basis::new(pool, rows)?,
            lower: zeros()?,
            upper: zeros()?,
            weight: 1.0,
            penalty,
            sums: zeros()?,
            sides: mem::filled(Side::Inside, rows)?,
            prices: zeros()?,
            amounts: Vec::new(),
            amount_sides: Vec::new(),
            reduced: Vec::new(),
            column_norms: Vec::new(),
            row_norms: zeros()?,
            scattered: zeros()?,
            amount_tolerance: 0.0,
            price_tolerance: 0.0,
        })
    }

    pub fn is_feasible(&self) -> bool {
        !self.sides.iter().chain(&self.amount_sides).any(|side| matches!(side, Side::Below | Side::Above))
    }

    /// Computes the amounts, sides, prices and reduced costs from the basis.
    pub fn refresh(&mut self, run: &Run) -> Result<()> {
        if !self.find_amounts(run)? {
            self.basis.refactor(run)?;
            self.find_amounts(run)?;
        }
        let Basis { pool, basic, tight, inverse, .. } = &self.basis;
        let tolerance = self.amount_tolerance;
        for row in 0..self.sums.len() {
            (self.sides[row], self.prices[row]) = match self.sums[row] {
                _ if self.basis.is_tight(row) => (self.sides[row], 0.0),
                sum if sum < self.lower[row] - tolerance => (Side::Below, self.penalty),
                sum if sum > self.upper[row] + tolerance => (Side::Above, -self.penalty),
                _ => (Side::Inside, 0.0),
            };
        }
        let side = |&amount: &f64| if amount < -tolerance { Side::Below } else { Side::Inside };
        self.amount_sides = mem::collect(self.amounts.iter().map(side))?;
        let reduced = |column: usize, prices: &[f64]| self.weight * pool.costs[column] - pool.total(column, prices);
        for _ in 0..2 {
            run.tick(basic.len() * basic.len() / 2)?;
            let slope = |(&column, &side): (&usize, &Side)| {
                reduced(column, &self.prices) - if side == Side::Below { self.penalty } else { 0.0 }
            };
            let slopes = mem::collect(basic.iter().zip(&self.amount_sides).map(slope))?;
            tight.iter().enumerate().for_each(|(line, &row)| self.prices[row] += dot(inverse.line(line), &slopes));
        }
        run.tick(8 * self.sums.len() + pool.len() * (2 + pool.height))?;
        self.price_tolerance = 1e-12 * largest(self.prices.iter().copied());
        self.reduced = mem::collect((0..pool.len()).map(|column| reduced(column, &self.prices)))?;
        basic.iter().for_each(|&column| self.reduced[column] = INF);
        self.column_norms = mem::filled(1.0, pool.len())?;
        self.row_norms.fill(1.0);
        Ok(())
    }

    /// Solves for the amounts and refines them once. Says whether the inverse is still accurate.
    fn find_amounts(&mut self, run: &Run) -> Result<bool> {
        let Basis { pool, basic, tight, inverse, .. } = &self.basis;
        let target = |row: usize| if self.sides[row] == Side::AtLower { self.lower[row] } else { self.upper[row] };
        let (scale, mut error) = (largest(tight.iter().map(|&row| target(row))), 0.0);
        self.amounts = mem::filled(0.0, basic.len())?;
        self.sums.fill(0.0);
        for _ in 0..2 {
            run.tick(basic.len() * basic.len() / 4 + self.sums.len())?;
            error = largest(tight.iter().map(|&row| target(row) - self.sums[row]));
            for (line, &row) in tight.iter().enumerate() {
                lines::add_multiple(&mut self.amounts, target(row) - self.sums[row], inverse.line(line));
            }
            self.sums.fill(0.0);
            for (&column, amount) in basic.iter().zip(&self.amounts) {
                pool.rows(column).for_each(|row| self.sums[row] += amount);
            }
        }
        self.amount_tolerance = 1e-13 * scale;
        Ok(error <= 1e-8 * scale)
    }

    /// Steps until the pool holds no gain, or a refresh is due.
    pub fn descend(&mut self, run: &Run) -> Result<Ending> {
        for steps in 0..100 + self.basis.basic.len() {
            let Some((entering, slope)) = self.entering() else { return Ok(Ending::Optimal(steps)) };
            if self.basis.basic.len() >= MOST_TIGHT {
                return Ok(Ending::Full);
            }
            run.tick(self.reduced.len() + 8 * self.basis.basic.len())?;
            self.basis.aim(run, entering)?;
            let sign = -slope.signum();
            let (leaving, length) =
                self.leaving(sign).map_or((None, INF), |(variable, length)| (Some(variable), length));
            match (entering, leaving) {
                (Variable::Row(row), _) if self.upper[row] - self.lower[row] < length.min(f64::MAX) => {
                    self.advance(entering, sign * (self.upper[row] - self.lower[row]));
                    self.sides[row] = if sign > 0.0 { Side::AtUpper } else { Side::AtLower };
                }
                (_, Some(leaving)) => self.pivot(run, entering, leaving, slope, sign * length)?,
                (_, None) => return Ok(Ending::PenaltyTooLow),
            }
        }
        Ok(Ending::Paused)
    }

    /// The variable that gains most along its edge, and the objective's slope as it rises.
    fn entering(&self) -> Option<(Variable, f64)> {
        let (mut best, mut steepest) = (None, 0.0);
        let mut consider = |variable: Variable, slope: f64, gain: f64, norm: f64| {
            if gain > steepest * norm && gain > self.price_tolerance {
                (best, steepest) = (Some((variable, slope)), gain / norm);
            }
        };
        for (column, (&reduced, &norm)) in self.reduced.iter().zip(&self.column_norms).enumerate() {
            consider(Variable::Tuple(column), reduced, -reduced, norm);
        }
        for &row in self.basis.tight.iter().filter(|&&row| self.lower[row] < self.upper[row]) {
            let price = self.prices[row];
            consider(
                Variable::Row(row),
                price,
                if self.sides[row] == Side::AtLower { -price } else { price },
                self.row_norms[row],
            );
        }
        best
    }

    /// Among the variables that reach a bound about first as the entering one moves by `sign`, that of the largest rate;
    /// and how far the entering one gets.
    fn leaving(&self, sign: f64) -> Option<(Variable, f64)> {
        let basis = &self.basis;
        let block = |variable: Variable, rate: f64, value: f64, side: Side, (lower, upper): (f64, f64)| {
            let distance = match (side, sign * rate > 0.0) {
                (Side::Inside, true) => upper - value,
                (Side::Inside, false) => value - lower,
                (Side::Below, true) => lower - value,
                (Side::Above, false) => value - upper,
                _ => INF,
            };
            (rate.abs() > LEAST_RATE && distance < INF).then_some((variable, distance.max(0.0), rate.abs()))
        };
        let tuples = (0..basis.basic.len()).filter_map(|at| {
            block(Variable::Tuple(at), basis.amount_rates[at], self.amounts[at], self.amount_sides[at], (0.0, INF))
        });
        let rows = basis.moved.iter().filter_map(|&row| {
            let range = (self.lower[row], self.upper[row]);
            block(Variable::Row(row), basis.row_rates[row], self.sums[row], self.sides[row], range)
        });
        let blocks = tuples.chain(rows);
        let reach =
            blocks.clone().fold(INF, |reach, (_, distance, rate)| reach.min((distance + self.amount_tolerance) / rate));
        let near = blocks.filter(|&(_, distance, rate)| distance / rate <= reach);
        near.max_by(|a, b| a.2.total_cmp(&b.2)).map(|(variable, distance, rate)| (variable, distance / rate))
    }

    fn advance(&mut self, entering: Variable, change: f64) {
        lines::add_multiple(&mut self.amounts, change, &self.basis.amount_rates);
        self.basis.moved.iter().for_each(|&row| self.sums[row] += change * self.basis.row_rates[row]);
        if let Variable::Row(row) = entering {
            self.sums[row] += change;
        }
    }

    fn pivot(&mut self, run: &Run, entering: Variable, leaving: Variable, slope: f64, change: f64) -> Result<()> {
        let rate = self.basis.trace(run, leaving)?;
        let Basis { pool, basic, tight, influence, amount_rates, .. } = &self.basis;
        run.tick(pool.len() * (2 + pool.height))?;
        // The entering edge's length is known exactly, and bounds the growth of the others'.
        let (shift, norm) = (slope / rate, dot(amount_rates, amount_rates).sqrt().max(1.0) / rate.abs());
        for (&row, &influence) in tight.iter().zip(influence) {
            self.scattered[row] = -influence;
            self.prices[row] -= shift * influence;
            self.row_norms[row] = self.row_norms[row].max(norm * influence.abs());
        }
        if let Variable::Row(row) = leaving {
            let rises = rate * slope < 0.0;
            let at_upper = self.sides[row] == Side::Above || (self.sides[row] == Side::Inside && rises);
            self.sides[row] = if at_upper { Side::AtUpper } else { Side::AtLower };
            (self.scattered[row], self.row_norms[row]) = (1.0, norm.max(1.0));
            self.prices[row] += shift;
        }
        for (column, (reduced, own_norm)) in self.reduced.iter_mut().zip(&mut self.column_norms).enumerate() {
            let own_rate = pool.total(column, &self.scattered);
            *reduced -= shift * own_rate;
            *own_norm = if norm * own_rate.abs() > *own_norm { norm * own_rate.abs() } else { *own_norm };
        }
        tight.iter().for_each(|&row| self.scattered[row] = 0.0);
        match leaving {
            Variable::Row(row) => self.scattered[row] = 0.0,
            Variable::Tuple(place) => {
                let column = basic[place];
                self.reduced[column] = self.weight * pool.costs[column] - pool.total(column, &self.prices);
                self.column_norms[column] = norm.max(1.0);
            }
        }
        match entering {
            Variable::Row(row) => (self.sides[row], self.prices[row]) = (Side::Inside, 0.0),
            Variable::Tuple(column) => {
                self.reduced[column] = INF;
                self.amounts.try_push(0.0)?;
                self.amount_sides.try_push(Side::Inside)?;
            }
        }
        self.advance(entering, change);
        if let Variable::Tuple(place) = leaving {
            self.amounts.swap_remove(place);
            self.amount_sides.swap_remove(place);
        }
        self.basis.exchange(run, entering, leaving, rate)
    }
}
