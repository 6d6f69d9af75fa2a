//! Solves the relaxation roughly, by subgradient steps on the prices, in time linear in the number of rows.
//!
//! Under given prices, each cell of the anchor takes its best tuple. The other rows' prices then move against the
//! amounts by which those tuples miss their bounds, with momentum and in ever shorter steps. Any prices give a bound,
//! and the average of the late choices nearly meets the bounds.

use super::dive::Part;
use super::draft::{Best, Draft};
use super::pricing::Pricer;
use super::rows::Rows;
use crate::base::check::MAX_MAGNITUDE;
use crate::base::{Result, Run, mem};

/// The last step of a climb, as a share of its middle one.
const DECAY: f64 = 0.25;
/// The share of a row's direction that it keeps at each step.
const MOMENTUM: f64 = 0.85;
/// Steps grow by this factor while they agree. They shrink only slowly, or they would stall where prices are coupled.
const GROWTH: f64 = 1.25;

pub struct Ascent<'a> {
    rows: &'a Rows<'a>,
    anchor: usize,
    /// A total that some best plan stays within.
    most: f64,
    /// The prices of the best bound so far, and that bound.
    prices: Vec<f64>,
    bound: f64,
    /// How far a price moves at the next climb's first step, if its row is empty.
    step: f64,
}

impl<'a> Ascent<'a> {
    pub fn new(rows: &'a Rows<'a>, anchor: usize, most: f64, step: f64) -> Result<Self> {
        Ok(Self { rows, anchor, most, prices: rows.opening_prices()?, bound: f64::NEG_INFINITY, step })
    }

    /// Takes `2^doublings` steps and raises the bound on the way. The first half finds the length of a step, and the
    /// second shortens it. Gives a part of a plan, made from the average of the choices in the second half.
    pub fn climb(&mut self, run: &Run, pricer: &mut Pricer, doublings: u32, best: &mut Best) -> Result<Draft> {
        let (rows, steps) = (self.rows, 1usize << doublings);
        let (own, table) = (rows.of_table(self.anchor), &rows.model.tables[self.anchor]);
        // Square roots are rounded the same everywhere, as powers are not.
        let (mut step, decay) = (self.step, (1..doublings).fold(DECAY, |decay, _| decay.sqrt()));

        let (mut prices, mut tuple) = (mem::copied(&self.prices)?, mem::filled(0, rows.model.dims.len())?);
        let (mut sums, mut directions) = (mem::filled(0.0, rows.len())?, mem::filled(0.0, rows.len())?);
        let (mut average, mut latest) = (Draft::empty(rows.model), mem::filled(usize::MAX, own.len())?);
        // A choice weighs as much as the step that it causes, so that what it misses by cancels out.
        let mut weight = 1.0 / (0..steps / 2).fold(0.0, |sum, _| sum * decay + 1.0);
        for turn in 0..steps {
            pricer.pass(run, 1.0, &prices)?;
            if turn % 4 == 3 {
                let bound = pricer.bound(run, &pricer.shifted(run, &prices)?, self.most)?;
                best.raise(run, bound);
                if bound > self.bound {
                    self.bound = bound;
                    self.prices.copy_from_slice(&prices);
                }
            }
            sums.fill(0.0);
            for (found, state) in pricer.found().iter().enumerate() {
                run.tick(16 + 8 * tuple.len())?;
                pricer.write(found, &mut tuple);
                let Some(cell) = table.cell_of(&tuple) else { continue };
                let amount = if state.cost < 0.0 { table.upper_of(cell).min(self.most) } else { table.lower_of(cell) };
                rows.of_tuple(&tuple).for_each(|row| sums[row] += amount);
                if 2 * turn >= steps && amount > 0.0 {
                    let share = amount * weight;
                    if latest[cell] < average.len() && average.tuple(latest[cell]) == tuple {
                        average.amounts[latest[cell]] += share;
                    } else {
                        latest[cell] = average.len();
                        average.push(&tuple, share)?;
                    }
                }
            }
            let mut agreement = 0.0;
            for row in (0..own.start).chain(own.end..rows.len()).filter(|&row| rows.upper[row] > 0.0) {
                run.tick(8)?;
                let range = (rows.lower[row], rows.upper[row]);
                let miss = miss(prices[row], sums[row], range);
                let direction = MOMENTUM * directions[row] + (1.0 - MOMENTUM) * miss;
                agreement += miss * directions[row];
                let (old, new) = (prices[row], prices[row] + step * direction);
                // A price stops at 0, where the other bound takes over.
                let stops = range.0 < range.1 && old != 0.0 && (new == 0.0 || (old < 0.0) != (new < 0.0));
                (prices[row], directions[row]) = if stops { (0.0, 0.0) } else { (new, direction) };
            }
            if 2 * turn >= steps {
                (step, weight) = (step * decay, weight * decay);
            } else if agreement != 0.0 {
                step = (step * if agreement > 0.0 { GROWTH } else { 1.0 - 2.0 / steps as f64 }).min(MAX_MAGNITUDE);
                self.step = step;
            }
        }
        let mut part = Part::rounded_down(run, rows, &average.tidy(run)?)?;
        part.fill(run, pricer, prices)?;
        Ok(part.draft)
    }
}

/// By what share a sum falls short of the bound that its row's price stands for, within limits.
fn miss(price: f64, sum: f64, (lower, upper): (f64, f64)) -> f64 {
    let target = match () {
        () if price > 0.0 => lower,
        () if price < 0.0 => upper,
        () => sum.clamp(lower, upper),
    };
    if target > 0.0 && target.is_finite() { (1.0 - sum / target).max(-8.0) } else { 0.0 }
}
