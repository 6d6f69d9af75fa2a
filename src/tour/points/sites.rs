//! Priced points in single precision, for scans of all pairs.

use super::cloud::in_blocks;
use super::split::Vectors;
use crate::base::{Result, Run, mem};
use crate::simd::points::{self as scan, Farthest, LANES};

/// A site's *value* from some position is its distance less its price.
pub(super) struct Sites {
    pub positions: Vectors,
    blocks: Vec<[f32; LANES]>,
    /// Padded with +inf to whole blocks.
    pub prices: Vec<f32>,
}

impl Sites {
    pub fn new(run: &Run, positions: Vectors, mut price: impl FnMut(&[f32]) -> Result<f32>) -> Result<Self> {
        let blocks = in_blocks(run, positions.dim, &positions.values)?;
        let mut prices = mem::filled(f32::INFINITY, positions.len().next_multiple_of(LANES))?;
        for site in 0..positions.len() {
            prices[site] = price(positions.at(site))?;
        }
        Ok(Self { positions, blocks, prices })
    }

    pub fn len(&self) -> usize {
        self.positions.len()
    }

    /// The work of one scan of so many sites.
    pub fn scan_steps(sites: usize, dim: usize) -> usize {
        30 + sites * (dim + 6) / 48
    }

    /// The highest value from a position.
    pub fn highest(&self, run: &Run, from: &[f32]) -> Result<f32> {
        run.tick(Self::scan_steps(self.len(), from.len()))?;
        Ok(largest(&scan::farthest(from, &self.blocks, &self.prices).best))
    }

    /// Scans from a site to all but itself and `hidden`, which may be the same.
    pub fn scan(&mut self, run: &Run, from: usize, hidden: usize) -> Result<Farthest> {
        run.tick(Self::scan_steps(self.len(), self.positions.dim))?;
        let prices = (self.prices[from], self.prices[hidden]);
        (self.prices[from], self.prices[hidden]) = (f32::INFINITY, f32::INFINITY);
        let found = scan::farthest(self.positions.at(from), &self.blocks, &self.prices);
        (self.prices[from], self.prices[hidden]) = prices;
        Ok(found)
    }
}

pub(super) fn largest(values: &[f32]) -> f32 {
    values.iter().fold(f32::NEG_INFINITY, |largest, &value| if value > largest { value } else { largest })
}
