//! The dense inverse of a simplex basis, without the rows that are not tight.

use crate::base::{Result, Run, mem};
use crate::simd::lines;

/// A line for each tight row, with an entry for each basic tuple: how its amount moves with the row's sum.
#[derive(Default)]
pub struct Inverse {
    entries: Vec<f64>,
    stride: usize,
    lines: usize,
    width: usize,
}

impl Inverse {
    pub fn line(&self, line: usize) -> &[f64] {
        &self.entries[line * self.stride..][..self.width]
    }

    /// Adds `factor` times `terms` to a line.
    pub fn add(&mut self, line: usize, factor: f64, terms: &[f64]) {
        lines::add_multiple(&mut self.entries[line * self.stride..][..self.width], factor, terms);
    }

    pub fn clear(&mut self) {
        (self.lines, self.width) = (0, 0);
    }

    /// Makes room for one more line and one more entry in each.
    pub fn reserve(&mut self, run: &Run) -> Result<()> {
        if self.lines.max(self.width) == self.stride {
            // An odd number of cache lines, so that a walk down the lines does not keep hitting one set of the cache.
            let stride = ((self.stride + self.stride / 2) / 16 + 1) * 16 + 8;
            let mut entries = mem::with_capacity(stride * stride)?;
            for line in 0..stride {
                run.tick(2 * stride)?;
                entries.extend_from_slice(if line < self.lines { self.line(line) } else { &[] });
                entries.resize((line + 1) * stride, 0.0);
            }
            (self.entries, self.stride) = (entries, stride);
        }
        Ok(())
    }

    /// Appends an entry of 0 to each line.
    pub fn push_entry(&mut self) {
        (0..self.lines).for_each(|line| self.entries[line * self.stride + self.width] = 0.0);
        self.width += 1;
    }

    /// Appends a line of zeros.
    pub fn push_line(&mut self) {
        self.entries[self.lines * self.stride..][..self.width].fill(0.0);
        self.lines += 1;
    }

    /// Removes an entry from each line, and puts the last in its place.
    pub fn swap_remove_entry(&mut self, entry: usize) {
        self.width -= 1;
        for first in (0..self.lines).map(|line| line * self.stride) {
            self.entries[first + entry] = self.entries[first + self.width];
        }
    }

    /// Removes a line, and puts the last in its place.
    pub fn swap_remove_line(&mut self, line: usize) {
        self.lines -= 1;
        let last = self.lines * self.stride;
        self.entries.copy_within(last..last + self.width, line * self.stride);
    }
}

/// A dot product, summed in a fixed order.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    a.iter().zip(b).for_each(|(a, b)| (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]));
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}
