//! Sinkhorn scaling: the linear relaxation, smoothed at a temperature `T`.
//!
//! A tuple weighs `exp(-reduced cost / T)`, and a spare value's staying unused weighs `exp(price / T)`. Scaling the
//! weights at a value so that they add up to 1 is an exact step in that value's price. Each price thus moves at its
//! own pace, and ties do not disturb it as they do subgradient steps. As `T` falls the prices approach the best.

use super::list::{List, priced};
use super::prices::MAX_PRICE;
use super::shape::{Shape, Tuples};
use crate::base::{Result, Run, mem};

pub struct Weights {
    pub tuple: Vec<f64>,
    /// For each value; 0 if it must be used.
    pub idle: Vec<f64>,
    /// What each value's weights have been multiplied by.
    pub factor: Vec<f64>,
}

impl Weights {
    /// `weigh` turns a reduced cost into a weight. `price` includes the rows' prices.
    pub fn new(run: &Run, shape: &Shape, tuples: &Tuples, price: &[f64], weigh: impl Fn(f64) -> f64) -> Result<Self> {
        let mut weights = mem::with_capacity(tuples.len())?;
        for (tuple, &cost) in tuples.iter().zip(&tuples.cost) {
            run.tick(5 + tuple.len())?;
            weights.push(weigh(priced(tuple, cost, price) - price[tuple[0] as usize]));
        }
        let mut idle = mem::filled(0.0, shape.values())?;
        for value in (1..shape.rank()).filter(|&axis| shape.has_spares(axis)).flat_map(|axis| shape.range(axis)) {
            run.tick(5)?;
            idle[value] = weigh(-price[value]);
        }
        Ok(Self { tuple: weights, idle, factor: mem::filled(1.0, shape.values())? })
    }

    /// Scales each axis in turn, at most `rounds` times, until every value's weights add up to 1 within `tolerance`.
    /// Returns whether they do.
    pub fn balance(&mut self, run: &Run, shape: &Shape, list: &List, rounds: usize, tolerance: f64) -> Result<bool> {
        let (rank, tuples) = (shape.rank(), &list.tuples);
        // One pass applies the factors of the axis before and adds up the next.
        let (mut step, mut mass) = (mem::filled(1.0, shape.values())?, mem::filled(0.0, shape.values())?);
        let (mut before, mut balanced) = (rank - 1, 0);
        for axis in (0..rank).cycle().take(rank * rounds) {
            let range = shape.range(axis);
            run.tick(tuples.len() + 3 * range.len())?;
            mass[range.clone()].copy_from_slice(&self.idle[range.clone()]);
            match rank {
                3 => self.add_up(3, list, [before, axis], &step, &mut mass),
                _ => self.add_up(rank, list, [before, axis], &step, &mut mass),
            }
            let mut error = 0.0;
            for value in range {
                error = f64::max(error, (mass[value] - 1.0).abs());
                step[value] = if mass[value] > 0.0 { (1.0 / mass[value]).clamp(1.0 / 16.0, 16.0) } else { 1.0 };
                self.idle[value] *= step[value];
                self.factor[value] *= step[value];
            }
            (before, balanced) = (axis, if error <= tolerance { balanced + 1 } else { 0 });
            if balanced == rank {
                break;
            }
        }
        tuples.iter().zip(&mut self.tuple).for_each(|(tuple, weight)| *weight *= step[tuple[before] as usize]);
        Ok(balanced == rank)
    }

    /// Multiplies each weight by the step of its value on one axis, and adds it to the mass of its value on another.
    #[inline(always)]
    fn add_up(&mut self, rank: usize, list: &List, [before, axis]: [usize; 2], step: &[f64], mass: &mut [f64]) {
        let scaled = |(tuple, weight): (&[u32], &mut f64)| {
            *weight *= step[tuple[before] as usize];
            (tuple[axis] as usize, *weight)
        };
        let mut weights = list.tuples.values.chunks_exact(rank).zip(&mut self.tuple).map(scaled);
        if axis > 0 {
            return weights.for_each(|(value, weight)| mass[value] += weight);
        }
        for row in 0..list.rows() {
            mass[row] = weights.by_ref().take(list.row(row).len()).map(|(_, weight)| weight).sum();
        }
    }
}

/// Moves the prices, the rows' among them, towards the best for these tuples, from `temperature` down to `last`.
pub fn anneal(
    run: &Run,
    shape: &Shape,
    list: &List,
    price: &mut [f64],
    mut temperature: f64,
    last: f64,
    patience: usize,
) -> Result<()> {
    let mut tries = 0;
    while temperature > last {
        let mut weights =
            Weights::new(run, shape, &list.tuples, price, |cost| (-cost / temperature).clamp(-60.0, 60.0).exp())?;
        let balanced = weights.balance(run, shape, list, patience.min(40), 0.6 / patience as f64)?;
        for axis in 0..shape.rank() {
            let cap = if shape.has_spares(axis) { 0.0 } else { MAX_PRICE };
            for value in shape.range(axis) {
                run.tick(5)?;
                price[value] = (price[value] + temperature * weights.factor[value].ln()).clamp(-MAX_PRICE, cap);
            }
        }
        tries += 1;
        if balanced || 5 * tries >= patience {
            (temperature, tries) = (temperature / 3.5, 0);
        }
    }
    Ok(())
}
