//! Subgradient steps with momentum, which raise the bound of some prices.

use super::list::List;
use super::prices::{Cheapest, MAX_PRICE};
use super::shape::{Shape, Tuples};
use super::smooth::anneal;
use crate::base::{Result, Run, mem};

/// The share of the last direction that stays in the next.
const MOMENTUM: f64 = 0.7;

/// How a run of subgradient steps goes.
#[derive(Clone, Copy)]
pub struct Climb {
    /// The first step: the root mean square of the change in the prices.
    pub step: f64,
    /// It ends when the step has shrunk to this.
    pub last_step: f64,
    /// The step is halved after this many tries without a gain.
    pub patience: usize,
    /// It ends when the bound passes this.
    pub enough: f64,
}

/// The best prices of a climb.
pub struct Summit {
    pub price: Vec<f64>,
    /// Their bound on the tuples climbed on, without regard to rounding.
    pub height: f64,
    /// Cheapest tuples that happened to form a solution.
    pub solution: Option<Tuples>,
}

impl Climb {
    /// Covers most of the way by annealing, and the rest by steps. `price` includes the rows' prices.
    pub fn on_list(self, run: &Run, shape: &Shape, list: &List, mut price: Vec<f64>) -> Result<Summit> {
        let step = 15.0 * self.last_step;
        anneal(run, shape, list, &mut price, self.step, step, self.patience)?;
        price[shape.range(0)].fill(0.0);
        Self { step, ..self }.run(run, shape, &price, &|price, picks| Ok(list.cheapest(run, price, picks)?))
    }

    pub fn run(mut self, run: &Run, shape: &Shape, start: &[f64], cheapest: Cheapest) -> Result<Summit> {
        let mut best = Summit { price: mem::copied(start)?, height: f64::NEG_INFINITY, solution: None };
        let (mut price, mut picks) = (mem::copied(start)?, Tuples::blank(shape.rank(), shape.rows())?);
        let (mut slope, mut direction) = (mem::filled(0.0, price.len())?, mem::filled(0.0, price.len())?);
        let (mut failures, mut gains) = (0, 0);
        for _ in 0..60 * self.patience {
            cheapest(&price, &mut picks)?;
            run.tick(4 * price.len())?;
            let height = price.iter().sum::<f64>() + picks.cost.iter().sum::<f64>();
            if height > best.height {
                best.price.copy_from_slice(&price);
                (best.height, failures, gains) = (height, 0, gains + 1);
                if gains >= 3 {
                    self.step = (self.step * 1.3).min(MAX_PRICE);
                }
            } else {
                (failures, gains) = (failures + 1, 0);
                if failures == self.patience {
                    (self.step, failures) = (self.step / 2.0, 0);
                }
            }
            if height > self.enough || self.step <= self.last_step {
                break;
            }
            slope.fill(1.0);
            picks.values.iter().for_each(|&value| slope[value as usize] -= 1.0);
            let (mut norm, mut level) = (0.0, true);
            for axis in 1..shape.rank() {
                let spares = shape.has_spares(axis);
                for value in shape.range(axis) {
                    let capped = spares && price[value] >= 0.0;
                    level &= slope[value] == 0.0 || (capped && slope[value] > 0.0);
                    let heading = slope[value] + MOMENTUM * direction[value];
                    direction[value] = if capped && heading > 0.0 { 0.0 } else { heading };
                    norm += direction[value] * direction[value];
                }
            }
            if level {
                best.solution = Some(picks);
                break;
            }
            let length = self.step * (shape.rows() as f64 / (norm + 1.0)).sqrt();
            for axis in 1..shape.rank() {
                let cap = if shape.has_spares(axis) { 0.0 } else { MAX_PRICE };
                for value in shape.range(axis) {
                    price[value] = (price[value] + length * direction[value]).clamp(-MAX_PRICE, cap);
                }
            }
        }
        Ok(best)
    }
}
