//! The weights of a complete undirected graph, as every graph problem reads them.

use std::borrow::Cow;

use crate::base::check::{self, Magnitudes, Number};
use crate::base::sum::ExactSum;
use crate::base::{Result, Run, Sense, mem};
use crate::simd::matching::triangles_hold;

/// The relative error that symmetry and the triangle inequality may have.
pub const TOLERANCE: f64 = 1e-9;

/// A source of valid edge weights. It need not hold a matrix.
pub trait Weights: Sync {
    /// The number of vertices.
    fn n(&self) -> usize;

    fn sense(&self) -> Sense;

    /// Of the weights off the diagonal. `largest` may be an overestimate.
    fn magnitudes(&self) -> Magnitudes;

    /// The caller's weight of an edge, for `i != j`, the same both ways round. `sense().worst()` forbids the edge.
    fn weight(&self, i: usize, j: usize) -> f64;

    /// `weight(i, j)` for every `j`, bit for bit. Entry `i` may be anything, NaN included. `scratch` has `n` entries.
    fn row<'a>(&'a self, i: usize, scratch: &'a mut [f64]) -> &'a [f64];

    /// Writes row `i` to `target`.
    fn copy_row(&self, i: usize, target: &mut [f64]) {
        (0..self.n()).filter(|&j| j != i).for_each(|j| target[j] = self.weight(i, j));
    }

    /// The work of getting a row and scanning it once.
    fn row_steps(&self) -> usize {
        self.n() / 2 + 8
    }

    /// The weight as a cost to minimise: +inf forbids the edge.
    #[inline]
    fn cost(&self, i: usize, j: usize) -> f64 {
        self.sense().sign() * self.weight(i, j)
    }

    /// The weight of some edges, summed without rounding. `None` if one of them is forbidden.
    fn total(&self, edges: impl IntoIterator<Item = [u32; 2]>) -> Option<ExactSum>
    where
        Self: Sized,
    {
        let mut weights = edges.into_iter().map(|[i, j]| self.weight(i as usize, j as usize));
        let (mut total, mut batch) = (ExactSum::default(), [0.0; 256]);
        // A batch is fetched before it is added, so that its cache misses overlap. No limit can interrupt this.
        loop {
            let count = batch.iter_mut().zip(&mut weights).map(|(place, weight)| *place = weight).count();
            if count == 0 {
                return Some(total);
            }
            batch[..count].iter().try_for_each(|&weight| weight.is_finite().then(|| total.add(weight)))?;
        }
    }
}

/// The edges of the closed walk through `order`.
pub fn cycle_edges(order: &[u32]) -> impl Iterator<Item = [u32; 2]> + Clone {
    (0..order.len()).map(|at| [order[at], order[if at + 1 == order.len() { 0 } else { at + 1 }]])
}

/// A checked symmetric matrix. It borrows the caller's, unless that is symmetric only up to rounding.
pub struct Matrix<'a> {
    n: usize,
    values: Cow<'a, [f64]>,
    sense: Sense,
    magnitudes: Magnitudes,
    nonnegative: bool,
}

impl<'a> Matrix<'a> {
    /// Checks an `n` × `n` matrix, whose diagonal is ignored. Two mirror entries may differ by a relative
    /// `TOLERANCE` unless both are whole, and the one above the diagonal is used.
    pub fn new(run: &Run, name: &str, n: usize, values: &'a [f64], sense: Sense) -> Result<Self> {
        const TILE: usize = 32;
        check::length(name, values, &[check::count("n", n)?, n])?;
        let (mut magnitudes, mut nonnegative, mut exact) = (Magnitudes::NONE, true, true);
        for top in (0..n).step_by(TILE) {
            let rows = top..n.min(top + TILE);
            for i in rows.clone() {
                run.watch(2 * (n - i))?;
                let upper = &values[i * n..][i + 1..n];
                let Some(found) = Magnitudes::of(upper, sense) else {
                    let mut entries = (i + 1..n).zip(upper);
                    entries
                        .try_for_each(|(j, &w)| check::cost(format_args!("{name}[{i}][{j}]"), w, sense).map(drop))?;
                    continue;
                };
                magnitudes = magnitudes.merge(found);
                nonnegative &= upper.iter().fold(true, |all, &weight| all & (weight >= 0.0));
            }
            for j in top + 1..n {
                let lower = &values[j * n..][top..rows.end.min(j)];
                let column = values[top * n + j..].iter().step_by(n);
                if lower.iter().zip(column).any(|(below, above)| below != above) {
                    exact = false;
                    (top..rows.end.min(j)).try_for_each(|i| check_mirror(name, n, values, [i, j], sense))?;
                }
            }
        }
        let values = if exact { Cow::Borrowed(values) } else { Cow::Owned(mirrored(run, n, values)?) };
        Ok(Self { n, values, sense, magnitudes, nonnegative })
    }

    /// Row `i`. Its entry `i` may be anything, NaN included.
    #[inline]
    pub fn line(&self, i: usize) -> &[f64] {
        &self.values[i * self.n..][..self.n]
    }

    /// Whether every weight is finite and at least 0, which every ratio's theorem assumes.
    pub fn is_nonnegative(&self) -> bool {
        self.nonnegative && !self.magnitudes.forbidden
    }

    /// Whether the weights are nonnegative and obey the triangle inequality to a relative `TOLERANCE`. It takes
    /// O(n³) time. A limit makes it fail: `unless_stopped` lets a caller go on without the answer.
    pub fn is_metric(&self, run: &Run) -> Result<bool> {
        // This many rows stay in the cache while the later ones go by.
        const BAND: usize = 16;
        if !self.is_nonnegative() {
            return Ok(false);
        }
        for top in (0..self.n).step_by(BAND) {
            for j in top + 1..self.n {
                run.tick(BAND * (self.n - j) / 8)?;
                let band = (top..j.min(top + BAND)).map(|i| &self.line(i)[j..]);
                if !triangles_hold(band, &self.line(j)[j + 1..], 1.0 - TOLERANCE) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

impl Weights for Matrix<'_> {
    #[inline]
    fn n(&self) -> usize {
        self.n
    }

    #[inline]
    fn sense(&self) -> Sense {
        self.sense
    }

    fn magnitudes(&self) -> Magnitudes {
        self.magnitudes
    }

    #[inline]
    fn weight(&self, i: usize, j: usize) -> f64 {
        self.values[i * self.n + j]
    }

    #[inline]
    fn row<'a>(&'a self, i: usize, _: &'a mut [f64]) -> &'a [f64] {
        self.line(i)
    }

    fn copy_row(&self, i: usize, target: &mut [f64]) {
        target.copy_from_slice(self.line(i));
    }
}

fn check_mirror(name: &str, n: usize, values: &[f64], [i, j]: [usize; 2], sense: Sense) -> Result<()> {
    let above = values[i * n + j];
    let below = check::cost(format_args!("{name}[{j}][{i}]"), values[j * n + i], sense)?;
    let whole = above.trunc() == above && below.trunc() == below;
    let close = (above - below).abs() <= TOLERANCE * above.abs().min(below.abs());
    if above == below || (close && !whole) {
        return Ok(());
    }
    let (above, below) = (Number(above), Number(below));
    Err(invalid!("{name} is not symmetric: {name}[{i}][{j}] is {above}, but {name}[{j}][{i}] is {below}"))
}

/// A copy in which each entry below the diagonal is the one above it.
fn mirrored(run: &Run, n: usize, values: &[f64]) -> Result<Vec<f64>> {
    let mut copy = mem::with_capacity(values.len())?;
    for i in 0..n {
        run.watch(8 * n)?;
        copy.extend((0..i).map(|j| values[j * n + i]));
        copy.extend_from_slice(&values[i * n..][i..n]);
    }
    Ok(copy)
}
