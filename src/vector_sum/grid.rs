//! The problem that the engines see: signs only, and nonzero vectors of whole numbers whose every signed sum is exact.
//!
//! The caller's numbers are scaled by a power of two and rounded. That moves no sum by more than the total `error` of
//! the roundings, which every bound then carries. A subset becomes signs through one more vector, `v₀ = Σ vᵢ`: the
//! vectors with the sign of `v₀` add up to half of the signed sum.

use super::norm::Norm;
use super::{Form, Input};
use crate::base::check::Magnitudes;
use crate::base::scale::{Scale, ceiling_exponent};
use crate::base::{Grow, Result, Run, mem};

/// Sums within this many bits are exact in a double.
pub const DOUBLE_BITS: u32 = 53;
/// Sums within this many bits are exact in an `i64`, and so are their doubles.
pub const INTEGER_BITS: u32 = 62;

pub struct Grid {
    pub dim: usize,
    pub norm: Norm,
    rows: Vec<f64>,
    /// The caller's index of each row. That of `v₀` is n.
    pub origin: Vec<u32>,
    /// At least the sum of the rows' norms, and so at least the optimum.
    pub total: f64,
    /// Whether the caller's numbers are whole and none was rounded. Then `optimal` allows no tolerance.
    pub exact: bool,
    error: f64,
    scale: Scale,
    /// What a signed sum is worth: 1, or 1/2 for subsets.
    share: f64,
}

impl Grid {
    /// Needs a coordinate that is not 0. Every signed sum of the rows has a norm below `2^bits`.
    pub fn new(run: &Run, input: &Input, numbers: Magnitudes, norm: Norm, bits: u32) -> Result<Self> {
        let (n, dim, subset) = (input.n, input.dim, input.form == Form::Subset);
        let scale = finest_scale(run, input, numbers, norm, bits - u32::from(subset))?;
        let (rows, origin) = (mem::with_capacity((n + 1) * dim)?, mem::with_capacity(n + 1)?);
        let share = if subset { 0.5 } else { 1.0 };
        let mut grid = Self { dim, norm, rows, origin, total: 0.0, exact: numbers.whole, error: 0.0, scale, share };
        let (mut residual, mut all) = (mem::filled(0.0, dim)?, mem::filled(0i64, dim)?);
        for (index, vector) in input.rows().enumerate() {
            run.watch(8 * dim)?;
            for j in 0..dim {
                let scaled = scale.apply(vector[j]);
                let whole = (scaled + 0.5f64.copysign(scaled) * f64::from(scaled.abs() < 2f64.powi(52))) as i64;
                (residual[j], all[j]) = (scaled - whole as f64, all[j] + whole);
                grid.rows.try_push(whole as f64)?;
            }
            grid.close_row(index, &residual)?;
        }
        if subset {
            for j in 0..dim {
                residual[j] = (all[j] - all[j] as f64 as i64) as f64;
                grid.rows.try_push(all[j] as f64)?;
            }
            grid.close_row(n, &residual)?;
        }
        let rounding = 1.0 + (n + dim + 4) as f64 * f64::EPSILON;
        (grid.total, grid.error) = (grid.total * rounding, grid.error * rounding);
        Ok(grid)
    }

    /// Keeps the row just added unless it is zero, and accounts for what rounding took from it.
    fn close_row(&mut self, index: usize, residual: &[f64]) -> Result<()> {
        self.exact &= residual.iter().all(|&part| part == 0.0);
        self.error += self.norm.of(residual);
        let first = self.rows.len() - self.dim;
        let length = self.norm.of(&self.rows[first..]);
        self.total += length;
        if length == 0.0 {
            self.rows.truncate(first);
            return Ok(());
        }
        self.origin.try_push(index as u32)
    }

    pub fn len(&self) -> usize {
        self.origin.len()
    }

    pub fn entries(&self) -> &[f64] {
        &self.rows
    }

    pub fn row(&self, index: usize) -> &[f64] {
        &self.rows[index * self.dim..][..self.dim]
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.rows.chunks_exact(self.dim)
    }

    /// The caller's objective for a norm on the grid, or a little less.
    pub fn objective(&self, length: f64) -> f64 {
        self.scale.undo((length * self.share - self.error).max(0.0))
    }

    /// The caller's bound for a bound on the grid.
    pub fn bound(&self, length: f64) -> f64 {
        // The factor also covers residuals so small that they underflowed.
        match self.exact {
            true => self.scale.undo(length * self.share),
            false => self.scale.undo((length * self.share + self.error) * (1.0 + 4.0 * f64::EPSILON)).next_up(),
        }
    }
}

/// The largest scale at which the rounded vectors' norms add up to less than `2^bits`. Whole numbers that fit are
/// only divided by their common power of two.
fn finest_scale(run: &Run, input: &Input, numbers: Magnitudes, norm: Norm, bits: u32) -> Result<Scale> {
    let unit = Scale::filling(numbers.largest, 0);
    let (mut total, mut twos) = (0.0, i32::MAX);
    for vector in input.rows() {
        run.watch(4 * vector.len())?;
        total += norm.over(vector.iter().map(|&entry| unit.apply(entry)));
        if numbers.whole {
            twos = vector.iter().filter(|&&entry| entry != 0.0).map(|&entry| lowest_bit(entry)).fold(twos, i32::min);
        }
    }
    // The room left is for rounding: a half in each of at most 2^40 entries, and the error of `total` itself.
    let finest = unit.exponent() + bits as i32 - ceiling_exponent(total * (1.0 + 1.0 / 1024.0));
    Ok(Scale::new(if numbers.whole { finest.min(-twos) } else { finest }))
}

/// The exponent of the largest power of two that divides a whole number other than 0.
fn lowest_bit(whole: f64) -> i32 {
    ceiling_exponent(whole) - 53 + (whole.to_bits() | 1 << 52).trailing_zeros() as i32
}
