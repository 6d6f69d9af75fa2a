//! Finding the edges of least reduced cost at a vertex of a complete graph.

use super::weights::Weights;
use crate::base::{Result, Run, mem};
use crate::simd::matching::{LANES, Priced};

/// The potential of a vertex that a scan is to pass over.
pub const HIDDEN: f64 = f64::NEG_INFINITY;

pub struct Scanner<'a> {
    weights: &'a dyn Weights,
    /// An edge from `i` to `j` has the value `cost(i, j) - potentials[j]`.
    pub potentials: Vec<f64>,
    row: Vec<f64>,
    lanes: Vec<f64>,
    found: Vec<(f64, u32)>,
}

impl<'a> Scanner<'a> {
    /// With potentials of 0.
    pub fn new(weights: &'a dyn Weights) -> Result<Self> {
        let zeros = || mem::filled(0.0, weights.n());
        Ok(Self {
            weights,
            potentials: zeros()?,
            row: zeros()?,
            lanes: zeros()?,
            found: mem::with_capacity(weights.n())?,
        })
    }

    /// The values and far ends of the `count` allowed edges at `i` of least value, in no order. There may be fewer.
    pub fn best(&mut self, run: &Run, i: usize, count: usize) -> Result<&mut Vec<(f64, u32)>> {
        self.scan(run, i, |row, lanes| {
            // So many of the lanes' minima are at most this, and few other values are.
            let Some(lanes) = lanes.get_mut(..(2 * count + 1).next_multiple_of(LANES)) else { return f64::MAX };
            row.minima(lanes.as_chunks_mut().0);
            lanes.select_nth_unstable_by(count.saturating_sub(1), f64::total_cmp).1.min(f64::MAX)
        })?;
        keep_best(&mut self.found, i, count);
        Ok(&mut self.found)
    }

    /// The values and far ends of the edges at `i` whose value is at most the finite `limit`.
    pub fn at_most(&mut self, run: &Run, i: usize, limit: f64) -> Result<&mut Vec<(f64, u32)>> {
        self.scan(run, i, |_, _| limit)?;
        Ok(&mut self.found)
    }

    fn scan(&mut self, run: &Run, i: usize, limit: impl FnOnce(&Priced, &mut [f64]) -> f64) -> Result<()> {
        let own = std::mem::replace(&mut self.potentials[i], HIDDEN);
        let (weights, sign) = (self.weights.row(i, &mut self.row), self.weights.sense().sign());
        let row = Priced { weights, sign, potentials: &self.potentials };
        row.at_most(limit(&row, &mut self.lanes), &mut self.found);
        self.potentials[i] = own;
        Ok(run.tick(self.weights.row_steps() + 8 * self.found.len())?)
    }
}

/// Keeps the `count` least values. Each vertex `i` breaks ties in its own order, or all would ask for the same few.
pub fn keep_best(found: &mut Vec<(f64, u32)>, i: usize, count: usize) {
    let scramble = |j: u32| {
        let mixed = ((i as u64) << 32 | u64::from(j)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (mixed ^ mixed >> 32).wrapping_mul(0xD1B5_4A32_D192_ED03)
    };
    if found.len() > count {
        found.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0).then_with(|| scramble(a.1).cmp(&scramble(b.1))));
        found.truncate(count);
    }
}
